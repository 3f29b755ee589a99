/** @file Names as many accounts as there is room for, the most important first. */
import { shortened } from '../shared/words.js';
import { colour, radiusOf } from './marks.js';

const FONT = '12px system-ui, sans-serif', HEIGHT = 14, LONGEST = 28, CELL = 4, FOREMOST = 4;

/** @typedef {{spot: Spot, text: string, x: number, y: number, bold: boolean}} Label */

const ruler = document.createElement('canvas').getContext('2d');
/** @type {WeakMap<Account, {text: string, width: number}>} */
const measured = new WeakMap();

/** @param {Account} account */
function nameOf(account) {
  let name = measured.get(account);
  if (!name) {
    const text = shortened(account.id, LONGEST);
    if (ruler) ruler.font = `${account.lead ? 'bold ' : ''}${FONT}`;
    name = { text, width: ruler?.measureText(text).width ?? 7 * text.length };
    measured.set(account, name);
  }
  return name;
}

/** @param {Account[]} accounts */
export const widestName = (accounts) => d3.max(accounts, (account) => (account.drawn ? nameOf(account).width : 0)) ?? 0;

/**
 * The cells of a coarse grid that a box touches.
 * @param {number} left
 * @param {number} middle
 * @param {number} width
 * @param {number} height
 */
function cellsOf(left, middle, width, height) {
  const cells = [];
  for (let row = Math.round((middle - height / 2) / CELL); row < Math.round((middle + height / 2) / CELL); row++) {
    for (let column = Math.round(left / CELL); column < Math.round((left + width) / CELL); column++) {
      cells.push(row * 2 ** 20 + column);
    }
  }
  return cells;
}

/**
 * A name never covers another name. It covers another account only if it is among the first few.
 * @param {Spot[]} spots in order of importance
 * @param {(spot: Spot) => [number, number]} place
 * @param {number} room the picture's width
 * @param {Spot[]} [obstacles] all that have a dot, if only some are to be named
 */
export function placeLabels(spots, place, room, obstacles = spots) {
  const named = new Set(), dotted = new Set();
  for (const spot of obstacles) {
    const [x, y] = place(spot), radius = radiusOf(spot.account) + 1;
    for (const cell of cellsOf(x - radius, y, 2 * radius, 2 * radius)) dotted.add(cell);
  }
  /** @type {Label[]} */
  const labels = [];
  spots.forEach((spot, order) => {
    const { account } = spot, { text, width } = nameOf(account), [x, y] = place(spot);
    const gap = radiusOf(account) + (account.truth || account.starter ? 8 : 5);
    const right = [x + gap, y], left = [x - gap - width, y];
    const sides = spot.labelLeft ? [left, right] : [right, left];
    const ends = [[x - width / 2, y - gap - 4], [x - width / 2, y + gap + 4]];
    const options = (spot.labelAbove ? [...ends, ...sides] : [...sides, ...ends])
      .filter(([start]) => start >= 0 && start + width <= room);
    // A name on an unusual side could be taken for a neighbour's.
    if (order >= FOREMOST) options.splice(spot.labelAbove ? 2 : 1);
    /** @param {Set<number>[]} taken */
    const clearOf = (...taken) => options.find(([start, middle]) =>
      !cellsOf(start, middle, width, HEIGHT).some((cell) => taken.some((set) => set.has(cell))));
    const found = clearOf(named, dotted) ?? (order < FOREMOST ? clearOf(named) : undefined);
    if (!found) return;
    for (const cell of cellsOf(found[0] - CELL, found[1], width + 2 * CELL, HEIGHT)) named.add(cell);
    labels.push({ spot, text, x: found[0], y: found[1] + 4, bold: account.lead });
  });
  return labels;
}

/**
 * @param {import('./marks.js').Drawing} group
 * @param {Label[]} labels
 */
export function drawLabels(group, labels) {
  return group.style('font', FONT).style('stroke', colour('paper')).style('stroke-width', 3)
    .style('stroke-linejoin', 'round').style('paint-order', 'stroke')
    .selectAll('text').data(labels).join('text')
    .attr('x', ({ x }) => x).attr('y', ({ y }) => y).text(({ text }) => text)
    .style('font-weight', ({ bold }) => (bold ? 'bold' : 'normal'))
    .style('fill', ({ bold }) => colour(bold ? 'ink' : 'muted'));
}
