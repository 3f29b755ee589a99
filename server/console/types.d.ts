// The console's own shapes, and short names for the API's. `.ci/types` writes openapi.d.ts.

type Schemas = import('./openapi').components['schemas'];
type AccountRecord = Schemas['Account'];
type Accuracy = Schemas['Accuracy'];
type Answer = Schemas['Answer'];
type Cascade = Schemas['Cascade'];
type CascadeSummary = Schemas['CascadeSummary'];
type Case = Schemas['Case'];
type Estimate = Schemas['Estimate'];
type Evaluation = Schemas['Evaluation'];
type EvaluationResult = Schemas['Report'];
type FileKind = Schemas['FileKind'];
type Graph = Schemas['Graph'];
type Import = Schemas['Import'];
type Job = Schemas['Job'];
type Method = Schemas['Methods']['methods'][number];
type Preview = Schemas['Preview'];
type Problem = Schemas['Problem'];
type Query = Schemas['Query'];
type Warning = Schemas['Warnings'][number];

type Content = Node | string;
type Measure = 'top1' | 'top3' | 'top10' | 'coverage';

/** What a page is opened with. */
interface Visit {
  graph: Graph;
  params: URLSearchParams;
  /** Aborted when the user goes elsewhere. */
  signal: AbortSignal;
}

/** What the user found on looking at an account. */
interface Check { node: string; shared: boolean; time?: string }

/** A case that is being worked on. It is plain data, kept in the tab's history. */
interface Work {
  graph: string;
  /** The evidence and settings, without the checks. */
  request: Query;
  checks: Check[];
  title: string;
  notes: string;
  /** The saved case whose answer is shown. Any change to the evidence drops it. */
  caseId?: string;
  /** The title or notes differ from the saved ones. */
  edited?: boolean;
  /** What the daemon said on reading the list from a file. */
  reading?: Warning[];
  /** The true source of a simulated message. */
  truth?: string;
}

/** Work with its answer. */
interface Finding {
  work: Work;
  graph: Graph;
  answer: Answer;
  /** The candidates in order, then the other accounts. */
  accounts: Account[];
  /** The stored message, if it is one and still exists. */
  message?: Cascade;
  /** When the case was saved, if this is its answer of that day. */
  savedAt?: string;
}

/** A reshare that the data records; a follow that it may have passed along; or neither. */
type LinkKind = 'recorded' | 'follow' | 'guess';

/** All that an answer says of one account. */
interface Account {
  id: string;
  rank?: number;
  score: number;
  /** The chance that it started the message, from methods that give one. */
  probability?: number;
  reasons: string[];
  shortlisted: boolean;
  /** It is among the few that are worth checking. */
  lead: boolean;
  /** It is among the sharers. */
  listed: boolean;
  time?: string;
  via?: string;
  /** Its post's http or https address. */
  url?: string;
  /** The chance that it is one of several starters. */
  starter?: number;
  /** It is the true source of a simulated message. */
  truth: boolean;
  drawn: boolean;
  parent?: Account;
  /** How the message came from its parent. */
  link?: LinkKind;
  children: Account[];
}

/** An account's place in a drawing, in units that keep neighbours legible at a zoom of 1. */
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
