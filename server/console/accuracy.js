/** @file The form that runs an evaluation, and follows its job. */
import { call, Failure, graphPath } from './api.js';
import { bindChooser, catalog, onCatalog } from './catalog.js';
import { byId, filledFields, make, onSubmit } from './dom.js';
import { attempt, notice, withProgress } from './notices.js';
import { showReport } from './report.js';
import { METHODS, percent } from './words.js';

const USUAL = ['auto', 'jordan', 'rumor-centrality', 'max-out-degree', 'random'];
const POLL_MS = 200;
const form = byId('accuracy-form', HTMLFormElement);
const notices = byId('accuracy-notices');
const progress = byId('accuracy-progress');

function settings() {
  const { on, trials, min_size: least, sharers, edges } = Object.fromEntries(filledFields(form));
  return {
    on,
    trials: Number(trials),
    min_size: Number(least),
    methods: new FormData(form).getAll('method'),
    completeness: sharers || edges ? { sharers: Number(sharers ?? 1), edges: Number(edges ?? 1) } : undefined,
  };
}

/**
 * The job, once it has ended.
 * @param {string} name
 * @param {object} request
 */
const evaluate = (name, request) => withProgress(progress, async (show, signal) => {
  show('Starting…');
  /** @type {Job} */
  let job = await call('POST', graphPath(name, '/evaluate'), { body: JSON.stringify(request) });
  while (job.state === 'queued' || job.state === 'running') {
    show(job.state === 'queued' ? 'Waiting for its turn…' : `Tracing messages: ${percent(job.progress)}`, job.progress);
    await new Promise((resolve) => {
      setTimeout(resolve, POLL_MS);
    });
    job = await call(signal.aborted ? 'DELETE' : 'GET', `v1/jobs/${encodeURIComponent(job.id)}`);
  }
  return job;
});

async function measure() {
  const graph = catalog.current, request = settings();
  if (!graph || !progress.hidden) return;
  if (!request.methods.length) {
    notices.replaceChildren(notice('error', 'Tick at least one method to compare.'));
    return;
  }
  byId('accuracy-empty').hidden = byId('report').hidden = true;
  await attempt(notices, 'Nothing was measured.', async () => {
    const { result, error } = await evaluate(graph.name, request);
    if (error) throw new Failure(error);
    if (result) showReport(graph.name, result, request.completeness);
    else notices.replaceChildren(notice('warning', 'The measurement was cancelled.'));
  });
}

export function startAccuracy() {
  bindChooser(byId('accuracy-graph', HTMLSelectElement));
  for (const [value, label] of Object.entries(METHODS)) {
    const box = make('input', { type: 'checkbox', name: 'method', value, checked: USUAL.includes(value) });
    byId('accuracy-methods').append(make('label', {}, box, label));
  }
  onCatalog(() => {
    const on = byId('accuracy-on', HTMLSelectElement);
    on.options[1].disabled = !catalog.current?.cascades;
    if (on.options[1].disabled) on.selectedIndex = 0;
  });
  onSubmit(form, measure);
}
