/**
 * @file The case that is being worked on, and its answer. Each change is a new entry in the tab's
 * history, so Back undoes it and a reload keeps it. The daemon stores nothing until it is saved.
 */
import { call, Failure, graphPath, tolerate } from '../shared/api.js';
import { graphNamed, refresh } from '../shared/catalog.js';
import { tell } from '../shared/notices.js';
import { address, go } from '../shared/router.js';
import { recall, remember } from '../shared/session.js';
import { accountsOf } from './accounts.js';

/** @typedef {NonNullable<Query['active']>[number]} Share */

/** @param {Share} share */
const nodeOf = (share) => String(typeof share === 'object' ? share.node : share);

/**
 * The request to send: the evidence, corrected by the checks.
 * @param {Work} work
 * @returns {Query}
 */
export function requestOf({ request, checks }) {
  const shares = new Map((request.active ?? []).map((share) => [nodeOf(share), share]));
  for (const { node, time } of checks.filter(({ shared }) => shared)) {
    const known = shares.get(node);
    shares.set(node, { ...(typeof known === 'object' && known), node, ...(time && { time }) });
  }
  const inactive = checks.filter(({ shared }) => !shared).map(({ node }) => node);
  return {
    ...request,
    active: shares.size ? [...shares.values()] : undefined,
    inactive: inactive.length ? inactive : undefined,
    top_k: 0,
    explain: true,
  };
}

/**
 * The reverse of `requestOf`. Shares that were added to a list are part of that list from here on.
 * @param {string} graph
 * @param {{request?: Query, title?: string, notes?: string}} source
 * @returns {Work}
 */
export function workOf(graph, { request: whole = {}, title = '', notes = '' }) {
  const { inactive = [], ...request } = whole;
  /** @type {Check[]} */
  const checks = inactive.map((node) => ({ node: String(node), shared: false }));
  if (request.cascade !== undefined) {
    for (const share of request.active ?? []) {
      const time = typeof share === 'object' ? share.time : undefined;
      checks.push({ node: nodeOf(share), shared: true, time: typeof time === 'number' ? new Date(1000 * time).toISOString() : time });
    }
    delete request.active;
  }
  return { graph, request, checks, title, notes };
}

/**
 * @param {'answer' | 'report'} page
 * @param {Work} work
 */
export function addressOf(page, { graph, caseId, request: { cascade } }) {
  if (caseId) return address(page, { graph, case: caseId });
  return address(page, cascade === undefined ? { graph } : { graph, message: String(cascade) });
}

/**
 * The part of the console that an answer came from.
 * @param {URLSearchParams} params
 */
export function tabOf(params) {
  if (params.has('case')) return 'cases';
  return params.has('message') ? 'messages' : 'trace';
}

/**
 * Keeps the work in the present history entry.
 * @param {Work} work
 */
export function keep(work) {
  history.replaceState(work, '');
  remember('work', work);
}

/**
 * What was last open in this tab, if it was on that graph.
 * @param {string} graph
 * @returns {Work | undefined}
 */
export function lastWork(graph) {
  const work = recall('work');
  return work?.graph === graph ? work : undefined;
}

/** @type {{question: string, answer: Answer} | undefined} The latest, so that showing it needs no second request. */
let latest;

/**
 * @param {Work} work
 * @param {AbortSignal} [signal]
 */
async function answerOf(work, signal) {
  const body = JSON.stringify(requestOf(work));
  const question = `${work.graph} ${graphNamed(work.graph)?.version} ${body}`;
  if (latest?.question === question) return latest.answer;
  /** @type {Answer} */
  const answer = await call('POST', graphPath(work.graph, 'detect'), { body, signal });
  latest = { question, answer };
  return answer;
}

/**
 * Shows the work's answer on today's data. If the daemon refuses it, the page stays as it is.
 * @param {Work} work
 */
export async function trace(work) {
  const fresh = { ...work, caseId: undefined, edited: undefined }, from = location.href;
  await refresh();
  await answerOf(fresh);
  if (location.href === from) await go(addressOf('answer', fresh), fresh);
}

/**
 * Traces a list in any form that the daemon reads, and goes on with the list as it was read.
 * @param {string} graph
 * @param {string | File} body
 * @param {URLSearchParams} query how to read it
 */
export async function traceList(graph, body, query) {
  /** @type {Answer} */
  const { sharers, warnings } = await call('POST', `${graphPath(graph, 'detect')}?${query}&explain=true&top_k=1`, { body });
  const work = workOf(graph, { request: { active: sharers } });
  const repeated = new Set((await answerOf(work)).warnings.map(({ code }) => code));
  await trace({ ...work, reading: warnings.filter(({ code }) => !repeated.has(code)) });
}

/**
 * Traces a case that was saved or downloaded. If its message is gone, its sharers stand in for it.
 * @param {Work} work
 * @param {Query['active']} [sharers]
 */
export async function traceAgain(work, sharers) {
  try {
    await trace(work);
  } catch (error) {
    if (!(error instanceof Failure && error.code === 'cascade_not_found' && sharers)) throw error;
    await trace({ ...work, request: { ...work.request, cascade: undefined, active: sharers } });
    tell('warning', `The message is not in ${work.graph} now, so the case’s own list of sharers was traced.`);
  }
}

/**
 * Opens a download on its own graph, or failing that on the current one.
 * @param {import('./exports.js').Download} download
 * @param {string} current
 */
export async function reopen(download, current) {
  const graph = graphNamed(download.graph) ?? graphNamed(current);
  if (!graph) {
    throw new Failure({ status: 404, code: 'graph_not_found', detail: 'It is a downloaded case. Add the posts or follows that it was traced on, then drop it again.' });
  }
  await traceAgain(workOf(graph.name, download), download.sharers);
  if (download.graph && download.graph !== graph.name) tell('warning', `Its own graph is not here, so it was traced on ${graph.name}.`);
}

/**
 * The work that a visit stands for, with its answer: the history entry's own, or else the address's.
 * @param {Visit} visit
 * @returns {Promise<Finding>}
 */
export async function findingOf({ graph, params, signal }) {
  const caseId = params.get('case'), cascade = params.get('message');
  /** @type {Case | undefined} */
  const saved = caseId ? await call('GET', graphPath(graph.name, 'cases', caseId), { signal }) : undefined;
  /** @type {Work | undefined} */
  let work = history.state ?? undefined;
  if (saved) {
    work = { ...(work ?? workOf(graph.name, saved)), caseId: saved.id };
    if (!work.edited) Object.assign(work, { title: saved.title, notes: saved.notes });
  }
  work ??= cascade === null ? undefined : workOf(graph.name, { request: { cascade } });
  if (!work) throw new Failure({ status: 404, code: 'case_not_found', detail: 'This answer was not saved, so its link works only in the tab that made it.' });

  const id = work.request.cascade;
  const messageOf = async () => call('GET', graphPath(graph.name, 'cascades', String(id)), { signal });
  const answer = saved?.answer ?? await answerOf(work, signal);
  /** @type {Cascade | undefined} */
  const message = id === undefined ? undefined : await messageOf().catch(tolerate(400, 404));
  signal.throwIfAborted();
  keep(work);
  return { work, graph, answer, message, savedAt: saved?.created_at, accounts: accountsOf(answer, message, work.truth) };
}
