/** @file The ranked list, shown a page at a time so that thousands of candidates stay quick. */
import { shortlistSize } from './accounts.js';
import { byId, make, quoted } from './dom.js';
import { number, percent } from './words.js';

const PAGE = 50;
const list = byId('candidates');
const search = byId('candidate-search', HTMLInputElement);

/** @type {Account[]} */
let accounts = [];
/** @type {Map<Account, HTMLButtonElement>} */
const buttons = new Map();
/** @type {(account: Account) => void} */
let onPick;
let limit = PAGE;
let cut = { rank: 0, text: '' };

/** @param {Account} account */
function row(account) {
  const fill = make('span', {});
  fill.style.width = `${100 * account.score}%`;
  const tags = make('span', { className: 'tags' });
  if (account.truth) tags.append(make('span', { className: 'truth' }, 'true source'));
  if (account.inferred) tags.append(make('span', { className: 'inferred' }, 'not on your list'));
  if (account.origin) tags.append(make('span', { className: 'origin' }, 'separate origin'));
  const button = make('button',
    { className: account.shortlisted ? 'shortlisted' : '', title: account.id, tabIndex: -1, onclick: () => onPick(account) },
    make('span', { className: 'rank' }, account.rank ? String(account.rank) : '–'),
    quoted(account.id),
    make('span', { className: 'score' }, percent(account.score)),
    make('span', { className: 'track' }, fill),
    tags);
  buttons.set(account, button);
  const item = make('li', {}, button);
  if (account.rank === cut.rank && !search.value) item.append(make('p', { className: 'cut' }, cut.text));
  return item;
}

/** A search also finds the sharers that are not candidates. */
function render() {
  const wanted = search.value.trim().toLowerCase();
  const matches = accounts.filter(({ id, rank }) => (wanted ? id.toLowerCase().includes(wanted) : rank));
  buttons.clear();
  list.replaceChildren(...matches.slice(0, limit).map(row));
  list.querySelector('button')?.removeAttribute('tabindex');
  byId('candidates-more').hidden = matches.length <= limit;
  byId('candidates-none').hidden = matches.length > 0;
}

function renderFromTop() {
  limit = PAGE;
  render();
  byId('candidate-scroll').scrollTop = 0;
}

/**
 * @param {Answer} answer
 * @param {Account[]} all
 */
export function showCandidates(answer, all) {
  accounts = all;
  cut = { rank: shortlistSize(answer), text: `End of the ${percent(answer.credible_set.level)} shortlist` };
  search.value = '';
  byId('candidate-count').textContent = number(answer.candidate_count);
  renderFromTop();
}

/** @param {Account} account */
export function markCandidate(account) {
  for (const [other, button] of buttons) button.ariaCurrent = other === account ? 'true' : null;
}

/**
 * The list is one stop for Tab, and the arrow keys move within it.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  event.preventDefault();
  const all = [...buttons.values()];
  all[all.findIndex((button) => button === event.target) + (event.key === 'ArrowDown' ? 1 : -1)]?.focus();
}

/** @param {(account: Account) => void} pick */
export function startCandidates(pick) {
  onPick = pick;
  search.oninput = renderFromTop;
  search.onkeydown = list.onkeydown = onKey;
  list.addEventListener('focusin', ({ target }) => {
    for (const button of buttons.values()) button.tabIndex = button === target ? 0 : -1;
  });
  byId('candidates-more').onclick = () => {
    limit += PAGE;
    render();
    [...buttons.values()][limit - PAGE].focus();
  };
}
