/** @file The answer's page. It keeps the verdict, the posts, the leads and the drawings in step. */
import { legendItems } from '../drawing/marks.js';
import { asSvg } from '../drawing/poster.js';
import { createTimeline, hasTimeline } from '../drawing/timeline.js';
import { createTree } from '../drawing/tree.js';
import { button, byId, make, muted, plain, quoted } from '../shared/dom.js';
import { save } from '../shared/files.js';
import { attempt, bullets, copy, folded, notice } from '../shared/notices.js';
import { addPage, address, go } from '../shared/router.js';
import { remember } from '../shared/session.js';
import { moment } from '../shared/times.js';
import { counted } from '../shared/words.js';
import { isLinked } from './accounts.js';
import { assumptionsOf, strangersOf } from './assumptions.js';
import { asCsv, asCurl, asJson, fileStem } from './exports.js';
import { showLeads } from './leads.js';
import { showEarlier, showMatches, withTick } from './matches.js';
import { showQuestions } from './questions.js';
import { editCase, showDraft } from './saving.js';
import { storyOf } from './story.js';
import { describe, gistOf, labelOf, reveal, scopeOf, sourceBar, verdictOf } from './verdict.js';
import { addressOf, inquiryOf, isList, tabOf, trace, traceAgain } from './work.js';

const drawings = 'd3' in window ? { tree: createTree(select), timeline: createTimeline(select) } : undefined;

/** @type {Inquiry} */
let inquiry;
/** @type {Work | undefined} The work with every change that the user has made, while its answer is awaited. */
let wanted;

/** @param {Account} account */
function select(account) {
  byId('selection').replaceChildren(...describe(account));
  drawings?.tree.highlight(account);
  drawings?.timeline.highlight(account);
}

/**
 * Ranks again with this change. One that is made meanwhile builds on it, and is ranked next.
 * @param {(work: Work) => Partial<Work>} change
 */
async function revise(change) {
  const isRanking = wanted !== undefined, before = wanted ?? inquiry.work;
  wanted = { ...before, ...change(before), seen: undefined };
  if (isRanking) return;
  byId('answer-page').ariaBusy = 'true';
  const changed = await attempt('The answer is unchanged.', async () => {
    for (let sent; wanted && sent !== wanted;) {
      const work = sent = wanted;
      if (!await trace(work, () => work === wanted)) return;
    }
  }).finally(() => {
    wanted = undefined;
    byId('answer-page').ariaBusy = null;
  });
  if (!changed) showControls();
}

/**
 * @param {string} node
 * @param {Check} [check] in the place of any earlier one of that account
 */
async function setCheck(node, check) {
  await revise(({ checks, request }) => ({
    checks: [...checks.filter((other) => other.node !== node), ...(check ? [check] : [])],
    // The post that was found may be the missing first one, which "missing" would now rule out.
    request: check?.shared && request.source_listed === false ? { ...request, source_listed: undefined } : request,
  }));
  byId('headline').focus();
}

/**
 * @param {string} given an id in the list
 * @param {string} meant
 */
function respell(given, meant) {
  /** @param {string | number} id */
  const mended = (id) => (String(id) === given ? meant : id);
  revise(({ request }) => ({ request: { ...request, active: request.active?.map((share) => (typeof share === 'object'
    ? { ...share, node: mended(share.node), via: share.via && mended(share.via) } : mended(share))) } }));
}

function showHeading() {
  const { work, answer, saved } = inquiry, label = labelOf(inquiry), { claim } = work.request;
  byId('answer-title').replaceChildren(quoted(work.title || label));
  byId('answer-scope').replaceChildren(scopeOf(inquiry), ...(work.title && work.title !== label ? [' · ', quoted(label)] : []));
  byId('reword').hidden = !claim;
  byId('reword').onclick = () => {
    remember('claim', claim?.url ?? label);
    go(address('claim', { graph: work.graph }));
  };
  byId('case-edit').textContent = saved ? 'Title and notes' : 'Save case';
  byId('case-banner').hidden = !saved && !work.notes;
  byId('case-words').textContent = work.notes;
  const again = () => attempt('It could not be run again.', () => traceAgain({ ...work, seen: gistOf(answer) }, answer.sharers ?? [], label));
  byId('case-state').replaceChildren(...(saved ? [
    muted(`The answer as it was saved on ${moment(saved.created_at)}.`),
    button('Run again on today’s data', again),
    button('Copy the link', () => copy(location.href)),
  ] : [muted('This answer is not saved yet.')]));
  byId('case-changed').replaceChildren(saved?.changed
    ? notice('warning', 'This is the answer as it was saved. Today’s data gives another. ', button('Show it', again)) : '');
  showDraft(inquiry);
}

function showVerdict() {
  const { answer, work: { truth, request } } = inquiry, { headline, summary } = verdictOf(answer);
  const { urgent, assumed } = assumptionsOf(inquiry), strangers = strangersOf(inquiry), unknown = answer.unknown_nodes ?? [];
  // The suggestions come first among the urgent sentences.
  const remedies = (isList(request) && answer.suggestions || []).map(({ given, did_you_mean: meant }) => button('Yes, correct it', () => respell(given, meant)));
  byId('headline').replaceChildren(...headline);
  byId('headline-again').textContent = `The verdict now: ${plain(headline)}`;
  byId('summary').replaceChildren(...summary);
  byId('source').replaceChildren(...sourceBar(answer));
  byId('truth').hidden = truth === undefined;
  byId('truth').replaceChildren(...(truth === undefined ? [] : reveal(answer, truth)));
  byId('caveats').replaceChildren(...urgent.map((sentence, i) => notice('warning', ...sentence, ' ', remedies[i] ?? '')),
    strangers.length ? make('p', { id: 'strangers', className: 'muted' }, ...strangers) : '', folded('What this assumes', assumed));
  if (strangers.length) {
    byId('caveats').querySelector('details')?.append(make('p', { className: 'muted' }, 'All the sharers that the graph does not know:'),
      Object.assign(bullets(unknown.map((id) => [quoted(id)])), { id: 'unknown', tabIndex: 0 }));
  }
}

function showControls() {
  showQuestions(inquiry, (change) => revise(({ request }) => ({ request: change(request) })));
  showMatches(inquiry, (key, verdict) => revise(({ request }) => ({ request: { ...request, claim: withTick(request.claim ?? {}, key, verdict) } })));
}

/** @param {Visit} visit */
async function open(visit) {
  inquiry = await inquiryOf(visit);
  const story = storyOf(inquiry.answer);
  byId('answer-page').classList.toggle('of-claim', Boolean(inquiry.work.request.claim));
  showHeading();
  showVerdict();
  showEarlier(inquiry);
  showControls();
  byId('story-panel').hidden = !story.length;
  byId('story').replaceChildren(...story);
  showLeads(inquiry, {
    pick(account) {
      select(account);
      drawings?.tree.find(account);
      byId('selection').scrollIntoView({ block: 'nearest' });
    },
    check: (check) => setCheck(check.node, check),
    uncheck: (check) => setCheck(check.node),
  });
}

function draw() {
  const { accounts, work } = inquiry, hasTree = accounts.some(isLinked);
  const unlinked = accounts.filter((account) => account.listed && !isLinked(account)).length;
  byId('drawings').hidden = !accounts.length;
  byId('timeline-panel').hidden = !drawings || Boolean(work.request.claim) || !hasTimeline(accounts);
  byId('tree-panel').hidden = !hasTree;
  byId('legend').hidden = !hasTree && byId('timeline-panel').hidden;
  byId('unlinked').hidden = !unlinked;
  byId('unlinked').textContent = hasTree
    ? `The tree leaves out ${counted(unlinked, 'sharer')} that no reshare or follow joins to another.`
    : 'No reshare or follow in your data joins these accounts, so no tree of who told whom is drawn.';
  byId('selection').replaceChildren(hasTree ? muted(`Pick an account to see how the message reached it.${
    accounts.some(({ link }) => link && link !== 'recorded') ? ' Links along follows suppose that the first lead started it.' : ''}`) : '');
  byId('save-svg').hidden = !drawings || !hasTree;
  if (!drawings) return;
  byId('legend').replaceChildren(...legendItems(accounts));
  drawings.timeline.show(accounts);
  drawings.tree.show(accounts);
}

if (!drawings) {
  byId('tree', SVGSVGElement).remove();
  byId('no-drawing').hidden = false;
  byId('zoom').hidden = true;
}

byId('save-csv').onclick = () => save(`${fileStem(inquiry)}.csv`, 'text/csv', asCsv(inquiry));
byId('save-json').onclick = () => save(`${fileStem(inquiry)}.json`, 'application/json', asJson(inquiry));
byId('save-svg').onclick = () => save(`${fileStem(inquiry)}.svg`, 'image/svg+xml', asSvg(inquiry));
byId('copy-curl').onclick = () => copy(asCurl(inquiry.work));
byId('case-edit').onclick = () => editCase(inquiry);
byId('report-open').onclick = () => go(addressOf('report', inquiry.work), inquiry.work);

addPage('answer', { title: 'Who started it', tab: tabOf, open, shown: draw });
