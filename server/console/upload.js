/** @file The form that adds a graph, and the sending of files. */
import { call, graphPath } from './api.js';
import { catalog, choose, refresh } from './catalog.js';
import { byId, filledFields, make, onSubmit } from './dom.js';
import { firstLines, onChoose, onDrop } from './files.js';
import { attempt, confirmed, notice, warningNotices, withProgress } from './notices.js';
import { counted, percent } from './words.js';

const form = byId('upload-form', HTMLFormElement);
const nameField = byId('graph-name', HTMLInputElement);
const notices = byId('graph-notices');
const progress = byId('upload-progress');

/** @type {File | undefined} */
let chosen;
let suggestedName = '';

/**
 * Sends one file at a time, and shows the outcome with the daemon's warnings.
 * @param {File} file
 * @param {{method: string, path: string, headers?: Record<string, string>}} request
 * @param {(graph: Graph) => string} outcome
 */
export async function sendFile(file, { method, path, headers }, outcome) {
  if (!progress.hidden) {
    notices.replaceChildren(notice('warning', 'Wait for this upload to finish, or cancel it.'));
    return;
  }
  await attempt(notices, `${file.name} was not added.`, async () => {
    /** @type {Graph} */
    const graph = await withProgress(progress, (show, signal) => {
      /** @param {number} share */
      const onSent = (share) => (share < 1
        ? show(`Sending ${file.name}: ${percent(share)}`, share) : show(`Reading ${file.name}…`));
      onSent(0);
      return call(method, path, { body: file, headers, signal, onSent });
    });
    await refresh();
    choose(graph.name);
    const next = make('a', { href: '#trace' }, 'Trace a message on it');
    notices.replaceChildren(notice('done', outcome(graph), ' ', next), ...warningNotices(graph.warnings));
    next.focus();
  });
}

/** @param {File} file */
async function take(file) {
  chosen = file;
  byId('graph-file-name').textContent = file.name;
  if (!nameField.value || nameField.value === suggestedName) {
    suggestedName = file.name.replace(/(\.\w+)?(\.gz)?$/, '').normalize('NFD').replace(/\p{M}/gu, '')
      .replace(/[^\w.-]+/g, '-').replace(/^[._-]+|-+$/g, '').slice(0, 128) || 'graph';
    nameField.value = suggestedName;
  }
  const lines = await firstLines(file);
  Object.assign(byId('graph-preview'), { textContent: lines, hidden: !lines });
}

async function upload() {
  if (!chosen) {
    notices.replaceChildren(notice('error', 'Choose a file first.'));
    byId('graph-file').focus();
    return;
  }
  const name = nameField.value;
  await refresh();
  const exists = catalog.graphs?.some((graph) => graph.name === name);
  if (exists && !await confirmed('Replace', name, 'A graph has this name already. Its links will be '
    + 'replaced, and its past cascades kept.')) return;
  await sendFile(chosen, {
    method: 'PUT',
    path: graphPath(name, `?${filledFields(form)}`),
    headers: exists ? {} : { 'If-None-Match': '*' },
  }, (graph) => `${graph.name} is ready, with ${counted(graph.nodes, 'account')} and ${counted(graph.edges, 'link')}.`);
}

export function startUpload() {
  onDrop(form, take);
  onChoose(byId('graph-file', HTMLInputElement), take);
  onSubmit(form, upload);
}
