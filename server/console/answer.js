/** @file Shows an answer, and keeps its list, drawing and downloads in step. */
import { accountsOf } from './accounts.js';
import { markCandidate, showCandidates, startCandidates } from './candidates.js';
import { byId, make, quoted } from './dom.js';
import { asCsv, asCurl } from './exports.js';
import { save } from './files.js';
import { warningNotices } from './notices.js';
import { asSvg } from './poster.js';
import { createTree } from './tree.js';
import { caveatsOf, describe, headline, reveal, statusLine, summary } from './verdict.js';
import { counted } from './words.js';

/** @type {ReturnType<typeof createTree> | undefined} */
let tree;

/** @param {Account} account */
function select(account) {
  markCandidate(account);
  byId('selection').replaceChildren(...describe(account));
  tree?.highlight(account);
}

/** @param {Answer} answer */
function caveats(answer) {
  const warnings = caveatsOf(answer), notices = warningNotices(warnings);
  const unknown = answer.unknown_nodes ?? [];
  if (unknown.length > 1) {
    const list = make('ul', { tabIndex: 0 });
    for (const id of unknown) list.append(make('li', {}, quoted(id)));
    notices[warnings.findIndex(({ code }) => code === 'unknown_nodes')]
      ?.append(make('details', {}, make('summary', {}, 'List them'), list));
  }
  return notices;
}

/** @param {Question} question */
async function copyCurl(question) {
  const command = asCurl(question);
  byId('curl').textContent = command;
  byId('curl-box').hidden = false;
  try {
    await navigator.clipboard.writeText(command);
    byId('curl-note').textContent = 'Copied to the clipboard.';
  } catch {
    // Pages on plain HTTP have no clipboard, except on localhost.
    getSelection()?.selectAllChildren(byId('curl'));
    byId('curl-note').textContent = 'The command is selected. Press Ctrl+C or ⌘C to copy it.';
  }
  byId('curl-box').scrollIntoView({ block: 'nearest' });
}

/**
 * @param {Question} question
 * @param {Answer} answer
 * @param {Account[]} accounts
 * @param {string} [truth]
 */
function offerDownloads(question, answer, accounts, truth) {
  const stem = `${answer.graph.name}-trace`;
  byId('save-csv').onclick = () => save(`${stem}.csv`, 'text/csv', asCsv(accounts));
  byId('save-json').onclick = () => save(`${stem}.json`, 'application/json', JSON.stringify(answer, null, 2));
  byId('save-svg').onclick = () => save(`${stem}.svg`, 'image/svg+xml', asSvg(answer, accounts, truth));
  byId('copy-curl').onclick = () => copyCurl(question);
  byId('curl-box').hidden = true;
}

/**
 * @param {Question} question
 * @param {Answer} answer
 * @param {string} [truth] the true source, if the message was simulated
 */
export function showAnswer(question, answer, truth) {
  const accounts = [...accountsOf(answer, truth).values()];
  const { graph, method, learned_from: learned } = answer;
  byId('answer').hidden = false;
  byId('trace-empty').hidden = true;
  byId('status').textContent = statusLine(answer);
  byId('headline').replaceChildren(...headline(answer));
  byId('summary').textContent = summary(answer);
  byId('truth').hidden = truth === undefined;
  byId('truth').replaceChildren(...(truth === undefined ? [] : reveal(answer, truth)));
  byId('caveats').replaceChildren(...caveats(answer));
  byId('selection').replaceChildren(make('span', { className: 'muted' },
    tree ? 'Pick an account to see how the message reached it. Scroll to zoom, drag to move.' : 'Pick an account.'));
  byId('provenance').textContent = `Graph ${graph.name}, version ${graph.version} · method ${method}${
    learned ? ` · learned from ${counted(learned, 'past cascade')}` : ''}`;
  showCandidates(answer, accounts);
  tree?.show(accounts);
  offerDownloads(question, answer, accounts, truth);
  byId('headline').focus();
}

export function startAnswer() {
  if ('d3' in window) {
    tree = createTree(select);
  } else {
    byId('tree', SVGSVGElement).remove();
    byId('no-drawing').hidden = false;
    byId('zoom').hidden = byId('save-svg').hidden = true;
  }
  startCandidates((account) => {
    select(account);
    tree?.find(account);
  });
}
