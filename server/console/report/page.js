/** @file The report for an editor: a few pages that stand alone on paper. */
import { assumptionsOf } from '../answer/assumptions.js';
import { leadParts } from '../answer/leads.js';
import { storyOf } from '../answer/story.js';
import { labelOf, reveal, scopeOf, sourceBar, timeSpan, verdictOf } from '../answer/verdict.js';
import { addressOf, inquiryOf, tabOf } from '../answer/work.js';
import { reportPicture } from '../drawing/poster.js';
import { isDefaultMethod, methodTitle } from '../shared/catalog.js';
import { byId, make, outLink, quoted } from '../shared/dom.js';
import { bullets, notice } from '../shared/notices.js';
import { addPage, go } from '../shared/router.js';
import { hasZone, isRelative, localZone, moment } from '../shared/times.js';
import { number, shortened } from '../shared/words.js';
import { showTrackRecord } from './accuracy.js';
import { checkedList, dataOf, importsOf, postsTable } from './evidence.js';

/** The picture fills the width of A4 or Letter, and a third of the height. */
const PICTURE = { width: 700, height: 280 };
const LONGEST_LABEL = 300;

/** @type {Inquiry} */
let inquiry;

/**
 * Fills a section, which is left out if there is nothing to put in it.
 * @param {string} id
 * @param {Content[]} content
 */
function fill(id, content) {
  byId(id).replaceChildren(...content);
  /** @type {HTMLElement} */ (byId(id).closest('section')).hidden = !content.some(Boolean);
}

/** @returns {Content[]} */
function picture() {
  if (inquiry.work.request.claim) return []; // It has its own timeline.
  return 'd3' in window ? reportPicture(inquiry.accounts, PICTURE) : ['There is no picture, because this copy of Headwater was built without D3.'];
}

function footer() {
  const { work, answer, accounts, saved } = inquiry, { first } = timeSpan(accounts);
  return [
    'These are leads to check, not proof, and they say nothing of intent.',
    `Graph ${answer.graph.name}, version ${answer.graph.version}.`,
    work.request.method && !isDefaultMethod(work.request.method) && `Method: ${methodTitle(answer.method)}.`,
    (inquiry.posts.length || (first && hasZone(first) && !isRelative(first))) && `Times are in ${localZone}.`,
    saved && `Saved case: ${new URL(addressOf('answer', work), location.href)}`,
  ].filter(Boolean).join(' ');
}

/** @param {Visit} visit */
async function open(visit) {
  inquiry = await inquiryOf(visit);
  const imports = await importsOf(inquiry, visit.signal);
  const { work, answer, accounts, saved } = inquiry, label = shortened(labelOf(inquiry), LONGEST_LABEL);
  const { headline, summary } = verdictOf(answer), { urgent, assumed } = assumptionsOf(inquiry), { used, missing } = dataOf(inquiry);
  const leads = accounts.filter(({ lead }) => lead), others = answer.candidate_count - leads.length;

  byId('report-date').textContent = `Headwater report · ${moment(saved?.created_at ?? new Date().toISOString())}`;
  byId('report-title').replaceChildren(quoted(work.title || label));
  byId('report-scope').replaceChildren(...(work.title && work.title !== label ? [quoted(label), ' · '] : []), scopeOf(inquiry));
  byId('report-verdict').replaceChildren(make('h3', {}, ...headline), make('p', {}, ...summary), ...sourceBar(answer),
    ...urgent.map((sentence) => notice('warning', ...sentence)),
    work.truth === undefined ? '' : make('p', {}, ...reveal(answer, work.truth)));
  fill('report-notes', [work.notes]);
  fill('report-posts', postsTable(inquiry, imports));
  fill('report-story', storyOf(answer));
  fill('report-leads', leads.map((account) => make('li', { className: 'lead' },
    ...leadParts(account, make('strong', {}, quoted(account.id)), [outLink(account.url)]))));
  byId('report-others').textContent = others > 0 ? `Less likely accounts, not listed here: ${number(others)}.` : '';
  fill('report-checked', [checkedList(inquiry)]);
  fill('report-picture', picture());
  fill('report-used', [bullets(used)]);
  fill('report-missing', [bullets(missing)]);
  fill('report-assumed', assumed.length ? [bullets(assumed)] : []);
  byId('report-footer').textContent = footer();
}

byId('report-print').onclick = () => print();
byId('report-back').onclick = () => go(addressOf('answer', inquiry.work), inquiry.work);

addPage('report', {
  title: 'Report',
  tab: tabOf,
  open,
  shown: ({ signal }) => showTrackRecord(byId('report-accuracy'), inquiry, signal),
});
