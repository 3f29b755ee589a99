/** @file Follows work that the daemon does in the background. */
import { call, Failure, graphPath } from './api.js';
import { byId } from './dom.js';
import { withProgress } from './notices.js';
import { percent } from './words.js';

/** Quick enough for a smooth bar, and no load on the daemon. */
const POLL_MS = 200;

/** @typedef {import('./notices.js').ShowProgress} ShowProgress */

/**
 * A job's result. An abort cancels the job, unless it has finished by then.
 * @param {Job} started
 * @param {string} doing
 * @param {ShowProgress} show
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
async function resultOf(started, doing, show, signal) {
  let job = started;
  while (job.state === 'queued' || job.state === 'running') {
    if (job.state === 'queued') show('Waiting for its turn…');
    else show(`${doing}: ${percent(job.progress)}`, job.progress);
    await new Promise((resolve) => {
      setTimeout(resolve, POLL_MS);
    });
    job = await call(signal.aborted ? 'DELETE' : 'GET', `v1/jobs/${encodeURIComponent(job.id)}`);
  }
  if (job.state === 'done') return job.result;
  signal.throwIfAborted();
  throw new Failure(job.error ?? { status: 503, code: 'cancelled', detail: 'It was cancelled.' });
}

/**
 * Makes a change that the daemon learns from, and shows the progress of sending and of learning.
 * @param {string} method
 * @param {string} path
 * @param {{body?: File, headers?: Record<string, string>}} [extras]
 * @returns {Promise<Graph>}
 */
export const write = (method, path, { body, headers } = {}) => withProgress(byId('progress'), async (show, signal) => {
  /** @param {number} share */
  const onSent = (share) => (share < 1 ? show(`Sending the file: ${percent(share)}`, share) : show('Reading…'));
  onSent(body ? 0 : 1);
  byId('progress').scrollIntoView({ block: 'nearest' });
  const reply = await call(method, path, { body, headers: { ...headers, Prefer: 'respond-async' }, signal, onSent });
  return reply?.state ? resultOf(reply, 'Learning how messages spread', show, signal) : reply;
});

/**
 * @param {string} graph
 * @param {Evaluation} settings
 * @param {ShowProgress} show
 * @param {AbortSignal} signal
 * @returns {Promise<EvaluationResult>}
 */
export async function evaluate(graph, settings, show, signal) {
  signal.throwIfAborted();
  show('Starting…');
  const job = await call('POST', graphPath(graph, 'evaluate'), { body: JSON.stringify(settings) });
  return resultOf(job, 'Tracing messages whose starter is known', show, signal);
}
