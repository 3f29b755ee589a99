/** @file Lists that the daemon gives a page at a time, and their search boxes. */
import { call } from './api.js';
import { button, make } from './dom.js';
import { attempt } from './notices.js';

/** A pause in typing, after which a search is sent. */
const PAUSE_MS = 150;

/**
 * @template T
 * @typedef {object} Listing
 * @property {string} path
 * @property {Record<string, string>} query
 * @property {string} member the reply's list
 * @property {(item: T) => HTMLLIElement} row
 * @property {Content} empty shown in place of an empty list
 */

/**
 * The first page, with a button for the next.
 * @template T
 * @param {Listing<T>} listing
 * @param {AbortSignal} signal
 * @returns {Promise<Content>}
 */
export async function pagedList({ path, query, member, row, empty }, signal) {
  const list = make('ul', { className: 'rows' }), params = new URLSearchParams(query);
  const more = button('Show more', () => attempt('No more could be listed.', async () => {
    more.disabled = true;
    const [first] = await addPage().finally(() => {
      more.disabled = false;
    });
    first?.querySelector('a')?.focus();
  }), 'quiet more');

  /** @returns {Promise<HTMLLIElement[]>} */
  async function addPage() {
    const reply = await call('GET', `${path}?${params}`, { signal });
    const rows = reply[member].map(row);
    list.append(...rows);
    params.set('after', reply.next);
    more.hidden = !reply.next;
    return rows;
  }
  return (await addPage()).length ? make('div', {}, list, more) : empty;
}

/**
 * Fills `area` now, and again as the user types. The search is kept in the address, under the box's name.
 * @param {HTMLInputElement} box
 * @param {HTMLElement} area
 * @param {Visit} visit
 * @param {(text: string, signal: AbortSignal) => Promise<Content>} find
 */
export async function searchable(box, area, { params, signal }, find) {
  let timer = 0;
  const fill = async () => {
    const text = box.value.trim(), found = await find(text, signal);
    if (text === box.value.trim()) area.replaceChildren(found);
  };
  box.value = params.get(box.name) ?? '';
  box.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (signal.aborted) return;
      params.set(box.name, box.value);
      history.replaceState(null, '', `${location.hash.split('?')[0] || '#'}?${params}`);
      attempt('The search failed.', fill);
    }, PAUSE_MS);
  };
  await fill();
}
