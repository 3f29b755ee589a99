/** @file Gathers what the parts of an answer say about each account. */
import { webAddress } from '../shared/dom.js';
import { timeOf } from '../shared/times.js';

/** Below this chance an account is not named unasked: it is very likely innocent. */
export const LEAST_LEAD = 0.01;
const MOST_LEADS = 5;
/** From this chance the daemon counts a post as making the claim. */
const COUNTED = 0.5;

/** @param {Post} post */
export const belongs = ({ match = 0 }) => match >= COUNTED;

/**
 * Whether a reshare or a follow joins it to another account.
 * @param {Account} account
 */
export const isLinked = ({ parent, children }) => Boolean(parent) || children.length > 0;

/**
 * Only an answer with `source` gives chances. Other methods' scores are an order.
 * @param {Answer} answer
 */
export const hasChances = (answer) => answer.source !== undefined;

/**
 * How the message passed along an edge of the daemon's tree, or nothing if no reshare or follow supports the edge.
 * That tree joins everyone, by a guess where it must. A guess is kept only where it follows the
 * graph to or from an account that was not seen sharing.
 * @param {NonNullable<Answer['tree']>[number]} edge
 * @param {(id: string) => boolean} isUnseen
 * @param {(id: string) => boolean} hasFollows
 * @returns {LinkKind | undefined}
 */
function kindOf({ source, target, inferred, recorded }, isUnseen, hasFollows) {
  if (recorded) return 'recorded';
  if (!inferred) return 'follow';
  return [source, target].some(isUnseen) && [source, target].every(hasFollows) ? 'guess' : undefined;
}

/**
 * Every account that the answer names: the candidates in order, then the others.
 * @param {Omit<Inquiry, 'graph' | 'accounts'>} inquiry
 */
export function accountsOf({ answer, basis, message, posts, work: { truth } }) {
  /** @type {Map<string, Account>} */
  const accounts = new Map();
  /** @param {string} id */
  const account = (id) => {
    const found = accounts.get(id) ?? {
      id, score: 0, reasons: [], shortlisted: false, lead: false, listed: false, truth: id === truth, drawn: false, children: [],
    };
    accounts.set(id, found);
    return found;
  };
  const shortlist = hasChances(answer) ? answer.credible_set.size : 0;
  for (const { node, rank, score, probability, observed, reasons = [] } of answer.candidates) {
    const listed = observed !== false;
    Object.assign(account(node), {
      rank, score, probability, listed, shortlisted: rank <= shortlist, drawn: rank === 1 || listed,
      lead: rank === 1 || (rank <= MOST_LEADS && (probability ?? 1) >= LEAST_LEAD),
      reasons: reasons.map((reason) => reason.message),
    });
  }
  for (const share of answer.sharers ?? []) Object.assign(account(share.node), { time: timeOf(share), via: share.via, listed: true, drawn: true });
  const strangers = new Set(answer.unknown_nodes);
  for (const edge of answer.tree ?? []) {
    const link = kindOf(edge, (id) => !accounts.get(id)?.listed, (id) => Boolean(basis?.edges) && !strangers.has(id));
    if (!link) continue;
    const parent = account(edge.source);
    parent.drawn = true;
    parent.children.push(Object.assign(account(edge.target), { parent, link, drawn: true }));
  }
  const starters = answer.starters ?? [];
  if (starters.length > 1) {
    for (const { node, probability } of starters) Object.assign(account(node), { starter: probability, lead: true, drawn: true });
  }
  const own = answer.posts?.filter(belongs) ?? posts;
  for (const { node, url } of [...own.map((post) => ({ node: post.account ?? '', url: post.url })), ...message?.active ?? []]) {
    if (accounts.has(node)) account(node).url ??= webAddress(url);
  }
  return [...accounts.values()];
}

/**
 * The account and those that the message passed through to reach it.
 * @param {Account} [account]
 */
export function upstream(account) {
  const chain = [];
  for (let at = account; at; at = at.parent) chain.push(at);
  return chain;
}
