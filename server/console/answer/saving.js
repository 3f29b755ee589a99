/** @file Saves a case, and changes its title and notes. */
import { call, graphPath } from '../shared/api.js';
import { button, byId, onSubmit } from '../shared/dom.js';
import { attempt, copy, tell } from '../shared/notices.js';
import { show } from '../shared/router.js';
import { labelOf } from './verdict.js';
import { addressOf, keep, requestOf } from './work.js';

const LONGEST_SUGGESTION = 80;
const dialog = byId('case-dialog', HTMLDialogElement);
const title = byId('case-title', HTMLInputElement);
const notes = byId('case-notes', HTMLTextAreaElement);

/** @type {Work} */
let work;

/** What is typed is kept at once, so that a reload or a refusal loses none of it. */
function keepWords() {
  Object.assign(work, { title: title.value, notes: notes.value, edited: true });
  keep(work);
}

/** @param {Finding} finding */
export function editCase(finding) {
  ({ work } = finding);
  title.value = work.title || [...labelOf(finding)].slice(0, LONGEST_SUGGESTION).join('');
  notes.value = work.notes;
  byId('case-save').textContent = work.caseId ? 'Save changes' : 'Save';
  dialog.showModal();
}

async function save() {
  keepWords();
  dialog.close();
  const { graph, caseId } = work, words = { title: work.title, notes: work.notes };
  await attempt('The case was not saved.', async () => {
    /** @type {Case} */
    const { id } = caseId
      ? await call('PATCH', graphPath(graph, 'cases', caseId), { body: JSON.stringify(words) })
      : await call('POST', graphPath(graph, 'cases'), { body: JSON.stringify({ ...words, request: requestOf(work) }) });
    const saved = { ...work, caseId: id, edited: false };
    history.replaceState(saved, '', addressOf('answer', saved));
    await show();
    tell('done', 'Saved. Its link opens this same answer for a colleague. ', button('Copy the link', () => copy(location.href)));
  });
}

title.oninput = notes.oninput = keepWords;
onSubmit(byId('case-form', HTMLFormElement), save);
byId('case-close').onclick = () => {
  dialog.close();
  show();
};
