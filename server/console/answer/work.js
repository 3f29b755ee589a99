/**
 * @file The case that is being worked on, and its answer. Each change is a new entry in the tab's
 * history, so Back undoes it and a reload keeps it. The daemon stores nothing until it is saved.
 */
import { call, Failure, graphPath, tolerate } from '../shared/api.js';
import { graphNamed, refresh } from '../shared/catalog.js';
import { quoted } from '../shared/dom.js';
import { warn } from '../shared/notices.js';
import { address, go, whileHere } from '../shared/router.js';
import { recall, remember } from '../shared/session.js';
import { accountsOf } from './accounts.js';
import { differs, gistOf } from './verdict.js';

/** @typedef {NonNullable<Query['active']>[number]} Share */

/** How many of a message's first posts are read, for its page and its report. */
const FIRST_POSTS = 50;

/** @param {Share} share */
const nodeOf = (share) => String(typeof share === 'object' ? share.node : share);

/**
 * What was pasted, as a link if it is nothing else.
 * @param {string} text
 * @returns {Claim}
 */
export const claimOf = (text) => (/^(https?:\/\/\S+|[\w-]+(\.[\w-]+)+\/\S*)$/i.test(text) ? { url: text } : { text });

/** @param {Query} request */
export const isList = ({ cascade, claim }) => cascade === undefined && claim === undefined;

/**
 * The request to send: the evidence, corrected by the checks.
 * @param {Work} work
 * @returns {Query}
 */
export function requestOf({ request, checks }) {
  const shares = new Map((request.active ?? []).map((share) => [nodeOf(share), share]));
  for (const { node, time } of checks.filter(({ shared }) => shared)) {
    const known = shares.get(node);
    shares.set(node, { ...(typeof known === 'object' && known), node, ...(time && { time, span: undefined }) });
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
 * What a case or a download must keep beside the request.
 * @param {Work} work
 * @returns {Kept}
 */
export const keptOf = ({ checks, reading, truth }) =>
  ({ checks, warnings: reading, simulated: truth === undefined ? undefined : { source: truth } });

/**
 * The reverse of `requestOf` and `keptOf`. Shares that were added to a list are part of that list from here on.
 * @param {string} graph
 * @param {{request?: Query, title?: string, notes?: string, evidence?: Kept}} source
 * @returns {Work}
 */
export function workOf(graph, { request: whole = {}, title = '', notes = '', evidence = {} }) {
  const { inactive = [], claim, ...rest } = whole;
  const request = { ...rest, claim: typeof claim === 'string' ? claimOf(claim) : claim };
  /** @type {Check[]} */
  const checks = inactive.map((node) => ({ node: String(node), shared: false }));
  if (isList(request)) {
    checks.push(...(evidence.checks ?? []).filter(({ shared }) => shared));
  } else {
    for (const share of request.active ?? []) {
      const time = typeof share === 'object' ? share.time : undefined;
      checks.push({ node: nodeOf(share), shared: true, time: typeof time === 'number' ? new Date(1000 * time).toISOString() : time });
    }
    delete request.active;
  }
  return { graph, request, checks, title, notes, reading: evidence.warnings, truth: evidence.simulated?.source };
}

/**
 * @param {'answer' | 'report'} page
 * @param {Work} work
 */
export function addressOf(page, { graph, caseId, request: { cascade, claim } }) {
  if (caseId) return address(page, { graph, case: caseId });
  if (claim) return address(page, claim.post ? { graph, post: claim.post } : { graph, claim: claim.text ?? claim.url ?? '' });
  return address(page, cascade === undefined ? { graph } : { graph, message: String(cascade) });
}

/**
 * The reverse of `addressOf`, for work that was not saved.
 * @param {URLSearchParams} params
 * @returns {Query | undefined}
 */
function requestAt(params) {
  const { message, claim, post } = Object.fromEntries(params);
  if (message !== undefined) return { cascade: message };
  if (post) return { claim: { post } };
  return claim ? { claim: claimOf(claim) } : undefined;
}

/**
 * The part of the console that an answer came from.
 * @param {URLSearchParams} params
 */
export function tabOf(params) {
  if (params.has('case')) return 'cases';
  if (params.has('claim') || params.has('post')) return 'claim';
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
 * @param {() => boolean} [isWanted] whether it is still worth showing, once it has come
 * @returns {Promise<boolean>} false if the user has gone elsewhere meanwhile
 */
export async function trace(work, isWanted = () => true) {
  const fresh = { ...work, caseId: undefined }, here = whileHere();
  await refresh();
  await answerOf(fresh);
  if (here.aborted) return false;
  return isWanted() ? go(addressOf('answer', fresh), fresh) : true;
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
 * @param {string} graph
 * @param {string | number} id
 * @param {AbortSignal} [signal]
 * @returns {Promise<Cascade | undefined>}
 */
async function messageOf(graph, id, signal) {
  const fetched = async () => call('GET', graphPath(graph, 'cascades', String(id)), { signal });
  return fetched().catch(tolerate(400, 404));
}

/**
 * Traces a case that was saved or downloaded. An id alone does not make a message the same one: it
 * must hold most of the case's sharers. If it does not, or is gone, those sharers stand in for it.
 * @param {Work} work
 * @param {Share[]} sharers
 * @param {string} [label] of its message
 */
export async function traceAgain(work, sharers, label) {
  const { graph, request, checks } = work;
  const message = request.cascade === undefined ? undefined : await messageOf(graph, request.cascade);
  const present = new Set([...message?.active ?? [], ...checks].map(({ node }) => node));
  if (request.cascade === undefined || (message && 2 * sharers.filter((share) => present.has(nodeOf(share))).length > sharers.length)) {
    await trace(work);
  } else if (await trace({ ...work, title: work.title || label || '', request: { ...request, cascade: undefined, active: sharers } })) {
    warn(`${message ? `In ${graph} its id now belongs to another message` : `Its message is not in ${graph}`}, so the case’s own list of sharers was traced.`);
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
    throw new Failure({ status: 404, code: 'no_graph_yet', detail: 'It is a downloaded case. Skip it, add the posts or follows that it was traced on, then drop it again.' });
  }
  await traceAgain({ ...workOf(graph.name, download), seen: download.gist }, download.sharers, download.label);
  if (download.graph && download.graph !== graph.name) warn('Its own graph, ', quoted(download.graph), `, is not here, so it was traced on ${graph.name}.`);
}

/**
 * A saved case shows what it kept, whatever has become of the graph.
 * @param {Case} saved
 * @param {Graph} graph
 * @param {AbortSignal} signal
 */
async function asSaved(saved, graph, signal) {
  const { evidence, answer: whole } = saved, answer = /** @type {Answer} */ (whole);
  const work = { ...workOf(graph.name, saved), caseId: saved.id, draft: history.state?.draft };
  if (evidence) return { work, answer, basis: evidence.graph, message: evidence.message, posts: evidence.posts };
  // A case from an older release kept no evidence. The graph has it only if nothing has changed since.
  return answer.graph.version === graph.version ? asToday(work, answer, graph, signal) : { work, answer, posts: [] };
}

/**
 * @param {Work} work
 * @param {Answer} answer
 * @param {Graph} graph
 * @param {AbortSignal} signal
 */
async function asToday(work, answer, graph, signal) {
  const { cascade } = work.request;
  if (cascade === undefined) return { work, answer, basis: graph, posts: answer.posts ?? [] };
  const query = new URLSearchParams({ cascade: String(cascade), limit: String(FIRST_POSTS) });
  // A message is traced from memory, so it has an answer even while the posts cannot be read.
  const [message, first] = await Promise.all([
    messageOf(graph.name, cascade, signal), call('GET', `${graphPath(graph.name, 'posts')}?${query}`, { signal }).catch(tolerate(404, 503))]);
  return { work, answer, basis: graph, message, posts: first?.posts ?? [] };
}

/**
 * The work that a visit stands for, with its answer: the history entry's own, or else the address's.
 * @param {Visit} visit
 * @returns {Promise<Inquiry>}
 */
export async function inquiryOf({ graph, params, signal }) {
  const caseId = params.get('case'), request = requestAt(params);
  /** @type {Work | undefined} */
  const open = history.state ?? (request && workOf(graph.name, { request }));
  /** @type {Case | undefined} */
  const saved = caseId ? await call('GET', `${graphPath(graph.name, 'cases', caseId)}?check=true`, { signal })
    .catch(tolerate(...(open?.draft ? [404] : []))) : undefined;
  if (!saved && !open) throw new Failure({ status: 404, code: 'not_saved', detail: 'This answer was not saved, so its link works only in the tab that made it.' });
  const unsaved = /** @type {Work} */ ({ ...open, caseId: undefined });
  /** @type {Omit<Inquiry, 'graph' | 'accounts'>} */
  const found = saved ? await asSaved(saved, graph, signal) : await asToday(unsaved, await answerOf(unsaved, signal), graph, signal);
  signal.throwIfAborted();

  const { work, answer } = found, gist = gistOf(answer);
  if (caseId && !saved) {
    history.replaceState(null, '', addressOf('answer', work));
    warn('Someone has deleted this case. Your title and notes are kept: choose “Save case” to store them with today’s answer.');
  }
  if (work.seen && differs(work.seen, gist)) warn('Today’s data gives another verdict. The earlier one was: ', quoted(work.seen.words));
  work.seen = gist;
  keep(work);
  return { ...found, graph, saved, accounts: accountsOf(found) };
}
