/** @file Gathers what the parts of an answer say about each account. */

/**
 * Scores that only give an order make no shortlist.
 * @param {Answer} answer
 */
export const shortlistSize = ({ credible_set: { basis, size } }) => (basis === 'uncalibrated' ? 0 : size);

/**
 * Every account that the answer names, by id: the candidates in order, then the others.
 * @param {Answer} answer
 * @param {string} [truth] the true source, if it is known
 */
export function accountsOf(answer, truth) {
  /** @type {Map<string, Account>} */
  const accounts = new Map();
  /** @param {string} id */
  const account = (id) => {
    const found = accounts.get(id) ?? {
      id, score: 0, shortlisted: false, inferred: false, truth: id === truth, drawn: false,
      inferredLink: false, children: [],
    };
    accounts.set(id, found);
    return found;
  };
  const shortlist = shortlistSize(answer);
  for (const { node, rank, score, observed } of answer.candidates) {
    const inferred = observed === false;
    Object.assign(account(node), {
      rank, score, inferred, shortlisted: rank <= shortlist, drawn: rank === 1 || !inferred,
    });
  }
  for (const { source, target, inferred } of answer.tree) {
    const parent = account(source);
    parent.drawn = true;
    parent.children.push(Object.assign(account(target), { parent, inferredLink: inferred, drawn: true }));
  }
  for (const { node, size } of answer.origins ?? []) Object.assign(account(node), { origin: size, drawn: true });
  return accounts;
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
