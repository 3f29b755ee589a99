/** @file Shows an evaluation's result in words, as a chart and as a table. */
import { drawChart } from './chart.js';
import { byId, make } from './dom.js';
import { warningNotices } from './notices.js';
import { counted, METHODS, number, percent } from './words.js';

const chart = byId('chart', SVGSVGElement);
const chooser = byId('report-measure', HTMLSelectElement);

/** @type {[Measure, string, (value: number) => string][]} */
const COLUMNS = [
  ['top1', 'First', percent],
  ['top3', 'In the first 3', percent],
  ['top10', 'In the first 10', percent],
  ['coverage', 'On the shortlist', percent],
  ['credible_size', 'Shortlist’s length', number],
];

/** @type {Accuracy[]} */
let methods = [];

function redraw() {
  if (!('d3' in window)) {
    chart.replaceWith(make('p', { className: 'muted' }, 'The chart is unavailable, because this daemon was built without D3.'));
    chooser.parentElement?.remove();
    return;
  }
  drawChart(chart, methods.flatMap((row) => {
    const estimate = row[/** @type {Measure} */ (chooser.value)];
    return estimate ? [{ label: METHODS[row.method], estimate, isMain: row.method === 'auto' }] : [];
  }));
}

/**
 * @param {Estimate | undefined} estimate
 * @param {(value: number) => string} format
 */
function figure(estimate, format) {
  if (!estimate) return make('td', {}, '–');
  const { mean, low, high } = estimate;
  const range = low === undefined || high === undefined ? '' : ` ${format(low).replace('%', '')}–${format(high)}`;
  return make('td', {}, format(mean), make('small', {}, range));
}

function showTable() {
  const headings = ['Method', ...COLUMNS.map(([, title]) => title)];
  byId('report-table').replaceChildren(
    make('thead', {}, make('tr', {}, ...headings.map((title) => make('th', { scope: 'col' }, title)))),
    make('tbody', {}, ...methods.map((row) => make('tr', {},
      make('th', { scope: 'row', title: row.method }, METHODS[row.method]),
      ...COLUMNS.map(([measure, , format]) => figure(row[measure], format))))));
}

/**
 * @param {string} graph
 * @param {Evaluation} report
 * @param {{sharers: number, edges: number}} [known]
 */
export function showReport(graph, report, known) {
  methods = [...report.methods].sort((a, b) => (b.top1?.mean ?? 0) - (a.top1?.mean ?? 0));
  const { method, top1 } = methods.find((row) => row.method === 'auto') ?? methods[0];
  const isSimulated = report.on === 'simulated';
  byId('report').hidden = false;
  byId('report-scope').textContent = `${counted(report.trials, isSimulated ? 'simulated message' : 'past cascade')} on ${graph}${
    known ? `, with ${percent(known.sharers)} of the sharers and ${percent(known.edges)} of the links known` : ''}`;
  byId('report-headline').textContent = top1
    ? `${METHODS[method]} ranked the true source first ${percent(top1.mean)} of the time` : 'No message could be tested';
  byId('report-summary').textContent = `${isSimulated
    ? 'Simulated messages spread just as the graph says. Real ones do not, and are harder to trace. ' : ''
  }The shortlist aims to hold the source ${percent(report.confidence)} of the time.`;
  byId('report-warnings').replaceChildren(...warningNotices(report.warnings));
  showTable();
  chooser.onchange = window.onresize = redraw;
  redraw();
  byId('report-headline').focus();
}
