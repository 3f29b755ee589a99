/** @file Follows work that the daemon does in the background, through a lost connection and through a reload. */
import { call, Failure, graphPath, tolerate, Unconfirmed } from './api.js';
import { byId } from './dom.js';
import { withProgress } from './notices.js';
import { recall, remember } from './session.js';
import { percent } from './words.js';

/** Quick enough for a smooth bar, and no load on the daemon. */
const POLL_MS = 200;
const RETRY_MS = 1000;
/** How many accuracy tests the tab remembers. */
const KEPT_TESTS = 8;
const LEARNING = 'Learning how messages spread';

/** @typedef {import('./notices.js').ShowProgress} ShowProgress */
/** @typedef {{graph: string, kind?: FileKind, file?: string}} Change What a write is about, to tell its outcome by. */

/** @param {string} id */
const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** @param {number} span milliseconds */
const pause = (span) => new Promise((resolve) => {
  setTimeout(resolve, span);
});

const lostTouch = () => new Unconfirmed({ status: 0, code: 'unconfirmed', detail: 'Headwater’s answer did not come.' });

/**
 * A job's result. An abort cancels the job, unless it has finished by then. A poll that fails says
 * nothing of the job, so it is tried again until the user gives up or the daemon has forgotten the job.
 * @param {string} id
 * @param {string} doing
 * @param {ShowProgress} show
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
async function resultOf(id, doing, show, signal) {
  for (;;) {
    const isCancelling = signal.aborted;
    /** @type {Job | undefined} */
    const job = await call(isCancelling ? 'DELETE' : 'GET', jobPath(id)).catch((error) => {
      if (isCancelling || error.code === 'job_not_found') throw lostTouch();
    });
    if (job?.state === 'done') return job.result;
    if (job?.error?.code === 'job_lost') throw lostTouch();
    if (job?.state === 'failed' || job?.state === 'cancelled') {
      signal.throwIfAborted();
      throw new Failure(job.error ?? { status: 503, code: 'cancelled', detail: 'It was cancelled.' });
    }
    if (!job) show('Headwater is not answering. Trying again…');
    else if (job.state === 'queued') show('Waiting for its turn…');
    else show(`${doing}: ${percent(job.progress)}`, job.progress);
    await pause(job ? POLL_MS : RETRY_MS);
  }
}

/** @returns {Record<string, Change>} by the job's id */
const unfinished = () => recall('writes') ?? {};

/**
 * @param {string} id
 * @param {Change} change
 * @param {ShowProgress} show
 * @param {AbortSignal} signal
 */
async function followWrite(id, change, show, signal) {
  remember('writes', { ...unfinished(), [id]: change });
  try {
    return await resultOf(id, change.file ? `${change.file} · ${LEARNING}` : LEARNING, show, signal);
  } finally {
    remember('writes', { ...unfinished(), [id]: undefined });
  }
}

/**
 * Makes a change that the daemon learns from, and shows the progress of sending and of learning.
 * @param {string} method
 * @param {string} path
 * @param {Change} change
 * @param {{body?: File, headers?: Record<string, string>, onAccepted?: () => void}} [extras]
 * @returns {Promise<any>} the reply
 */
export const write = (method, path, change, { body, headers, onAccepted } = {}) => withProgress(byId('progress'), async (show, signal) => {
  let isSent = false;
  /** @param {number} share */
  function onSent(share) {
    isSent = share >= 1;
    if (isSent) show('Working…');
    else show(`Sending the file: ${percent(share)}`, share);
  }
  onSent(body ? 0 : 1);
  byId('progress').scrollIntoView({ block: 'nearest' });
  const reply = await call(method, path, { body, headers: { ...headers, Prefer: 'respond-async' }, signal, onSent }).catch((error) => {
    const isUnanswered = signal.aborted || error.code === 'unreachable' || error.code === 'no_answer' || (error.code === 'foreign_reply' && error.status >= 500);
    throw isSent && isUnanswered ? lostTouch() : error;
  });
  onAccepted?.();
  return reply?.state ? followWrite(reply.id, change, show, signal) : reply;
});

/** Takes up the writes that this tab was following when it was reloaded. */
export const resumeWrites = () => Object.entries(unfinished()).map(([id, change]) =>
  ({ change, reply: withProgress(byId('progress'), (show, signal) => followWrite(id, change, show, signal)) }));

/**
 * The same test on the same graph gives the same result, so one that this tab began earlier is taken up again.
 * @param {Graph} graph
 * @param {Evaluation} settings
 * @param {ShowProgress} show
 * @param {AbortSignal} signal
 * @returns {Promise<EvaluationResult>}
 */
export async function evaluate(graph, settings, show, signal) {
  signal.throwIfAborted();
  show('Starting…');
  const test = JSON.stringify([graph.name, graph.version, graph.updated_at, settings]);
  /** @type {Map<string, string>} */
  const begun = new Map(recall('tests'));
  const earlier = begun.get(test);
  /** @type {Job | undefined} */
  let job = earlier ? await call('GET', jobPath(earlier)).catch(tolerate(404)) : undefined;
  if (!job || job.state === 'failed' || job.state === 'cancelled') {
    job = /** @type {Job} */ (await call('POST', graphPath(graph.name, 'evaluate'), { body: JSON.stringify(settings) }));
    remember('tests', [...begun.set(test, job.id)].slice(-KEPT_TESTS));
  }
  return resultOf(job.id, 'Tracing messages whose starter is known', show, signal);
}
