/** @file The report for an editor: a page or two that stand alone on paper. */
import { showTrackRecord } from '../accuracy/record.js';
import { legendItems } from '../drawing/marks.js';
import { stillTree } from '../drawing/poster.js';
import { hasTimeline, stillTimeline } from '../drawing/timeline.js';
import { isDefaultMethod, methodTitle } from '../shared/catalog.js';
import { byId, make, quoted } from '../shared/dom.js';
import { bullets, notice } from '../shared/notices.js';
import { addPage, go } from '../shared/router.js';
import { hasZone, isRelative, localZone, moment } from '../shared/times.js';
import { counted, number } from '../shared/words.js';
import { assumptionsOf } from './assumptions.js';
import { checkWords, leadParts } from './leads.js';
import { labelOf, reveal, scopeOf, sourceBar, timeSpan, verdictOf } from './verdict.js';
import { addressOf, findingOf, tabOf } from './work.js';

/** The picture fills the width of A4 or Letter, and a third of the height. */
const PICTURE = { width: 700, height: 300 };

/** @type {Finding} */
let finding;

/** @returns {{used: Content[][], missing: Content[][]}} */
function dataOf() {
  const { answer, graph, accounts, work } = finding;
  const { first, last, count: timed } = timeSpan(accounts), sharers = answer.active_count;
  const recorded = accounts.filter(({ via }) => via).length, guessed = accounts.filter(({ link }) => link === 'guess').length;
  const isCurrent = answer.graph.version === graph.version;
  /** @param {unknown[]} sentences */
  const kept = (sentences) => sentences.flatMap((sentence) => (typeof sentence === 'string' ? [[sentence]] : []));
  return {
    used: [...kept([
      `${counted(sharers, 'account')} that shared it${first && last && !isRelative(first) ? `, from ${moment(first)} to ${moment(last)}` : ''}.`,
      recorded > 0 && `${counted(recorded, 'reshare')} that name whom they reshared.`,
      isCurrent && graph.edges > 0 && `${counted(graph.edges, 'follow')} among ${counted(graph.nodes, 'account')}.`,
      answer.learned_from && `${counted(answer.learned_from, 'past message')}, to learn who starts and passes on messages.`,
      !isCurrent && 'The data as it was when the case was saved. It has changed since.',
    ]), ...work.checks.map((check) => ['Checked by hand: ', ...checkWords(check)])],
    missing: kept([
      accounts[0]?.rank && !accounts[0].listed && 'Any post of this message by the first lead.',
      timed < sharers && (timed ? `The times of ${counted(sharers - timed, 'share')}.` : 'The times of the shares.'),
      isCurrent && !graph.edges && 'Who follows whom.',
      guessed > 0 && `How ${counted(guessed, 'account')} came to see it.`,
      isCurrent && !graph.cascades && 'Past messages on this network.',
      'Shares that were private, deleted or not collected, and any spread on other platforms.',
    ]),
  };
}

function showPicture() {
  const { accounts } = finding;
  if (!('d3' in window)) {
    byId('report-picture').replaceChildren('There is no picture, because this copy of Headwater was built without D3.');
    return;
  }
  const picture = (hasTimeline(accounts) ? stillTimeline : stillTree)(accounts, PICTURE);
  picture.setAttribute('role', 'img');
  picture.setAttribute('aria-label', 'How the message may have spread');
  byId('report-picture').replaceChildren(picture, make('ul', { className: 'legend' }, ...legendItems(accounts)));
}

/** @param {Visit} visit */
async function open(visit) {
  finding = await findingOf(visit);
  const { work, answer, accounts, savedAt } = finding, label = labelOf(finding);
  const { headline, summary } = verdictOf(answer), { urgent, assumed } = assumptionsOf(finding), { used, missing } = dataOf();
  const leads = accounts.filter(({ lead }) => lead), others = answer.candidate_count - leads.length, { first } = timeSpan(accounts);
  const method = work.request.method && !isDefaultMethod(work.request.method) ? ` Method: ${methodTitle(answer.method)}.` : '';

  byId('report-date').textContent = `Headwater report · ${moment(savedAt ?? new Date().toISOString())}`;
  byId('report-title').replaceChildren(quoted(work.title || label));
  byId('report-scope').replaceChildren(...(work.title && work.title !== label ? [quoted(label), ' · '] : []), scopeOf(finding));
  byId('report-verdict').replaceChildren(make('h3', {}, ...headline), make('p', {}, ...summary), ...sourceBar(answer),
    ...urgent.map((sentence) => notice('warning', ...sentence)),
    work.truth === undefined ? '' : make('p', {}, ...reveal(answer, work.truth)));
  byId('report-notes').hidden = !work.notes;
  byId('report-notes-text').textContent = work.notes;
  byId('report-leads').replaceChildren(...leads.map((account) => make('li', { className: 'lead' },
    ...leadParts(account, make('strong', {}, quoted(account.id)), account.url ? [make('a', { href: account.url, rel: 'noreferrer' }, account.url)] : []))));
  byId('report-others').textContent = others > 0 ? `Less likely accounts, not named here: ${number(others)}.` : '';
  showPicture();
  byId('report-used').replaceChildren(bullets(used));
  byId('report-missing').replaceChildren(bullets(missing));
  byId('report-assumed').replaceChildren(bullets(assumed));
  byId('report-footer').textContent = 'These are leads to check, not proof, and they say nothing of intent. '
    + `Graph ${answer.graph.name}, version ${answer.graph.version}.${method}${
      first && hasZone(first) && !isRelative(first) ? ` Times are in ${localZone}.` : ''}${
      savedAt ? ` Saved case: ${new URL(addressOf('answer', work), location.href)}` : ''}`;
}

byId('report-print').onclick = () => print();
byId('report-back').onclick = () => go(addressOf('answer', finding.work), finding.work);

addPage('report', {
  title: 'Report',
  tab: tabOf,
  open,
  shown: ({ signal }) => showTrackRecord(byId('report-accuracy'), finding, signal),
});
