/** @file The form for a list of sharers, and the example that it can simulate. */
import { take } from '../data/upload.js';
import { call, Failure, graphPath, tolerate } from '../shared/api.js';
import { byId, onSubmit } from '../shared/dom.js';
import { attempt, tell } from '../shared/notices.js';
import { addPage } from '../shared/router.js';
import { recall, remember } from '../shared/session.js';
import { trace, traceList, workOf } from './work.js';

/** A drawing of this many sharers is easy to read. */
const EXAMPLE_SIZES = { least: 18, most: 40 };
const MISREAD = ['invalid_time', 'invalid_row', 'ambiguous_columns', 'unknown_column'];
const form = byId('trace-form', HTMLFormElement);
const box = byId('sharers', HTMLTextAreaElement);

/** @type {Graph} */
let graph;

const preview = () => take([new File([box.value], 'Your list')], { kind: 'sharers', home: graph.name });

/**
 * @param {string} lead
 * @param {() => Promise<void>} work
 */
async function run(lead, work) {
  form.ariaBusy = 'true';
  await attempt(lead, work).finally(() => {
    form.ariaBusy = null;
  });
}

async function tryExample() {
  const seed = Math.floor(Math.random() * 2 ** 31);
  /** @param {object} sizes */
  const draw = (sizes) => call('POST', graphPath(graph.name, 'simulate'), { body: JSON.stringify({ seed, ...sizes }) });
  const least = Math.min(EXAMPLE_SIZES.least, Math.ceil(graph.nodes / 4) + 1);
  const { source, active } = await draw({ min_size: least, max_size: EXAMPLE_SIZES.most }).catch(tolerate(422)) ?? await draw({ min_size: 2 });
  active.sort(); // their order would give the source away
  await trace({ ...workOf(graph.name, { request: { active } }), truth: source });
}

/** @param {() => void} action */
const withList = (action) => () => {
  if (box.value.trim()) {
    action();
    return;
  }
  tell('error', 'List the accounts that shared the message.');
  box.focus();
};

/** A list that cannot be read as it stands goes to the page that has the choices for reading it. */
async function tracePasted() {
  try {
    await traceList(graph.name, box.value, new URLSearchParams());
  } catch (error) {
    if (!(error instanceof Failure && MISREAD.includes(error.code))) throw error;
    preview();
  }
}

onSubmit(form, withList(() => run('The message could not be traced.', tracePasted)));
byId('trace-example').onclick = () => run('No example could be made.', tryExample);
byId('trace-preview').onclick = withList(preview);
box.oninput = () => remember('sharers', box.value);
box.addEventListener('keydown', (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit();
});
box.value = recall('sharers') ?? '';

addPage('trace', {
  title: 'Trace a list',
  tab: 'trace',
  open(visit) {
    ({ graph } = visit);
    byId('example').hidden = !graph.edges;
  },
});
