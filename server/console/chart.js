/** @file A bar for each method's rate, with whiskers for its interval. */
import { colour } from './marks.js';
import { percent } from './words.js';

const ROW = 48, AXIS = 26, LEFT = 12, RIGHT = 48;

/**
 * @param {SVGSVGElement} element
 * @param {{label: string, estimate: Estimate, isMain: boolean}[]} rows
 */
export function drawChart(element, rows) {
  if (!element.clientWidth) return;
  const height = ROW * rows.length;
  const scale = d3.scaleLinear().range([LEFT, element.clientWidth - RIGHT]).clamp(true);
  const x = (/** @type {number} */ share) => scale(share) ?? LEFT;
  const svg = d3.select(element).attr('height', height + AXIS);
  svg.selectAll('*').remove();
  const axis = svg.append('g').call(d3.axisBottom(scale).ticks(5, '%').tickSize(height + 6)).attr('font-size', 12);
  axis.select('.domain').remove();
  axis.selectAll('line').style('stroke', 'var(--rule)');
  axis.selectAll('text').style('fill', colour('muted'));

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
