/** @file Still pictures: one for the report, and the tree as an SVG file that stands alone. */
import { isLinked, upstream } from '../answer/accounts.js';
import { assumptionsOf } from '../answer/assumptions.js';
import { labelOf, reveal, verdictOf } from '../answer/verdict.js';
import { make, plain } from '../shared/dom.js';
import { counted, number, shortened } from '../shared/words.js';
import { drawLabels, placeLabels, widestName } from './labels.js';
import { layOut } from './layout.js';
import { colour, drawAccount, drawAllLinks, legendItems, legendOf } from './marks.js';
import { hasTimeline, isCrowd, stillTimeline } from './timeline.js';

const EDGE = 28, LINE = 19, LEAST_WIDTH = 1200, LEGEND_STEP = 145;
/** How many accounts of a tree can be told apart on paper. */
const PRINTED_ACCOUNTS = 120;
const LONGEST_LABEL = 280;

/** @param {Account} account */
const isLead = ({ lead }) => lead;

/**
 * Draws the tree in the middle of a box, shrunk if need be. Names keep their size.
 * @param {import('./marks.js').Drawing} group
 * @param {Layout} layout
 * @param {{width: number, height: number}} box
 * @param {number} margin kept free for names, on the left and on the right
 * @param {(account: Account) => boolean} isNamed
 */
function drawTree(group, { spots, left, top, width, height }, box, margin, isNamed) {
  const scale = Math.min(1, (box.width - 2 * margin) / width, (box.height - 2 * EDGE) / height);
  const view = d3.zoomIdentity.translate(box.width / 2, box.height / 2).scale(scale).translate(-left - width / 2, -top - height / 2);
  /** @param {Spot} spot */
  const place = ({ x, y }) => view.apply([x, y]);
  group.append('g').attr('transform', view.toString()).call(drawAllLinks, spots);
  for (const spot of [...spots].reverse()) {
    const dot = group.append('g').attr('transform', `translate(${place(spot)}) scale(${spot.account.lead ? 1 : Math.max(0.5, Math.sqrt(scale))})`)
      .call(drawAccount, spot.account);
    if (isNamed(spot.account)) dot.append('title').text(spot.account.id);
  }
  drawLabels(group.append('g'), placeLabels(spots.filter(({ account }) => isNamed(account)), place, box.width, spots));
}

/**
 * The accounts that head the largest branches, with the ways to the leads.
 * @param {Account[]} linked
 */
function mainBranches(linked) {
  const order = linked.filter(({ parent }) => !parent), sizes = new Map(linked.map((account) => [account, 1]));
  for (const account of order) for (const child of account.children) order.push(child);
  /** @param {Account} account */
  const sizeOf = (account) => sizes.get(account) ?? 0;
  for (const account of order.reverse()) if (account.parent) sizes.set(account.parent, sizeOf(account.parent) + sizeOf(account));
  const largest = order.sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, PRINTED_ACCOUNTS);
  return new Set([...largest, ...linked.filter(({ lead }) => lead).flatMap(upstream)]);
}

/**
 * The timeline if there are times, or else the tree if there are links, with what it needs to be read. It names only the leads.
 * @param {Account[]} accounts
 * @param {{width: number, height: number}} box
 * @returns {Content[]}
 */
export function reportPicture(accounts, box) {
  const linked = accounts.filter(isLinked), isTimed = hasTimeline(accounts);
  let picture, caption = 'Only the leads are named.';
  if (isTimed) {
    picture = stillTimeline(accounts, box);
  } else {
    if (!linked.length) return [];
    const kept = mainBranches(linked), margin = Math.min(widestName(accounts) + 16, box.width / 5);
    const layout = layOut(accounts, { width: box.width - 2 * margin, height: box.height - 2 * EDGE }, (account) => kept.has(account));
    [picture] = d3.create('svg').attr('viewBox', `0 0 ${box.width} ${box.height}`).call(drawTree, layout, box, margin, isLead).nodes();
    if (kept.size < linked.length) caption += ` Of ${counted(linked.length, 'account')}, it shows the ${number(kept.size)} that head the largest branches.`;
  }
  picture.setAttribute('role', 'img');
  picture.setAttribute('aria-label', 'How the message may have spread');
  return [picture, make('ul', { className: 'legend' }, ...legendItems(accounts, !(isTimed && isCrowd(accounts))), make('li', {}, caption))];
}

/**
 * The whole tree at full size, with its verdict, assumptions and legend.
 * @param {Inquiry} inquiry
 */
export function asSvg(inquiry) {
  const { answer, accounts, work: { truth } } = inquiry;
  const { headline, summary } = verdictOf(answer), { urgent, assumed } = assumptionsOf(inquiry);
  const layout = layOut(accounts, { width: 1400, height: 800 });
  const notes = [
    summary,
    [`About: ${shortened(labelOf(inquiry).replace(/\s+/g, ' '), LONGEST_LABEL)}`],
    [`How it may have spread on the graph ${answer.graph.name}, if the first lead started it. The drawing is not proof.`],
    truth === undefined ? [] : reveal(answer, truth),
    ...urgent,
    assumed.flatMap((sentence) => [...sentence, ' ']),
  ].flatMap((note) => plain(note).match(/\S.{0,139}(?=\s|$)|\S{140}/gu) ?? []);
  const margin = EDGE + 20 + widestName(accounts), legendTop = 2 * EDGE + LINE * (notes.length + 1);
  const box = { width: Math.ceil(Math.max(LEAST_WIDTH, layout.width + 2 * margin)), height: Math.ceil(layout.height + 4 * EDGE) };
  const { width } = box, height = legendTop + box.height;

  const svg = d3.create('svg').attr('viewBox', `0 0 ${width} ${height}`).attr('width', width).attr('height', height)
    .style('font', '13px system-ui, sans-serif').style('fill', colour('muted'));
  svg.append('rect').attr('width', width).attr('height', height).style('fill', colour('paper'));
  svg.append('text').attr('x', EDGE).attr('y', EDGE + 14).style('font', 'bold 22px Georgia, serif')
    .style('fill', colour('ink')).text(plain(headline));
  notes.forEach((note, i) => svg.append('text').attr('x', EDGE).attr('y', 2 * EDGE + 12 + LINE * i).text(note));
  legendOf(accounts).forEach(({ text, draw }, i) => {
    svg.append('g').attr('transform', `translate(${EDGE + 9 + LEGEND_STEP * i},${legendTop})`).call(draw)
      .append('text').attr('x', 14).attr('y', 4).text(text);
  });
  svg.append('g').attr('transform', `translate(0,${legendTop})`).call(drawTree, layout, box, margin, () => true);

  // Drawing programs do not know CSS variables.
  for (const { style } of /** @type {SVGElement[]} */ ([...svg.nodes(), ...svg.selectAll('[style]').nodes()])) {
    style.cssText = style.cssText.replace(/var\(--\w+, (#\w+)\)/g, '$1');
  }
  // XML cannot hold most control characters, even escaped.
  return new XMLSerializer().serializeToString(svg.nodes()[0]).replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}
