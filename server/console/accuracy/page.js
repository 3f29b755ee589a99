/** @file The form that tests Headwater on messages whose starter is known. */
import { catalog } from '../shared/catalog.js';
import { byId, field, make, onSubmit } from '../shared/dom.js';
import { evaluate } from '../shared/jobs.js';
import { attempt, tell, withProgress } from '../shared/notices.js';
import { addPage } from '../shared/router.js';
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
const conditionsOf = (name, { source_listed: listed, times, completeness }) => [
  `on ${name}`,
  listed ? 'first post in the data' : 'first post deleted',
  times ? 'with times' : 'without times',
  completeness && `${percent(completeness.sharers ?? 1)} of the sharers and ${percent(completeness.edges ?? 1)} of the follows known`,
].filter(Boolean).join(' · ');

async function measure() {
  const test = settings(), name = graph?.name;
  if (!name || progress.hasChildNodes()) return;
  if (!test.methods?.length) {
    tell('error', 'Tick at least one method to compare.');
    return;
  }
  byId('accuracy-empty').hidden = byId('result').hidden = true;
  byId('accuracy-empty').hidden = await attempt('Nothing was measured.', async () => {
    const result = await withProgress(progress, (show, signal) => evaluate(name, test, show, signal));
    showResult(result, conditionsOf(name, test));
    byId('result-headline').focus();
  });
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
  byId('accuracy-methods').replaceChildren(...catalog.methods.map(({ name, title }) =>
    make('label', {}, make('input', { type: 'checkbox', name: 'method', value: name, checked: usual.includes(name) }), title)));
}

onSubmit(form, measure);
addPage('accuracy', { title: 'Accuracy', tab: 'accuracy', open, shown: drawCharts });
