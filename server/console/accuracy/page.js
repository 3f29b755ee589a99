/** @file The form that tests Headwater on messages whose starter is known. */
import { methodsOn } from '../shared/catalog.js';
import { byId, field, make, onSubmit } from '../shared/dom.js';
import { evaluate } from '../shared/jobs.js';
import { attempt, tell, withProgress } from '../shared/notices.js';
import { addPage } from '../shared/router.js';
import { recall, remember } from '../shared/session.js';
import { percent } from '../shared/words.js';
import { drawCharts, showResult, usualMethods, usualTest } from './results.js';

const form = byId('accuracy-form', HTMLFormElement);
const progress = byId('accuracy-progress');

/** @type {Graph | undefined} */
let graph;

/** @returns {Evaluation} */
function settings() {
  const values = new FormData(form);
  const [trials, least, sharers, edges] = ['trials', 'min_size', 'sharers', 'edges'].map((name) => Number(values.get(name)));
  return {
    on: /** @type {Evaluation['on']} */ (values.get('on')),
    source_listed: values.get('source_listed') === 'true',
    told: values.has('told'),
    times: values.has('times'),
    trials,
    min_size: least,
    methods: /** @type {Method['name'][]} */ (values.getAll('method')),
    completeness: sharers || edges ? { sharers: sharers / 100 || 1, edges: edges / 100 || 1 } : undefined,
  };
}

/**
 * @param {string} name
 * @param {Evaluation} test
 */
const conditionsOf = (name, { source_listed: listed, told, times, completeness }) => [
  `on ${name}`,
  `first post ${listed ? 'in the data' : 'deleted'}, ${told ? 'as it is told' : 'which it is not told'}`,
  times ? 'with times' : 'without times',
  completeness && `${percent(completeness.sharers ?? 1)} of the sharers and ${percent(completeness.edges ?? 1)} of the follows known`,
].filter(Boolean).join(' · ');

/**
 * The tab remembers the test until it ends, so that a reload finds it again.
 * @param {Graph} on
 * @param {Evaluation} test
 */
async function measure(on, test) {
  if (progress.hasChildNodes()) return;
  remember('test', { graph: on.name, test });
  byId('accuracy-empty').hidden = byId('result').hidden = true;
  byId('accuracy-empty').hidden = await attempt('Nothing was measured.', async () => {
    const result = await withProgress(progress, (show, signal) => evaluate(on, test, show, signal)).finally(() => remember('test', undefined));
    showResult(result, conditionsOf(on.name, test));
    byId('result-headline').focus();
  });
}

function submit() {
  const test = settings();
  if (!test.methods?.length) tell('error', 'Tick at least one method to compare.');
  else if (graph) measure(graph, test);
}

/** @param {Visit} visit */
function shown(visit) {
  const running = recall('test');
  if (running?.graph === visit.graph.name) measure(visit.graph, running.test);
  drawCharts();
}

/** @param {Visit} visit */
function open(visit) {
  const isSame = visit.graph.name === graph?.name && visit.graph.version === graph.version;
  ({ graph } = visit);
  if (isSame) return;
  const { on, min_size: least } = usualTest(graph), [past, simulated] = byId('accuracy-on', HTMLSelectElement).options;
  past.disabled = !graph.cascades && graph.edges > 0;
  simulated.disabled = !graph.edges;
  field(form, 'on').value = on ?? '';
  field(form, 'min_size').value = String(least);
  byId('result').hidden = true;
  byId('accuracy-empty').hidden = false;
  const usual = usualMethods(graph);
  byId('accuracy-methods').replaceChildren(...methodsOn(graph).map(({ name, title }) =>
    make('label', {}, make('input', { type: 'checkbox', name: 'method', value: name, checked: usual.includes(name) }), title)));
}

onSubmit(form, submit);
addPage('accuracy', { title: 'Accuracy', tab: 'accuracy', open, shown });
