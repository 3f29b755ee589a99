/**
 * @file Takes any files, and does what the kind of each calls for: imports it, traces it or reopens it.
 * Files wait in line, and one leaves the line only when it is done or the user skips it.
 */
import { readCase } from '../answer/exports.js';
import { reopen, traceList } from '../answer/work.js';
import { Failure, graphPath } from '../shared/api.js';
import { catalog, graphNamed, refresh } from '../shared/catalog.js';
import { button, byId, joined, make, onSubmit, quoted } from '../shared/dom.js';
import { onChoose, onDrop } from '../shared/files.js';
import { write } from '../shared/jobs.js';
import { attempt, confirmed, tellAll } from '../shared/notices.js';
import { addPage, address, go, homeOf, show } from '../shared/router.js';
import { counted, slug } from '../shared/words.js';
import { outcomeOf } from './outcome.js';
import { choose, queryFor } from './pickers.js';
import { previewOf, showPreview } from './preview.js';

const form = byId('file-form', HTMLFormElement);
const target = byId('file-graph', HTMLSelectElement);
const nameField = byId('file-graph-name', HTMLInputElement);
const platformField = byId('file-platform', HTMLInputElement);
const submit = byId('file-run', HTMLButtonElement);
const outcomes = byId('file-outcomes');

/** @type {Record<FileKind, string>} */
const ACTIONS = { posts: 'Import posts', edges: 'Add follows', cascades: 'Add messages', sharers: 'Trace' };
/** Real files go into these graphs only if the user says so. */
const MADE_UP = ['sample', 'demo'];

/**
 * @typedef {object} Upload
 * @property {File} file
 * @property {Map<string, string>} chosen what the pickers say
 * @property {number} asked how many previews were asked for, so that only the last is shown
 * @property {Preview} [preview]
 * @property {string} [home] the graph that it belongs in, whichever is open
 * @property {boolean} [accepted] the daemon has all of it
 */

/** @type {Upload[]} The first is the one in the form. */
const line = [];
/** The graph that is open, and the one that the user asked to add to. */
let current = '', into = '';

/**
 * A name for a new graph, from a file's.
 * @param {string} fileName
 */
function freeName(fileName) {
  const stem = slug(fileName.replace(/(\.\w+)?(\.gz|\.zip)?$/, '')).slice(0, 120) || 'graph';
  let name = stem;
  for (let copy = 2; graphNamed(name); copy++) name = `${stem}-${copy}`;
  return name;
}

function showForm() {
  const [upload, ...others] = line, preview = upload?.preview, names = () => joined(line.map(({ file }) => quoted(file.name)), ', ');
  form.hidden = byId('waiting').hidden = !upload;
  byId('add-drop').hidden = Boolean(upload);
  byId('waiting-files').replaceChildren(`${line.length === 1 ? 'A file is' : 'Files are'} waiting to be added: `, ...names());
  byId('file-line').replaceChildren(...others.map((other) => make('li', {}, make('span', { className: 'grow' }, 'Next: ', quoted(other.file.name)),
    button('Skip', () => skip(other)))));
  if (!upload) return;
  byId('file-name').replaceChildren(quoted(upload.file.name));
  byId('file-reading').hidden = !preview;
  const lacksGraph = Boolean(preview) && !target.options.length;
  byId('file-needs-graph').hidden = !lacksGraph;
  byId('file-target').hidden = lacksGraph;
  nameField.disabled = byId('file-graph-name-label').hidden = !preview || lacksGraph || target.value !== '';
  platformField.disabled = byId('file-platform-label').hidden = preview?.kind !== 'posts' || preview.format !== 'generic';
  submit.textContent = preview ? ACTIONS[preview.kind] : 'Read it again';
  submit.disabled = lacksGraph || Boolean(preview?.error);
}

/**
 * Posts and follows can begin a graph. The other kinds need one.
 * @param {Upload} upload
 */
function offerGraphs({ file, preview, home }) {
  const canBegin = preview?.kind === 'posts' || preview?.kind === 'edges';
  const usual = home ?? (into || (canBegin && MADE_UP.includes(current) ? '' : current));
  target.replaceChildren(...(canBegin ? [new Option('A new graph', '')] : []),
    ...catalog.graphs.map(({ name }) => new Option(name, name, false, name === usual)));
  nameField.value = freeName(file.name);
}

/** @param {Upload} upload */
async function look(upload) {
  const { file, chosen, preview: before } = upload, turn = ++upload.asked;
  const kind = /** @type {FileKind | undefined} */ (chosen.get('kind') ?? before?.kind);
  const query = queryFor(chosen, kind);
  if (kind) query.set('kind', kind);
  form.ariaBusy = 'true';
  const preview = await previewOf(file, query).finally(() => {
    form.ariaBusy = null;
  });
  if (upload !== line[0] || turn !== upload.asked) return;
  upload.preview = preview;
  if (preview.kind !== before?.kind) offerGraphs(upload);
  showPreview(preview, chosen);
  showForm();
}

/** Reads the first file in line, unless that is done. */
async function begin() {
  const [upload] = line;
  showForm();
  if (!upload || upload.preview) return;
  byId('more-choices', HTMLDetailsElement).open = false;
  byId('file-format').textContent = platformField.value = '';
  await attempt('The file could not be read.', async () => {
    const saved = await readCase(upload.file);
    if (saved) {
      await reopen(saved, current);
      leave(upload);
      return;
    }
    await look(upload);
    byId('file-name').focus({ preventScroll: true });
  });
}

/** @param {Upload} upload */
function leave(upload) {
  if (line.includes(upload)) line.splice(line.indexOf(upload), 1);
  showForm();
}

/** @param {Upload} upload */
function skip(upload) {
  leave(upload);
  if (line.length) begin();
  else byId('file').focus();
}

/**
 * @param {File[]} files
 * @param {{kind?: FileKind, home?: string}} [known] what they are and where they belong
 */
export function take(files, { kind, home } = {}) {
  const wasEmpty = !line.length;
  line.push(...files.map((file) => ({ file, chosen: new Map(kind ? [['kind', kind]] : []), asked: 0, home })));
  showForm();
  if (byId('add-page').hidden) go(address('add'));
  else if (wasEmpty) begin();
}

/**
 * Whether to go on with a file that may take the place of what the graph holds.
 * @param {FileKind} kind
 * @param {Graph} [graph]
 */
async function mayReplace(kind, graph) {
  if (kind === 'edges' && graph?.edges) {
    return confirmed('Replace', `the follows of ${graph.name}`,
      `Its ${counted(graph.edges, 'follow')} will be replaced by this file’s. Its posts and saved cases are kept.`);
  }
  return kind !== 'cascades' || !graph?.cascades || confirmed('Add', `these messages to ${graph.name}`,
    'Each takes the place of any message with the same id, and this cannot be undone. To add sharers to those that are there, cancel and say that the file holds posts.');
}

/**
 * @param {Upload} upload
 * @param {FileKind} kind
 * @param {URLSearchParams} query
 */
async function store(upload, kind, query) {
  const { file } = upload, name = target.value || nameField.value;
  await refresh();
  const existing = graphNamed(name);
  if (existing && !target.value) {
    offerGraphs(upload);
    throw new Failure({ status: 412, code: 'name_taken', detail: `There is a graph called ${name} already. Pick it from the list, or type another name.` });
  }
  if (!await mayReplace(kind, existing)) return;
  if (kind === 'posts') query.set('file', file.name);
  if (!platformField.disabled && platformField.value) query.set('platform', platformField.value.toLowerCase());
  const change = { graph: name, kind, file: file.name }, path = kind === 'edges' ? graphPath(name) : graphPath(name, kind);
  /** @type {Graph} */
  const graph = await write(kind === 'edges' ? 'PUT' : 'POST', `${path}?${query}`, change, {
    body: file,
    headers: existing ? undefined : { 'If-None-Match': '*' },
    onAccepted() {
      upload.accepted = true;
    },
  }).finally(() => {
    upload.accepted = false;
  });
  outcomes.append(...await outcomeOf(change, graph));
  leave(upload);
  // A user who went elsewhere meanwhile is left there.
  if (!byId('add-page').hidden) await go(line.length ? address('add', { graph: name }) : address(homeOf(graph), { graph: name }));
  else if (!byId('data-page').hidden) await show();
  if (byId('add-page').hidden) tellAll([...outcomes.children]);
}

async function send() {
  const [upload] = line, kind = upload.preview?.kind;
  if (!kind) {
    await begin();
    return;
  }
  const query = queryFor(upload.chosen, kind);
  form.inert = true;
  try {
    if (kind !== 'sharers') await attempt('The file was not added.', () => store(upload, kind, query));
    else if (await attempt('The message could not be traced.', () => traceList(target.value, upload.file, query))) leave(upload);
  } finally {
    form.inert = false;
  }
}

const trySample = () => attempt('The sample could not be opened.', async () => {
  const reply = await fetch('console/sample-posts.csv');
  take([new File([await reply.blob()], 'sample.csv')], { home: 'sample' });
});

form.addEventListener('change', (event) => {
  const [upload] = line, changed = /** @type {HTMLInputElement | HTMLSelectElement} */ (event.target);
  if (byId('file-target').contains(changed)) {
    showForm();
    return;
  }
  choose(upload.chosen, changed);
  attempt('The file could not be read.', () => look(upload));
});
onSubmit(form, send);
onDrop(take);
for (const id of ['file', 'claim-file', 'sharers-file']) onChoose(byId(id, HTMLInputElement), take);
byId('try-sample').onclick = trySample;
byId('file-skip').onclick = () => skip(line[0]);
// A page cannot keep a file through a reload, so the browser asks first.
window.addEventListener('beforeunload', (event) => {
  if (line.some(({ accepted }) => !accepted)) event.preventDefault();
});

addPage('add', {
  title: 'Add data',
  tab: 'data',
  standsAlone: true,
  open({ graph, params }) {
    const before = into || current;
    into = params.get('into') ?? '';
    current = graph?.name ?? '';
    if (byId('add-page').hidden) outcomes.replaceChildren();
    if (line[0]?.preview && !form.inert && (into || current) !== before) offerGraphs(line[0]);
  },
  shown: begin,
});
