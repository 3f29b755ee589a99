/** @file The form that asks who started a message. */
import { showAnswer, startAnswer } from './answer.js';
import { call, Failure, graphPath } from './api.js';
import { bindChooser, catalog } from './catalog.js';
import { byId, filledFields, onSubmit } from './dom.js';
import { onChoose, onDrop } from './files.js';
import { attempt, notice } from './notices.js';
import { METHODS } from './words.js';

const form = byId('trace-form', HTMLFormElement);
const box = byId('sharers', HTMLTextAreaElement);
const notices = byId('trace-notices');

/** @type {File | undefined} It takes the place of the box, and is sent byte for byte. */
let file;
/** @type {{graph: string, sharers: string, source: string} | undefined} */
let example;
let running = new AbortController();

/** @param {File} [chosen] */
function setFile(chosen) {
  file = chosen;
  byId('sharers-name').textContent = file?.name ?? '';
  byId('sharers-chosen').hidden = !file;
  byId('sharers-label').hidden = Boolean(file);
}

/**
 * Runs `work` in place of any that is still running. A failure leaves no stale answer in view.
 * @param {string} lead
 * @param {(graph: Graph, signal: AbortSignal) => Promise<void>} work
 */
async function run(lead, work) {
  const graph = catalog.current;
  if (!graph) return;
  running.abort();
  const { signal } = running = new AbortController();
  byId('trace-output').ariaBusy = 'true';
  try {
    await attempt(notices, lead, () => work(graph, signal));
  } finally {
    if (!signal.aborted) byId('trace-output').ariaBusy = null;
    if (notices.hasChildNodes()) byId('answer').hidden = byId('trace-empty').hidden = true;
  }
}

/**
 * @param {Graph} graph
 * @param {AbortSignal} signal
 */
async function detect(graph, signal) {
  const sharers = file ?? box.value;
  const isExample = example?.graph === graph.name && example.sharers === sharers;
  const query = filledFields(form);
  if (isExample) {
    for (const name of ['column', 'time_column']) query.delete(name);
    if (!box.value.startsWith('[')) query.set('header', 'false');
  }
  query.set('top_k', '0');
  query.set('explain', 'true');
  const path = graphPath(graph.name, `/detect?${query}`);
  const answer = await call('POST', path, { body: sharers, signal });
  showAnswer({ path, sharers }, answer, isExample ? example?.source : undefined);
}

/**
 * A cascade of a size that is easy to read, or of any size if the graph has none such.
 * @param {Graph} graph
 * @param {AbortSignal} signal
 * @returns {Promise<{source: string, active: string[]}>}
 */
async function simulate(graph, signal) {
  const seed = Math.floor(Math.random() * 2 ** 31);
  /** @param {object} sizes */
  const draw = (sizes) =>
    call('POST', graphPath(graph.name, '/simulate'), { body: JSON.stringify({ seed, ...sizes }), signal });
  try {
    return await draw({ min_size: Math.min(18, Math.ceil(graph.nodes / 4) + 1), max_size: 40 });
  } catch (error) {
    if (error instanceof Failure && error.status === 422) return draw({ min_size: 2 });
    throw error;
  }
}

const tryExample = () => run('No example could be made.', async (graph, signal) => {
  const { source, active } = await simulate(graph, signal);
  active.sort(); // their order would give the source away
  // Other ids could be taken for several columns.
  const arePlain = active.every((id) => /^[\w@.-]+$/.test(id));
  box.value = arePlain ? active.join('\n') : JSON.stringify(active, null, 1);
  example = { graph: graph.name, sharers: box.value, source };
  setFile();
  await detect(graph, signal);
});

function trace() {
  if (file || box.value.trim()) {
    run('The message could not be traced.', detect);
    return;
  }
  notices.replaceChildren(notice('error', 'List the accounts that shared the message, or try an example.'));
  box.focus();
}

/** @param {File} chosen */
function traceFile(chosen) {
  setFile(chosen);
  form.requestSubmit();
}

export function startTrace() {
  startAnswer();
  bindChooser(byId('trace-graph', HTMLSelectElement));
  byId('trace-method').append(...Object.entries(METHODS).map(([name, label]) =>
    new Option(name === 'auto' ? 'automatic' : label, name === 'auto' ? '' : name)));
  onSubmit(form, trace);
  onDrop(byId('trace-page'), traceFile);
  onChoose(byId('sharers-file', HTMLInputElement), traceFile);
  byId('trace-example').onclick = tryExample;
  byId('sharers-remove').onclick = () => {
    setFile();
    box.focus();
  };
  box.onkeydown = (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  };
}
