/** @file The page of one account: its posts, its messages, whom it posts together with, and Erase. */
import { call, graphPath } from '../shared/api.js';
import { byId, facts, make, muted, nothing, quoted } from '../shared/dom.js';
import { write } from '../shared/jobs.js';
import { attempt, confirmed, tell } from '../shared/notices.js';
import { pagedList } from '../shared/paging.js';
import { claimLink, postView } from '../shared/posts.js';
import { addPage, address, show } from '../shared/router.js';
import { remember } from '../shared/session.js';
import { counted, listed, number } from '../shared/words.js';
import { messageRow } from './messages.js';

/**
 * @param {string} graph
 * @param {string} id
 */
async function erase(graph, id) {
  if (!await confirmed('Erase', quoted(id), `Its posts and follows will be removed from ${graph} for everyone, its name will be taken out of saved cases, `
    + 'and later imports will leave it out. Other people’s texts, the titles and notes of cases, downloads and backups may still name it. This cannot be undone.')) return;
  await attempt('The account was not erased.', async () => {
    const { posts, edges, cases } = await write('DELETE', graphPath(graph, 'accounts', id), { graph });
    remember('work', undefined); // The last answer may name it.
    history.replaceState(null, '', address('messages', { graph }));
    await show();
    tell('done', `The account was erased. That changed ${listed([counted(posts, 'post'), counted(edges, 'follow'), counted(cases, 'saved case')])}.`);
  });
}

/**
 * @param {string} graph
 * @param {string} id
 * @returns {(pair: Pair) => HTMLLIElement}
 */
const partnerRow = (graph, id) => ({ accounts, messages }) => {
  const other = accounts.find((account) => account !== id) ?? id;
  return make('li', {}, make('a', { href: address('account', { graph, id: other }) },
    make('span', { className: 'label' }, quoted(other)), muted(counted(messages, 'message'))));
};

/**
 * @param {string} graph
 * @returns {(post: Post) => HTMLLIElement}
 */
const postRow = (graph) => (post) => make('li', {}, postView(graph, post, claimLink(graph, post),
  post.cascade ? make('a', { href: address('answer', { graph, message: post.cascade }) }, 'Its message') : ''));

/** @param {Visit} visit */
async function open({ graph: { name, edges }, params, signal }) {
  /** @type {AccountRecord} */
  const account = await call('GET', graphPath(name, 'accounts', params.get('id') ?? ''), { signal });
  const { id } = account;
  const [posts, partners] = await Promise.all([
    pagedList({
      path: graphPath(name, 'posts'), query: { account: id, limit: '20' }, member: 'posts', row: postRow(name), empty: nothing('None in this data.'),
    }, signal),
    pagedList({
      path: graphPath(name, 'pairs'), query: { account: id, limit: '10' }, member: 'pairs', row: partnerRow(name, id), empty: nothing('None in this data.'),
    }, signal),
  ]);
  byId('account-name').replaceChildren(quoted(id));
  byId('account-erase').onclick = () => erase(name, id);
  byId('account-facts').replaceChildren(facts([
    ['Messages started', number(account.started)],
    ['Messages joined', number(account.joined)],
    ['Known followers', edges ? number(account.followers) : 'No follows were added'],
  ]));
  byId('account-posts').replaceChildren(posts);
  byId('account-partners').replaceChildren(partners);
  for (const verb of /** @type {const} */ (['started', 'joined'])) {
    const messages = account[`${verb}_cascades`] ?? [];
    byId(`account-${verb}`).replaceChildren(
      make('ul', { className: 'rows' }, ...messages.map(messageRow(name))),
      messages.length ? '' : nothing('None in this data.'),
      messages.length < account[verb] ? nothing(`These are the largest ${number(messages.length)} of ${number(account[verb])}.`) : '');
  }
}

addPage('account', { title: 'Account', tab: 'messages', open });
