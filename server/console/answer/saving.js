/** @file Saves the answer that is on screen as a case, and changes a case's title and notes without losing a colleague's. */
import { call, exchange, Failure, graphPath, tolerate } from '../shared/api.js';
import { button, byId, onSubmit } from '../shared/dom.js';
import { attempt, copy, tell, warn } from '../shared/notices.js';
import { show } from '../shared/router.js';
import { shortened } from '../shared/words.js';
import { labelOf } from './verdict.js';
import { addressOf, keep, keptOf, requestOf } from './work.js';

const LONGEST_SUGGESTION = 80;
const FIELDS = /** @type {const} */ (['title', 'notes']);
const dialog = byId('case-dialog', HTMLDialogElement);
const title = byId('case-title', HTMLInputElement);
const notes = byId('case-notes', HTMLTextAreaElement);

/** @type {Inquiry} */
let inquiry;

/** What is typed is kept at once as a draft, which a reload or a refusal does not lose and which nothing prints. */
function keepDraft() {
  const { work } = inquiry;
  work.draft = { title: title.value, notes: notes.value, from: work.draft?.from ?? { title: work.title, notes: work.notes } };
  keep(work);
  return work.draft;
}

/** @param {Inquiry} shown */
export function editCase(shown) {
  inquiry = shown;
  const { work } = inquiry, words = work.draft ?? work;
  title.value = words.title || shortened(labelOf(inquiry).replace(/\s+/g, ' '), LONGEST_SUGGESTION);
  notes.value = words.notes;
  byId('case-clash').hidden = true;
  byId('case-save').textContent = work.caseId ? 'Save changes' : 'Save';
  dialog.showModal();
}

/**
 * Stores the answer only if the graph is still as it was for that answer.
 * @param {Draft} draft
 * @returns {Promise<string | undefined>} the case's id, or nothing if it was not stored
 */
async function create(draft) {
  const { work, answer } = inquiry;
  const body = JSON.stringify({ title: draft.title, notes: draft.notes, request: requestOf(work), evidence: keptOf(work) });
  /** @type {Case | undefined} */
  const saved = await call('POST', graphPath(work.graph, 'cases'), { body, headers: { 'If-Match': `"${answer.graph.version}"` } }).catch(tolerate(412));
  if (saved) return saved.id;
  if (await show()) warn('The case was not saved, because the data changed while you were reading. This is today’s answer. Read it, then save again: your title and notes are kept.');
  return undefined;
}

/**
 * Puts the colleague's words beside the user's, for the user to settle.
 * @param {Draft} draft
 * @param {Case} theirs
 * @param {('title' | 'notes')[]} clashes
 */
function showClash(draft, theirs, clashes) {
  for (const name of FIELDS.filter((other) => draft[other] === draft.from[other])) draft[name] = theirs[name];
  if (clashes.includes('notes')) {
    const added = draft.notes.startsWith(draft.from.notes) ? draft.notes.slice(draft.from.notes.length).trim() : draft.notes;
    draft.notes = `${theirs.notes}\n\n${added}`;
  }
  draft.from = { title: theirs.title, notes: theirs.notes };
  keep(inquiry.work);
  editCase(inquiry);
  byId('case-clash').hidden = false;
  byId('case-clash').textContent = `Nothing was saved, because someone changed this case while you had it open.${
    clashes.includes('title') ? ` Their title is “${theirs.title}”.` : ''}${
    clashes.includes('notes') ? ' Their notes now stand above yours.' : ''} Check it, and save again.`;
}

/**
 * Sends only what the user changed, and only if nobody else has changed the same.
 * @param {Draft} draft
 * @param {string} id
 * @returns {Promise<string | undefined>} the case's id, or nothing if it was not changed
 */
async function change(draft, id) {
  const path = graphPath(inquiry.work.graph, 'cases', id), mine = FIELDS.filter((name) => draft[name] !== draft.from[name]);
  try {
    const { reply: theirs, etag } = await exchange('GET', path);
    const clashes = mine.filter((name) => theirs[name] !== draft.from[name] && theirs[name] !== draft[name]);
    if (clashes.length) {
      showClash(draft, theirs, clashes);
      return undefined;
    }
    await call('PATCH', path, { body: JSON.stringify(Object.fromEntries(mine.map((name) => [name, draft[name]]))), headers: { 'If-Match': etag } });
    return id;
  } catch (error) {
    if (error instanceof Failure && error.status === 412) return change(draft, id);
    if (!(error instanceof Failure && error.code === 'case_not_found')) throw error;
    await show(); // which keeps the draft, and says that the case is gone
    return undefined;
  }
}

async function save() {
  const draft = keepDraft(), { work } = inquiry;
  dialog.close();
  await attempt('The case was not saved.', async () => {
    const caseId = await (work.caseId ? change(draft, work.caseId) : create(draft));
    if (!caseId) return;
    const saved = { ...work, caseId, draft: undefined };
    history.replaceState(saved, '', addressOf('answer', saved));
    await show();
    tell('done', 'Saved. Its link opens this same answer for a colleague. ', button('Copy the link', () => copy(location.href)));
  });
}

/**
 * Says that there is a draft, as the dialog closes.
 * @param {Inquiry} shown
 */
export function showDraft(shown) {
  byId('case-draft').hidden = !shown.work.draft;
  byId('draft-open').onclick = () => editCase(shown);
  byId('draft-discard').onclick = () => {
    shown.work.draft = undefined;
    keep(shown.work);
    showDraft(shown);
  };
}

title.oninput = notes.oninput = keepDraft;
onSubmit(byId('case-form', HTMLFormElement), save);
byId('case-close').onclick = () => dialog.close();
dialog.onclose = () => showDraft(inquiry);
