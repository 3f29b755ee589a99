/** @file The form for a list of sharers, and the example that it can simulate. */
import { call, graphPath, tolerate } from '../shared/api.js';
import { byId, onSubmit } from '../shared/dom.js';
import { attempt, tell } from '../shared/notices.js';
import { addPage } from '../shared/router.js';
import { recall, remember } from '../shared/session.js';
import { trace, traceList, workOf } from './work.js';

/** A drawing of this many sharers is easy to read. */
const EXAMPLE_SIZES = { least: 18, most: 40 };
const form = byId('trace-form', HTMLFormElement);
const box = byId('sharers', HTMLTextAreaElement);

/** @type {Graph} */
let graph;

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

onSubmit(form, () => {
  if (box.value.trim()) {
    run('The message could not be traced.', () => traceList(graph.name, box.value, new URLSearchParams()));
    return;
  }
  tell('error', 'List the accounts that shared the message.');
  box.focus();
});
byId('trace-example').onclick = () => run('No example could be made.', tryExample);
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
