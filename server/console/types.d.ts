// The console's own shapes, and short names for the API's. `.ci/types` writes openapi.d.ts.

type Schemas = import('./openapi').components['schemas'];
type AccountRecord = Schemas['Account'];
type Accuracy = Schemas['Accuracy'];
type Answer = Schemas['Answer'];
type Cascade = Schemas['Cascade'];
type CascadeSummary = Schemas['CascadeSummary'];
type Case = Omit<Schemas['Case'], 'evidence'> & { evidence?: Evidence };
type Claim = Exclude<Schemas['Claim'], string>;
type Estimate = Schemas['Estimate'];
type Evaluation = Schemas['Evaluation'];
type EvaluationResult = Required<Schemas['Report']>;
/** The API keeps some members as they were sent, and here they have the console's shapes. */
type Evidence = Omit<Schemas['Evidence'], keyof Kept | 'posts'> & Kept & { posts: Post[] };
type FileKind = Schemas['FileKind'];
type Finding = NonNullable<Answer['finding']>;
type Graph = Schemas['Graph'];
type Import = Schemas['Import'];
type Job = Schemas['Job'];
type Method = Schemas['Methods']['methods'][number];
type Pair = Schemas['Pairs']['pairs'][number];
type Post = Schemas['Post'];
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

/** A title and notes that are typed and not saved, with those that the typing began from. */
interface Draft { title: string; notes: string; from: { title: string; notes: string } }

/** A verdict in brief: its words, its kind and its first lead. */
interface Gist { words: string; kind?: string; node?: string; probability?: number }

/** What the console adds to the evidence of a case. */
interface Kept { checks?: Check[]; warnings?: Warning[]; simulated?: { source?: string } }

/** A case that is being worked on. It is plain data, kept in the tab's history. */
interface Work {
  graph: string;
  /** The evidence and settings, without the checks. */
  request: Omit<Query, 'claim'> & { claim?: Claim };
  checks: Check[];
  title: string;
  notes: string;
  /** The saved case whose answer is shown. Any change to the evidence drops it. */
  caseId?: string;
  draft?: Draft;
  /** The verdict that was last shown for this same request, so that a change in the data is pointed out. */
  seen?: Gist;
  /** What the daemon said on reading the list from a file. */
  reading?: Warning[];
  /** The true source of a simulated message. */
  truth?: string;
}

/** Work with its answer. */
interface Inquiry {
  work: Work;
  graph: Graph;
  answer: Answer;
  /** The candidates in order, then the other accounts. */
  accounts: Account[];
  /** The graph as it was for this answer, if that is known. */
  basis?: Graph;
  /** The stored message, if it is one. */
  message?: Cascade;
  /** A claim's matches, or a message's first posts, oldest first. */
  posts: Post[];
  /** The case, if this is its answer of the day that it was saved. */
  saved?: Case;
}

/** A reshare that the data records; a follow that it may have passed along; or a follow to or from an account that was not seen sharing. */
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
