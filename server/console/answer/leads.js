/** @file The leads with their reasons, and what the user found on checking each. */
import { button, byId, make, muted, onSubmit, outLink, quoted } from '../shared/dom.js';
import { bullets, worded } from '../shared/notices.js';
import { address } from '../shared/router.js';
import { hasZone, moment } from '../shared/times.js';
import { number } from '../shared/words.js';
import { chance, sighting, timeSpan } from './verdict.js';

const PAGE = 20, MOST_REASONS = 3;
const list = byId('leads');
const search = byId('lead-search', HTMLInputElement);

/**
 * The part of a lead that the page and the report have in common.
 * @param {Account} account
 * @param {Content} name
 * @param {Content[]} links
 */
export function leadParts(account, name, links) {
  const { rank, probability, starter, truth, reasons } = account, shown = starter ?? probability;
  return [
    make('span', { className: 'rank' }, rank ? number(rank) : '–'),
    make('div', { className: 'lead-name' }, name,
      starter === undefined ? '' : make('span', { className: 'tag' }, 'one of the starters'),
      truth ? make('span', { className: 'tag truth' }, 'true source') : ''),
    make('span', { className: 'chance' }, shown === undefined ? '' : chance(shown)),
    make('p', { className: 'sighting' }, make('span', { className: account.listed ? '' : 'unseen' }, sighting(account)), ...links),
    reasons.length ? bullets(reasons.slice(0, MOST_REASONS).map(worded)) : '',
  ];
}

/**
 * @param {Check} check
 * @returns {Content[]}
 */
export const checkWords = ({ node, shared, time }) =>
  [quoted(node), shared ? ` shared it${time ? `: ${moment(time)}` : ''}.` : ' did not share it.'];

/**
 * Asks when the account shared, in the place of its two buttons.
 * @param {HTMLElement} row
 * @param {(time: string) => void} onTime given the local time, or nothing
 */
function askTime(row, onTime) {
  const when = make('input', { type: 'datetime-local' });
  const form = make('form', { className: 'check' }, make('label', {}, 'When, if you know', when),
    make('button', { className: 'primary small' }, 'Rank again'),
    button('Cancel', () => {
      form.replaceWith(row);
      row.querySelector('button')?.focus();
    }));
  onSubmit(form, () => onTime(when.value));
  row.replaceWith(form);
  when.focus();
}

/**
 * @param {Inquiry} inquiry
 * @param {{pick: (account: Account) => void, check: (check: Check) => void, uncheck: (check: Check) => void}} on
 */
export function showLeads({ work, graph, answer, accounts, posts }, on) {
  const leads = accounts.filter(({ lead }) => lead), { first } = timeSpan(accounts);
  const ranked = [...new Set([...leads, ...accounts.filter(({ rank }) => rank)])];
  const unknown = new Set(answer.unknown_nodes), posters = new Set(posts.map(({ account }) => account));
  let limit = leads.length;

  /**
   * Among times with no zone, a new one must have none either.
   * @param {string} local
   */
  const timeOf = (local) => (first && !hasZone(first) ? `${local}:00` : new Date(local).toISOString());

  /** @param {Account} account */
  function row(account) {
    const { id: node, url } = account;
    const name = make('button', { className: 'name', title: 'Show it in the drawings', onclick: () => on.pick(account) }, quoted(node));
    const links = [
      outLink(url, 'Open its post'),
      posters.has(node) || (graph.cascades && !unknown.has(node)) ? make('a', { href: address('account', { graph: graph.name, id: node }) }, 'Its page') : '',
    ];
    /** @type {HTMLElement} */
    const checking = make('div', { className: 'check', role: 'group', ariaLabel: `What you found on checking ${node}` },
      muted('I checked:'),
      button('It shared', () => askTime(checking, (local) => on.check({ node, shared: true, time: local ? timeOf(local) : undefined })), 'small'),
      button('It did not', () => on.check({ node, shared: false }), 'small'));
    return make('li', { className: 'lead' }, ...leadParts(account, name, links), checking);
  }

  /** A search also finds the sharers that are not candidates. */
  function render() {
    const wanted = search.value.trim().toLowerCase();
    const matches = wanted ? accounts.filter(({ id }) => id.toLowerCase().includes(wanted)) : ranked;
    list.replaceChildren(...matches.slice(0, limit).map(row));
    byId('leads-more').hidden = matches.length <= limit;
    byId('leads-more').textContent = `Show more (${number(matches.length - limit)})`;
    byId('leads-none').hidden = matches.length > 0;
  }

  byId('leads-panel').hidden = !accounts.length;
  byId('leads-hint').hidden = !work.request.claim;
  search.value = '';
  search.oninput = () => {
    limit = search.value.trim() ? PAGE : leads.length;
    render();
  };
  byId('leads-more').onclick = () => {
    limit += PAGE;
    render();
    names()[limit - PAGE].focus();
  };
  render();
  byId('checked').hidden = !work.checks.length;
  byId('checks').replaceChildren(...work.checks.map((check) =>
    make('li', {}, make('span', { className: 'grow' }, ...checkWords(check)), button('Undo', () => on.uncheck(check)))));
}

const names = () => [.../** @type {NodeListOf<HTMLElement>} */ (list.querySelectorAll('.name'))];

/**
 * The up and down arrows move between the names.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  const all = names(), at = all.findIndex((name) => name === event.target);
  if ((at < 0 && event.target !== search) || (event.key !== 'ArrowDown' && event.key !== 'ArrowUp')) return;
  event.preventDefault();
  all[at + (event.key === 'ArrowDown' ? 1 : -1)]?.focus();
}

search.onkeydown = list.onkeydown = onKey;
