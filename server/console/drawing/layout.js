/** @file Places the spread tree: across or downwards, whichever fits better, or in rings if it is large. */
import { isLinked } from '../answer/accounts.js';
import { widestName } from './labels.js';

/** The height that an account needs. */
const ROW = 26;
const MOST_LEAVES = 36, MOST_STRETCH = 2.6;

/** @typedef {d3.HierarchyPointNode<Account>} Branch */
/** @typedef {{width: number, height: number}} Room */

/**
 * @param {Branch} root
 * @param {Room} room
 * @param {number} column the width that an account needs
 * @returns {Spot[]}
 */
function inRanks(root, room, column) {
  const branches = root.descendants();
  const [first = 0, last = 0] = d3.extent(branches, ({ x }) => x);
  /**
   * @param {number} columns
   * @param {number} rows
   */
  const fitting = (columns, rows) => {
    const wide = room.width / (columns * column), tall = room.height / (rows * ROW);
    const scale = Math.min(wide, tall, 1);
    // Whichever way has room to spare is stretched into it.
    return { scale, x: column * Math.min(wide / scale, 1.6), y: ROW * Math.min(tall / scale, MOST_STRETCH / Math.sqrt(scale)) };
  };
  // The first candidate has the largest dot, so the first step is longer.
  const rankOf = (/** @type {number} */ depth) => depth + 0.6 * Math.min(depth, 1);
  const across = fitting(rankOf(root.height), last - first), down = fitting(last - first, rankOf(root.height));
  const isDown = down.scale > 1.15 * across.scale;
  /**
   * @param {number} depth
   * @param {number} place
   */
  const point = (depth, place) => (isDown
    ? [place * down.x, rankOf(depth) * down.y] : [rankOf(depth) * across.x, place * across.y]);
  return branches.map(({ data, x: place, depth, parent }) => {
    const [x, y] = point(depth, place);
    const link = parent
      ? `M${point(depth - 1, parent.x)}C${point(depth - 0.5, parent.x)} ${point(depth - 0.5, place)} ${x},${y}` : '';
    return { account: data, x, y, link, labelLeft: false, labelAbove: data.children.length > 0 && !isDown };
  });
}

/**
 * @param {Branch} root
 * @param {number} leaves
 * @param {number} column
 * @returns {Spot[]}
 */
function inRings(root, leaves, column) {
  // Each leaf has an equal angle, so a branch's share of the circle shows its share of the spread.
  const branches = root.descendants();
  let next = 0;
  root.eachAfter((branch) => {
    const { children } = branch;
    branch.x = children ? (children[0].x + children[children.length - 1].x) / 2 : 2 * Math.PI * next++ / leaves;
  });
  // Rings are spaced by how many accounts they hold, so that one long chain does not squeeze the rest.
  const crowd = new Array(root.height + 1).fill(0);
  for (const { depth } of branches) crowd[depth]++;
  const steps = crowd.map((count, depth) => (depth ? Math.sqrt(count) + 2 : 0));
  const unit = Math.max(leaves * ROW / 3 / d3.sum(steps), column / (d3.max(steps) ?? 1));
  const curve = d3.lineRadial().curve(d3.curveBasis);
  let reach = 0;
  const radius = steps.map((step) => (reach += Math.max(step * unit, step && 2 * ROW)));
  return branches.map(({ data, x: angle, depth, parent }) => {
    const [x, y] = d3.pointRadial(angle, radius[depth]);
    let link = '';
    if (parent) {
      // It bends with the rings, since a straight way round would cross other branches.
      const from = parent.depth ? parent.x : angle, bends = 2 + Math.ceil(5 * Math.abs(angle - from));
      const turn = d3.interpolateNumber(from, angle), out = d3.interpolateNumber(radius[depth - 1], radius[depth]);
      link = curve(d3.range(bends + 2).map((i) =>
        [turn(Math.min(1, Math.max(0, (i - 1) / (bends - 1)))), out(i / (bends + 1))])) ?? '';
    }
    return { account: data, x, y, link, labelLeft: x < 0, labelAbove: !parent };
  });
}

/**
 * @param {Account[]} accounts
 * @param {Room} room the shape to aim at
 * @param {(account: Account) => boolean} [isKept] which must hold for the parent of any account that it holds for
 * @returns {Layout} with the spots in the order of the accounts, leaving out those that are joined to nobody
 */
export function layOut(accounts, room, isKept = isLinked) {
  const roots = accounts.filter((account) => !account.parent && isKept(account));
  // Several trees hang from a stand-in, which is not drawn.
  const top = roots.length === 1 ? roots[0] : { ...roots[0], children: roots };
  const tidy = /** @type {d3.TreeLayout<Account>} */ (d3.tree()).nodeSize([1, 1])
    .separation((a, b) => (a.parent === b.parent ? 1 : 1.2));
  const root = tidy(d3.hierarchy(top, ({ children }) => children.filter(isKept)));
  const leaves = root.leaves().length, column = Math.max(80, widestName(accounts) + 30);
  const placed = new Map((leaves > MOST_LEAVES ? inRings(root, leaves, column) : inRanks(root, room, column))
    .map((spot) => [spot.account, spot]));
  const spots = accounts.flatMap((account) => placed.get(account) ?? []);
  const [left = 0, right = 0] = d3.extent(spots, ({ x }) => x);
  const [least = 0, most = 0] = d3.extent(spots, ({ y }) => y);
  return { spots, left, top: least, width: right - left, height: most - least };
}
