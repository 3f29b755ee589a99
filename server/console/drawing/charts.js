/** @file The charts of an evaluation. */
import { counted, percent } from '../shared/words.js';
import { colour } from './marks.js';

const ROW = 48, AXIS = 26, LEFT = 12, RIGHT = 48;

/** @param {import('./marks.js').Drawing} axis */
function asGrid(axis) {
  axis.attr('font-size', 12).attr('font-family', null).select('.domain').remove();
  axis.selectAll('line').style('stroke', colour('rule'));
  axis.selectAll('text').style('fill', colour('muted'));
}

/**
 * A bar for each method's rate, with whiskers for its interval.
 * @param {SVGSVGElement} element
 * @param {{label: string, estimate: Estimate, isMain: boolean}[]} rows
 */
export function drawBars(element, rows) {
  if (!element.clientWidth) return;
  const height = ROW * rows.length;
  const scale = d3.scaleLinear().range([LEFT, element.clientWidth - RIGHT]).clamp(true);
  const x = (/** @type {number} */ share) => scale(share) ?? LEFT;
  const svg = d3.select(element).attr('height', height + AXIS);
  svg.selectAll('*').remove();
  svg.append('g').call(d3.axisBottom(scale).ticks(5, '%').tickSize(height + 6)).call(asGrid);

  rows.forEach(({ label, estimate: { mean, low = mean, high = mean }, isMain }, i) => {
    const row = svg.append('g').attr('class', 'method').attr('transform', `translate(0,${ROW * i + 32})`)
      .style('fill', colour('ink')).style('font-weight', isMain ? 'bold' : 'normal');
    row.append('text').attr('x', LEFT + 4).attr('y', -14).text(label);
    row.append('rect').attr('x', LEFT).attr('y', -8).attr('width', x(mean) - LEFT).attr('height', 16).attr('rx', 2)
      .style('fill', colour(isMain ? 'accent' : 'account')).style('opacity', isMain ? 0.7 : 0.45);
    row.append('path').attr('d', `M${x(low)},-5v10m0,-5H${x(high)}m0,-5v10`)
      .style('stroke', colour('ink')).style('stroke-width', 1.5);
    row.append('text').attr('x', x(high) + 8).attr('y', 4.5).text(percent(mean));
  });
}

/** The square's side and the room around it, in the units of its `viewBox`. */
const SIDE = 250, MARGIN = { left: 62, top: 16, right: 22, bottom: 46 };

/**
 * The chance that was claimed against how often it came true. Honest claims lie on the diagonal.
 * @param {SVGSVGElement} element
 * @param {NonNullable<Accuracy['calibration']>} bins
 */
export function drawCalibration(element, bins) {
  const { left, top, right, bottom } = MARGIN;
  const svg = d3.select(element).attr('viewBox', `${-left} ${-top} ${left + SIDE + right} ${top + SIDE + bottom}`);
  svg.selectAll('*').remove();
  svg.append('g').call(d3.axisBottom(d3.scaleLinear().range([0, SIDE])).ticks(5, '%').tickSize(SIDE).tickPadding(8)).call(asGrid);
  svg.append('g').call(d3.axisLeft(d3.scaleLinear().range([SIDE, 0])).ticks(5, '%').tickSize(-SIDE).tickPadding(8)).call(asGrid);
  svg.append('path').attr('d', `M0,${SIDE}L${SIDE},0`).style('stroke', colour('muted')).style('stroke-dasharray', '4 3');
  const words = svg.append('g').style('fill', colour('muted')).style('text-anchor', 'middle').style('font-size', '12px');
  words.append('text').attr('x', SIDE / 2).attr('y', SIDE + 40).text('The chance that it claimed');
  words.append('text').attr('transform', `translate(-48,${SIDE / 2}) rotate(-90)`).text('How often it was right');
  words.append('text').attr('x', 0.7 * SIDE).attr('y', 0.9 * SIDE + 4).text('too sure');
  words.append('text').attr('x', 0.3 * SIDE).attr('y', 0.1 * SIDE + 4).text('too modest');
  const most = d3.max(bins, ({ trials }) => trials) ?? 1;
  for (const { claimed, actual, trials } of bins) {
    svg.append('circle').attr('cx', SIDE * claimed).attr('cy', SIDE * (1 - actual)).attr('r', 2.5 + 8 * Math.sqrt(trials / most))
      .style('fill', colour('accent')).style('opacity', 0.8)
      .append('title').text(`Claimed ${percent(claimed)}, right ${percent(actual)}, in ${counted(trials, 'message')}`);
  }
}
