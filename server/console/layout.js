/** @file Places the spread tree: left to right while its names fit, and in rings beyond that. */

const ROW = 24, COLUMN = 130, MOST_ROWS = 36, LEAST_RING = 110;

/** @typedef {d3.HierarchyPointNode<Account>} Branch */

/**
 * @param {Branch} root
 * @returns {Spot[]}
 */
function inColumns(root) {
  return root.descendants().map(({ data, x, depth, parent }) => {
    const across = depth * COLUMN, middle = across - COLUMN / 2;
    const link = parent ? `M${across - COLUMN},${parent.x}C${middle},${parent.x} ${middle},${x} ${across},${x}` : '';
    return { account: data, x: across, y: x, link, labelLeft: !data.parent };
  });
}

/**
 * @param {Branch} root
 * @param {number} leaves
 * @returns {Spot[]}
 */
function inRings(root, leaves) {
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
  const unit = Math.max(leaves * ROW / 2 / d3.sum(steps), LEAST_RING / (d3.max(steps) ?? 1));
  let reach = 0;
  const radius = steps.map((step) => (reach += Math.max(step * unit, step && 2 * ROW)));
  return branches.map(({ data, x: angle, depth, parent }) => {
    const [x, y] = d3.pointRadial(angle, radius[depth]);
    let link = '';
    if (parent) {
      const from = parent.depth ? parent.x : angle, middle = (radius[depth - 1] + radius[depth]) / 2;
      link = `M${d3.pointRadial(from, radius[depth - 1])}C${d3.pointRadial(from, middle)} ${
        d3.pointRadial(angle, middle)} ${x},${y}`;
    }
    return { account: data, x, y, link, labelLeft: x < 0 };
  });
}

/**
 * @param {Account[]} accounts
 * @returns {Layout} with the spots in the order of the accounts
 */
export function layOut(accounts) {
  const roots = accounts.filter(({ drawn, parent }) => drawn && !parent);
  // Several trees hang from a stand-in, which is not drawn.
  const top = roots.length === 1 ? roots[0] : { ...roots[0], children: roots };
  const tidy = /** @type {d3.TreeLayout<Account>} */ (d3.tree()).nodeSize([ROW, COLUMN])
    .separation((a, b) => (a.parent === b.parent ? 1 : 1.3));
  const root = tidy(d3.hierarchy(top));
  const leaves = root.leaves().length;
  const placed = new Map((leaves > MOST_ROWS ? inRings(root, leaves) : inColumns(root))
    .map((spot) => [spot.account, spot]));
  const spots = accounts.flatMap((account) => placed.get(account) ?? []);
  const [left = 0, right = 0] = d3.extent(spots, ({ x }) => x);
  const [least = 0, most = 0] = d3.extent(spots, ({ y }) => y);
  return { spots, left, top: least, width: right - left, height: most - least };
}
