/** @file Takes any file, and does what its kind calls for: imports it, traces it or reopens it. */
import { readCase } from '../answer/exports.js';
import { reopen, traceList } from '../answer/work.js';
import { Failure, graphPath } from '../shared/api.js';
import { catalog, graphNamed, refresh } from '../shared/catalog.js';
import { button, byId, onSubmit, quoted } from '../shared/dom.js';
import { onChoose, onDrop } from '../shared/files.js';
import { write } from '../shared/jobs.js';
import { attempt, confirmed, tell } from '../shared/notices.js';
import { addPage, address, go, homeOf } from '../shared/router.js';
import { counted } from '../shared/words.js';
import { importSize, readingNotes, undoImport } from './outcome.js';
import { queryFor } from './pickers.js';
import { previewOf, showPreview } from './preview.js';

const form = byId('file-form', HTMLFormElement);
const target = byId('file-graph', HTMLSelectElement);
const nameField = byId('file-graph-name', HTMLInputElement);
const submit = byId('file-run', HTMLButtonElement);

/** @type {Record<FileKind, string>} */
const ACTIONS = { posts: 'Import posts', edges: 'Add follows', cascades: 'Add messages', sharers: 'Trace' };

/** @typedef {{file: File, chosen: Map<string, string>, preview?: Preview, asked: number}} Upload */
/** @type {Upload | undefined} */
let upload;
/** The graph that the user asked to add to, and the one that they were last on. */
let into = '', current = '';

/**
 * A name for a new graph, from a file's.
 * @param {string} fileName
 */
function freeName(fileName) {
  const stem = fileName.replace(/(\.\w+)?(\.gz|\.zip)?$/, '').normalize('NFD').replace(/\p{M}/gu, '')
    .replace(/[^\w.-]+/g, '-').replace(/^[._-]+|-+$/g, '').slice(0, 120) || 'graph';
  let name = stem;
  for (let copy = 2; graphNamed(name); copy++) name = `${stem}-${copy}`;
  return name;
}

function showForm() {
  const preview = upload?.preview;
  form.hidden = !preview;
  byId('welcome').hidden = Boolean(preview);
  if (!preview) return;
  const lacksGraph = !target.options.length;
  byId('file-needs-graph').hidden = !lacksGraph;
  byId('file-target').hidden = lacksGraph;
  nameField.disabled = byId('file-graph-name-label').hidden = lacksGraph || target.value !== '';
  submit.textContent = ACTIONS[preview.kind];
  submit.disabled = lacksGraph || Boolean(preview.error);
}

/**
 * Posts and follows can begin a graph. The other kinds need one.
 * @param {FileKind} kind
 */
function offerGraphs(kind) {
  const canBegin = kind === 'posts' || kind === 'edges';
  target.replaceChildren(...(canBegin ? [new Option('A new graph', '')] : []),
    ...catalog.graphs.map(({ name }) => new Option(name, name, false, name === (into || (canBegin ? '' : current)))));
}

/** @param {Upload} mine */
async function look(mine) {
  const { file, chosen, preview: before } = mine, turn = ++mine.asked;
  const kind = /** @type {FileKind | undefined} */ (chosen.get('kind') ?? before?.kind);
  const query = queryFor(chosen, kind);
  if (kind) query.set('kind', kind);
  form.ariaBusy = 'true';
  const preview = await previewOf(file, query).finally(() => {
    form.ariaBusy = null;
  });
  if (upload !== mine || turn !== mine.asked) return;
  mine.preview = preview;
  if (preview.kind !== before?.kind) offerGraphs(preview.kind);
  showPreview(preview, chosen);
  showForm();
}

/** @param {File} file */
async function take(file) {
  if (byId('add-page').hidden) await go(address('add'));
  await attempt('The file could not be read.', async () => {
    const saved = await readCase(file);
    if (saved) {
      await reopen(saved, current);
      return;
    }
    upload = { file, chosen: new Map(), asked: 0 };
    showForm();
    byId('file-name').replaceChildren(quoted(file.name));
    byId('more-choices', HTMLDetailsElement).open = false;
    nameField.value = freeName(file.name);
    await look(upload);
    byId('file-name').focus();
  });
}

/**
 * @param {File} file
 * @param {FileKind} kind
 * @param {URLSearchParams} query
 */
async function store(file, kind, query) {
  const name = target.value || nameField.value;
  await refresh();
  const existing = graphNamed(name);
  if (existing && !target.value) {
    throw new Failure({ status: 412, code: 'precondition_failed', detail: `There is a graph called ${name} already. Pick it from the list, or type another name.` });
  }
  if (kind === 'edges' && existing?.edges && !await confirmed('Replace', `the follows of ${name}`,
    `Its ${counted(existing.edges, 'follow')} will be replaced by this file’s. Its posts and saved cases are kept.`)) return;
  const extras = { body: file, headers: existing ? undefined : { 'If-None-Match': '*' } };
  const graph = kind === 'edges'
    ? await write('PUT', `${graphPath(name)}?${query}`, extras) : await write('POST', `${graphPath(name, kind)}?${query}`, extras);
  upload = undefined;
  await go(address(homeOf(graph), { graph: name }));
  const imported = graph.import;
  let outcome = `${name} now has ${counted(graph.cascades, 'message')}.`;
  if (kind === 'edges') outcome = `${name} is ready, with ${counted(graph.nodes, 'account')} and ${counted(graph.edges, 'follow')}.`;
  else if (imported?.id) outcome = `Imported ${importSize(imported)}.`;
  else if (imported) outcome = `Nothing was new: ${name} has these posts already.`;
  tell('done', outcome, ' ', imported?.id ? button('Undo', () => undoImport(name, imported)) : '', readingNotes(graph.warnings, imported));
}

async function send() {
  if (!upload?.preview) return;
  const { file, chosen, preview: { kind } } = upload, query = queryFor(chosen, kind);
  query.delete('kind');
  form.inert = true;
  try {
    if (kind === 'sharers') await attempt('The message could not be traced.', () => traceList(target.value, file, query));
    else await attempt('The file was not added.', () => store(file, kind, query));
  } finally {
    form.inert = false;
  }
}

const trySample = () => attempt('The sample could not be opened.', async () => {
  const reply = await fetch('console/sample-posts.csv');
  await take(new File([await reply.blob()], 'sample.csv'));
});

function discard() {
  upload = undefined;
  showForm();
}

form.addEventListener('change', ({ target: changed }) => {
  if (changed === target || !(changed instanceof HTMLSelectElement) || !upload) {
    showForm();
    return;
  }
  const mine = upload;
  mine.chosen.set(changed.name, changed.value);
  attempt('The file could not be read.', () => look(mine));
});
onSubmit(form, send);
onDrop(take);
onChoose(byId('file', HTMLInputElement), take);
onChoose(byId('sharers-file', HTMLInputElement), take);
byId('try-sample').onclick = trySample;
byId('file-cancel').onclick = () => {
  discard();
  byId('file').focus();
};

addPage('add', {
  title: 'Add data',
  tab: 'data',
  open({ graph, params }) {
    into = params.get('into') ?? '';
    current = graph?.name ?? '';
    // Entering a key opens the page again, and must not lose the file.
    if (byId('add-page').hidden) discard();
  },
});
