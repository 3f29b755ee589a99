/** @file Gathers what the parts of an answer say about each account. */

/** Below this chance an account is not named unasked: it is very likely innocent. */
export const LEAST_LEAD = 0.01;
const MOST_LEADS = 5;

/**
 * Only an answer with `source` gives chances. Other methods' scores are an order.
 * @param {Answer} answer
 */
export const hasChances = (answer) => answer.source !== undefined;

/**
 * The address, if it is a web page's.
 * @param {string} [url]
 */
function webAddress(url = '') {
  try {
    const { protocol, href } = new URL(url);
    return protocol === 'https:' || protocol === 'http:' ? href : undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {{inferred: boolean, recorded?: boolean}} edge
 * @returns {LinkKind}
 */
function kindOf({ inferred, recorded }) {
  if (recorded) return 'recorded';
  return inferred ? 'guess' : 'follow';
}

/**
 * Every account that the answer names: the candidates in order, then the others.
 * @param {Answer} answer
 * @param {Cascade} [message] which has the posts' addresses
 * @param {string} [truth] the true source, if it is known
 */
export function accountsOf(answer, message, truth) {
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
  for (const { node, time, via } of answer.sharers ?? []) Object.assign(account(node), { time, via, listed: true, drawn: true });
  for (const edge of answer.tree ?? []) {
    const parent = account(edge.source);
    parent.drawn = true;
    parent.children.push(Object.assign(account(edge.target), { parent, link: kindOf(edge), drawn: true }));
  }
  const starters = answer.starters ?? [];
  if (starters.length > 1) {
    for (const { node, probability } of starters) Object.assign(account(node), { starter: probability, lead: true, drawn: true });
  }
  for (const { node, url } of message?.active ?? []) {
    if (accounts.has(node)) account(node).url = webAddress(url);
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
