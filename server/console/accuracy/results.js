/** @file Shows an evaluation's result in words, as charts and as a table. */
import { drawBars, drawCalibration } from '../drawing/charts.js';
import { catalog, isDefaultMethod, methodsOn, methodTitle } from '../shared/catalog.js';
import { byId, make, table } from '../shared/dom.js';
import { folded, notice, worded } from '../shared/notices.js';
import { sorted } from '../shared/warnings.js';
import { counted, listed, number, percent } from '../shared/words.js';

/** With fewer past messages than this, a rate measured on them says little. */
const ENOUGH_HISTORY = 20;
const SIMULATED_SIZE = 10;
const chooser = byId('result-measure', HTMLSelectElement);

/** @type {[Measure | 'confident_errors', string][]} */
const COLUMNS = [
  ['top1', 'First'], ['top3', 'In the first 3'], ['top10', 'In the first 10'], ['coverage', 'On the shortlist'],
  ['confident_errors', 'Sure but wrong'],
];

/**
 * What to test a graph on, unless the user says otherwise.
 * @param {Graph} graph
 * @returns {Evaluation}
 */
export const usualTest = ({ cascades, edges, nodes }) => (cascades >= ENOUGH_HISTORY || !edges
  ? { on: 'history', min_size: 2 } : { on: 'simulated', min_size: Math.max(2, Math.min(SIMULATED_SIZE, Math.floor(nodes / 4))) });

/**
 * The methods that are usually compared, and that this graph has the data for.
 * @param {Graph} graph
 */
export const usualMethods = (graph) => methodsOn(graph).filter(({ compared }) => compared).map(({ name }) => name);

/**
 * Whether the tests were too few for a percentage, which would look surer than it is.
 * @param {number} trials
 */
export const isFew = (trials) => trials < ENOUGH_HISTORY;

/**
 * @param {Estimate} estimate
 * @param {number} trials
 */
export const tally = ({ mean }, trials) => `${number(mean * trials)} of ${number(trials)}`;

/** @param {Estimate} estimate */
export const range = ({ low, high }) =>
  (low === undefined || high === undefined ? '' : ` (${percent(low).replace('%', '')}–${percent(high)})`);

/**
 * Those that answered, best first.
 * @param {Accuracy[]} methods
 */
const inOrder = (methods) => methods.filter((row) => row.top1 && !row.mostly_refused).sort((a, b) => (b.top1?.mean ?? 0) - (a.top1?.mean ?? 0));

/** @param {Accuracy[]} rivals */
export const bestRival = (rivals) => inOrder(rivals).at(0);

/** @param {Accuracy} row */
const titleOf = ({ method }) => (isDefaultMethod(method) ? 'Headwater' : methodTitle(method));

/**
 * Scores that only give an order make no shortlist.
 * @param {Accuracy} row
 * @param {Measure | 'confident_errors'} measure
 */
function estimateOf(row, measure) {
  const hasShortlist = catalog.methods.some(({ name, probabilistic }) => name === row.method && probabilistic);
  return measure === 'coverage' && !hasShortlist ? undefined : row[measure];
}

/** @type {Accuracy[]} */
let methods = [];
/** @type {Accuracy | undefined} */
let main;

export function drawCharts() {
  if (!('d3' in window) || byId('result').hidden) return;
  drawBars(byId('chart', SVGSVGElement), methods.flatMap((row) => {
    const estimate = estimateOf(row, /** @type {Measure} */ (chooser.value));
    return estimate ? [{ label: titleOf(row), estimate, isMain: row === main }] : [];
  }));
  drawCalibration(byId('calibration', SVGSVGElement), main?.calibration ?? []);
}

/** @param {number} trials */
function headline(trials) {
  if (!main?.top1) return 'No message could be tested';
  return isFew(trials) ? `${counted(trials, 'message')} ${trials === 1 ? 'is' : 'are'} too few to tell how often it is right`
    : `${titleOf(main)} named the starter first ${percent(main.top1.mean)} of the time`;
}

/**
 * Each sentence names whose figure it gives.
 * @param {EvaluationResult} result
 */
function summary({ trials, methods: all }) {
  if (!main?.top1) return '';
  const rival = bestRival(methods.filter((row) => row !== main)), refused = all.filter((row) => row.mostly_refused);
  /** @param {Estimate} estimate */
  const rate = (estimate) => (isFew(trials) ? `${tally(estimate, trials)} tests` : `${percent(estimate.mean)} of the tests${range(estimate)}`);
  return [
    `${titleOf(main)} was right in ${rate(main.top1)}${main.confident_errors ? `, and sure but wrong in ${rate(main.confident_errors)}` : ''}.`,
    rival?.top1 && `The best of the others, “${methodTitle(rival.method)}”, was right in ${rate(rival.top1)}.`,
    refused.length && `Left out, having mostly given no answer: ${listed(refused.map(({ method }) => `“${methodTitle(method)}”`))}.`,
  ].filter(Boolean).join(' ');
}

function showCalibration() {
  const bins = main?.calibration ?? [], claimed = main?.top_probability;
  byId('calibration-panel').hidden = !bins.length;
  byId('calibration-summary').textContent = claimed && main?.top1
    ? `On average it gave its first lead ${percent(claimed.mean)}, and was right ${percent(main.top1.mean)} of the time.` : '';
  byId('calibration-table').replaceChildren(table(['It claimed', 'It was right', 'Messages'],
    bins.map((bin) => [percent(bin.claimed), percent(bin.actual), number(bin.trials)])));
}

/**
 * @param {EvaluationResult} result
 * @param {string} conditions
 */
export function showResult(result, conditions) {
  methods = inOrder(result.methods);
  main = methods.find(({ method }) => isDefaultMethod(method)) ?? methods[0];
  const isSimulated = result.on === 'simulated';
  byId('result').hidden = false;
  byId('result-scope').textContent = `${counted(result.trials, isSimulated ? 'simulated message' : 'past message')} ${conditions}`;
  byId('result-headline').textContent = headline(result.trials);
  byId('result-summary').textContent = summary(result);
  byId('result-charts').hidden = isFew(result.trials);
  const { urgent, routine } = sorted(result.warnings);
  const assumed = [
    ...(isSimulated ? [['Simulated messages spread just as the graph says. Real ones do not, and are harder to trace.']] : []),
    [`The shortlist is the fewest leads that should hold the starter ${percent(result.confidence)} of the time, if any lead does.${
      main?.credible_size ? ` On average it had ${number(main.credible_size.mean)}.` : ''}`],
    ['“Sure” is a chance of 90% or more. Whiskers and ranges are 95% confidence intervals.'],
    ...routine,
  ];
  byId('result-notes').replaceChildren(make('p', { className: 'muted' }, ...worded(`${result.told.message} ${result.truth.message}`)),
    ...urgent.map((sentence) => notice('warning', ...sentence)), folded('What this assumes', assumed));
  byId('result-table').replaceChildren(table(['Method', ...COLUMNS.map(([, title]) => title)],
    methods.map((row) => [titleOf(row), ...COLUMNS.map(([measure]) => {
      const estimate = estimateOf(row, measure);
      if (estimate && isFew(result.trials)) return tally(estimate, result.trials);
      return estimate ? make('span', {}, percent(estimate.mean), make('small', {}, range(estimate))) : '–';
    })])));
  showCalibration();
  drawCharts();
}

if (!('d3' in window)) {
  byId('bars-panel').replaceChildren(make('p', { className: 'muted' }, 'The charts are unavailable, because this copy of Headwater was built without D3.'));
  byId('calibration', SVGSVGElement).remove();
}
chooser.onchange = drawCharts;
window.addEventListener('resize', drawCharts);
