/** @file The answer's page. It keeps the verdict, the leads and the drawings in step. */
import { asSvg } from '../drawing/poster.js';
import { legendItems } from '../drawing/marks.js';
import { createTimeline, hasTimeline } from '../drawing/timeline.js';
import { createTree } from '../drawing/tree.js';
import { button, byId, make, muted, plain, quoted } from '../shared/dom.js';
import { save } from '../shared/files.js';
import { attempt, bullets, copy, folded, notice } from '../shared/notices.js';
import { addPage, go } from '../shared/router.js';
import { moment } from '../shared/times.js';
import { assumptionsOf } from './assumptions.js';
import { asCsv, asCurl, asJson } from './exports.js';
import { showLeads } from './leads.js';
import { showQuestions } from './questions.js';
import { editCase } from './saving.js';
import { describe, labelOf, reveal, scopeOf, sourceBar, verdictOf } from './verdict.js';
import { addressOf, findingOf, tabOf, trace, traceAgain } from './work.js';

const drawings = 'd3' in window ? { tree: createTree(select), timeline: createTimeline(select) } : undefined;

/** @type {Finding} */
let finding;

/** @param {Account} account */
function select(account) {
  byId('selection').replaceChildren(...describe(account));
  drawings?.tree.highlight(account);
  drawings?.timeline.highlight(account);
}

/**
 * Ranks again with this change. One change at a time is taken, since each builds on the last.
 * @param {Partial<Work>} change
 */
async function revise(change) {
  if (byId('main').ariaBusy) return;
  byId('main').ariaBusy = 'true';
  const changed = await attempt('The answer is unchanged.', () => trace({ ...finding.work, ...change }));
  byId('main').ariaBusy = null;
  if (!changed) showQuestions(finding.work.request, (request) => revise({ request }));
  else if (change.checks) byId('headline').focus();
}

/** @param {Check} check */
const otherChecks = (check) => finding.work.checks.filter(({ node }) => node !== check.node);

/** @param {Check} check */
function addCheck(check) {
  const { request } = finding.work;
  // The post that was found may be the missing first one, which "missing" would now rule out.
  const isFound = check.shared && request.source_listed === false;
  return revise({ checks: [...otherChecks(check), check], request: isFound ? { ...request, source_listed: undefined } : request });
}

function showHeading() {
  const { work, answer, savedAt } = finding, label = labelOf(finding);
  byId('answer-title').replaceChildren(quoted(work.title || label));
  byId('answer-scope').replaceChildren(scopeOf(finding), ...(work.title && work.title !== label ? [' · ', quoted(label)] : []));
  byId('case-edit').textContent = savedAt ? 'Title and notes' : 'Save case';
  byId('case-banner').hidden = !savedAt && !work.notes;
  byId('case-words').textContent = work.notes;
  byId('case-state').replaceChildren(...(savedAt ? [
    muted(`The answer as it was saved on ${moment(savedAt)}.${work.edited ? ' Your title and notes are not saved yet.' : ''}`),
    button('Run again on today’s data', () => attempt('It could not be run again.', () => traceAgain(work, answer.sharers))),
    button('Copy the link', () => copy(location.href)),
  ] : [muted('Not saved yet.')]));
}

function showVerdict() {
  const { answer, work: { truth } } = finding, { headline, summary } = verdictOf(answer);
  const { urgent, assumed } = assumptionsOf(finding), unknown = answer.unknown_nodes ?? [];
  const strangers = make('details', {}, make('summary', {}, 'Sharers that the graph does not know'),
    Object.assign(bullets(unknown.map((id) => [quoted(id)])), { id: 'unknown', tabIndex: 0 }));
  byId('headline').replaceChildren(...headline);
  byId('headline-again').textContent = `The verdict now: ${plain(headline)}.`;
  byId('summary').replaceChildren(...summary);
  byId('source').replaceChildren(...sourceBar(answer));
  byId('truth').hidden = truth === undefined;
  byId('truth').replaceChildren(...(truth === undefined ? [] : reveal(answer, truth)));
  byId('caveats').replaceChildren(...urgent.map((sentence) => notice('warning', ...sentence)), folded('What this assumes', assumed));
  if (unknown.length) byId('caveats').querySelector('details')?.append(strangers);
}

/** @param {Visit} visit */
async function open(visit) {
  finding = await findingOf(visit);
  showHeading();
  showVerdict();
  showQuestions(finding.work.request, (request) => revise({ request }));
  showLeads(finding, {
    pick(account) {
      select(account);
      drawings?.tree.find(account);
    },
    check: addCheck,
    uncheck: (check) => revise({ checks: otherChecks(check) }),
  });
}

function draw() {
  const { accounts } = finding;
  byId('timeline-panel').hidden = !drawings || !hasTimeline(accounts);
  byId('selection').replaceChildren(muted(accounts[0]?.rank
    ? 'Drawn as if the first lead started it. Pick an account to see how the message reached it.' : 'Pick an account.'));
  if (!drawings) return;
  byId('legend').replaceChildren(...legendItems(accounts));
  drawings.timeline.show(accounts);
  drawings.tree.show(accounts);
}

if (!drawings) {
  byId('tree', SVGSVGElement).remove();
  byId('no-drawing').hidden = false;
  byId('zoom').hidden = byId('save-svg').hidden = true;
}

const stem = () => `${finding.work.graph}-trace`;
byId('save-csv').onclick = () => save(`${stem()}.csv`, 'text/csv', asCsv(finding));
byId('save-json').onclick = () => save(`${stem()}.json`, 'application/json', asJson(finding));
byId('save-svg').onclick = () => save(`${stem()}.svg`, 'image/svg+xml', asSvg(finding));
byId('copy-curl').onclick = () => copy(asCurl(finding.work));
byId('case-edit').onclick = () => editCase(finding);
byId('report-open').onclick = () => go(addressOf('report', finding.work), finding.work);

addPage('answer', { title: 'Who started it', tab: tabOf, open, shown: draw });
