/** @file The whole spread as an SVG file that stands alone, with its legend and its caveat. */
import { make } from './dom.js';
import { drawLabels, placeLabels, widestName } from './labels.js';
import { layOut } from './layout.js';
import { colour, drawAccount, drawAllLinks, legendOf } from './marks.js';
import { caveatsOf, headline, reveal, summary } from './verdict.js';

const EDGE = 28, LINE = 19, LEAST_WIDTH = 1040;

/** @param {import('./dom.js').Content[]} content */
const plain = (content) => make('p', {}, ...content).textContent;

/**
 * @param {Answer} answer
 * @param {Account[]} accounts
 * @param {string} [truth] the true source, if the message was simulated
 */
export function asSvg(answer, accounts, truth) {
  const layout = layOut(accounts, { width: 1400, height: 800 });
  const notes = [
    `How it may have spread, on the graph ${answer.graph.name}. ${summary(answer)}`,
    truth === undefined ? '' : plain(reveal(answer, truth)),
    ...caveatsOf(answer).map(({ message }) => message),
  ].flatMap((text) => text.match(/\S.{0,129}(?=\s|$)|\S{130}/gu) ?? []);
  const margin = EDGE + 20 + widestName(accounts);
  const legendTop = 2 * EDGE + LINE * (notes.length + 1), top = legendTop + 2 * EDGE;
  const width = Math.ceil(Math.max(LEAST_WIDTH, layout.width + 2 * margin));
  const height = Math.ceil(top + layout.height + 2 * EDGE);
  const shift = d3.zoomIdentity.translate((width - layout.width) / 2 - layout.left, top - layout.top);

  const svg = d3.create('svg').attr('viewBox', `0 0 ${width} ${height}`).attr('width', width).attr('height', height)
    .style('font', '13px system-ui, sans-serif').style('fill', colour('muted'));
  svg.append('rect').attr('width', width).attr('height', height).style('fill', colour('paper'));
  svg.append('text').attr('x', EDGE).attr('y', EDGE + 14).style('font', 'bold 22px Georgia, serif')
    .style('fill', colour('ink')).text(plain(headline(answer)));
  notes.forEach((note, i) => svg.append('text').attr('x', EDGE).attr('y', 2 * EDGE + 12 + LINE * i).text(note));
  legendOf(accounts).forEach(({ text, draw }, i) => {
    svg.append('g').attr('transform', `translate(${EDGE + 9 + 140 * i},${legendTop})`).call(draw)
      .append('text').attr('x', 14).attr('y', 4).text(text);
  });

  const picture = svg.append('g').attr('transform', shift.toString()).call(drawAllLinks, layout.spots);
  for (const { account, x, y } of layout.spots) {
    picture.append('g').attr('transform', `translate(${x},${y})`).call(drawAccount, account)
      .append('title').text(account.id);
  }
  drawLabels(svg.append('g'), placeLabels(layout.spots, ({ x, y }) => shift.apply([x, y]), width));

  // Drawing programs do not know CSS variables.
  for (const { style } of /** @type {SVGElement[]} */ ([...svg.nodes(), ...svg.selectAll('[style]').nodes()])) {
    style.cssText = style.cssText.replace(/var\(--\w+, (#\w+)\)/g, '$1');
  }
  // XML cannot hold most control characters, even escaped.
  return new XMLSerializer().serializeToString(svg.nodes()[0]).replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}
