// The parts of openapi.yaml's schemas that the console reads, and its own shapes.

interface Warning { code: string; message: string }
interface Problem { status: number; code: string; detail: string }

interface Graph {
  name: string;
  nodes: number;
  edges: number;
  cascades: number;
  weights: string;
  updated_at: string;
  damaged?: boolean;
  warnings: Warning[];
}

interface Candidate { rank: number; node: string; score: number; observed?: boolean }

interface Answer {
  graph: { name: string; version: number };
  method: string;
  status: string;
  active_count: number;
  candidate_count: number;
  candidates: Candidate[];
  credible_set: { level: number; size: number; basis: string };
  completeness?: { sharers?: number; edges?: number };
  learned_from?: number;
  origins?: { node: string; size: number }[];
  unknown_nodes?: string[];
  tree: { source: string; target: string; inferred: boolean }[];
  warnings: Warning[];
}

interface Estimate { mean: number; low?: number; high?: number }
type Measure = 'top1' | 'top3' | 'top10' | 'coverage' | 'credible_size';
type Accuracy = { method: string } & Partial<Record<Measure, Estimate>>;

interface Evaluation {
  on: string;
  trials: number;
  confidence: number;
  methods: Accuracy[];
  warnings: Warning[];
}

interface Job {
  id: string;
  state: string;
  progress: number;
  result: Evaluation | null;
  error?: Problem;
}

/** A request for a trace. The daemon reads `sharers`, in any of the forms that it knows. */
interface Question { path: string; sharers: string | File }

/** All that an answer says of one account. */
interface Account {
  id: string;
  rank?: number;
  score: number;
  shortlisted: boolean;
  /** It was not listed as a sharer. */
  inferred: boolean;
  /** The size of the group that it began, where the sharers fall into several. */
  origin?: number;
  /** It is the true source of a simulated message. */
  truth: boolean;
  drawn: boolean;
  parent?: Account;
  /** The link from its parent is inferred. */
  inferredLink: boolean;
  children: Account[];
}

/** An account's place in the drawing, in units that keep neighbours legible at a zoom of 1. */
interface Spot {
  account: Account;
  x: number;
  y: number;
  /** The path from its parent. */
  link: string;
  labelLeft: boolean;
  labelAbove: boolean;
}

interface Layout { spots: Spot[]; left: number; top: number; width: number; height: number }
