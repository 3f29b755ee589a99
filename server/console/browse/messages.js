/** @file The list of messages beside those who start most. */
import { graphPath } from '../shared/api.js';
import { byId, make, muted, nothing, quoted } from '../shared/dom.js';
import { pagedList, searchable } from '../shared/paging.js';
import { addPage, address } from '../shared/router.js';
import { period } from '../shared/times.js';
import { counted, number } from '../shared/words.js';

/**
 * @param {string} graph
 * @returns {(message: CascadeSummary) => HTMLLIElement}
 */
export const messageRow = (graph) => ({ id, label, sharers, first_time: first, last_time: last }) =>
  make('li', {}, make('a', { className: 'message', href: address('answer', { graph, message: id }) },
    make('span', { className: 'label' }, quoted(label.trim() && label !== id ? label : `Message ${id}`)),
    make('span', { className: 'size' }, counted(sharers, 'sharer')),
    muted(period(first, last))));

/**
 * @param {string} graph
 * @returns {(account: AccountRecord) => HTMLLIElement}
 */
const accountRow = (graph) => ({ id, started, joined }) =>
  make('li', {}, make('a', { href: address('account', { graph, id }) },
    make('span', { className: 'label' }, quoted(id)),
    muted(`started ${number(started)} · joined ${number(joined)}`)));

/** @param {Visit} visit */
async function open(visit) {
  const { name, cascades } = visit.graph;
  byId('message-lists').hidden = !cascades;
  byId('no-messages').hidden = cascades > 0;
  byId('add-posts', HTMLAnchorElement).href = address('add', { graph: name, into: name });
  byId('message-count').textContent = `${counted(cascades, 'message')}, most shared first. Pick one to see who started it.`;
  if (!cascades) return;
  await Promise.all([
    searchable(byId('message-search', HTMLInputElement), byId('messages'), visit, (q, signal) => pagedList({
      path: graphPath(name, 'cascades'),
      query: { format: 'summary', limit: '25', ...(q && { q }) },
      member: 'cascades',
      row: messageRow(name),
      empty: nothing('No message matches.'),
    }, signal)),
    searchable(byId('starter-search', HTMLInputElement), byId('starters'), visit, (q, signal) => pagedList({
      path: graphPath(name, 'accounts'),
      query: { limit: '10', ...(q && { q }) },
      member: 'accounts',
      row: accountRow(name),
      empty: nothing('No account matches.'),
    }, signal)),
  ]);
}

addPage('messages', { title: 'Messages', tab: 'messages', open });
