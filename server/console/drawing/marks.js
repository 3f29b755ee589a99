/** @file How accounts and links look, on the page, in the report and in the saved picture alike. */
import { make } from '../shared/dom.js';

/** @typedef {d3.Selection<any, any, any, any>} Drawing */
/** @typedef {Partial<Account>} Look */

const LIGHT = {
  paper: '#fff', ink: '#17252a', muted: '#58676c', rule: '#dde2e1', accent: '#0b6b7a', account: '#7d8f94',
  link: '#b3c0c3', inferred: '#a85400', good: '#1c7140',
};

/**
 * Each colour falls back on its light value, for a picture that has left the page's style sheet.
 * @param {keyof LIGHT} name
 */
export const colour = (name) => `var(--${name}, ${LIGHT[name]})`;

/**
 * The kinds of link differ in dashes or in darkness as well as hue, for print. The surest is drawn last.
 * @type {[LinkKind, string, keyof LIGHT, string][]}
 */
const LINKS = [
  ['guess', 'Guess', 'inferred', '3 3'],
  ['follow', 'Along a follow', 'link', 'none'],
  ['recorded', 'Recorded reshare', 'accent', 'none'],
];

/** @param {Look} account */
export const radiusOf = ({ starter, probability, score = 0 }) => 3.5 + 8 * Math.sqrt(starter ?? probability ?? score);

/**
 * Kinds differ in shape as well as colour: one of several starters is a diamond, and an unlisted account hollow.
 * @param {Drawing} group
 * @param {Look} account
 */
export function drawAccount(group, account) {
  const radius = radiusOf(account), tip = 1.3 * radius;
  if (account.truth) {
    group.append('circle').attr('r', radius + 4)
      .style('fill', colour('paper')).style('stroke', colour('good')).style('stroke-width', 2);
  }
  const shape = account.starter === undefined
    ? group.append('circle').attr('r', radius) : group.append('path').attr('d', `M0,${-tip}L${tip},0L0,${tip}L${-tip},0Z`);
  if (account.listed) shape.style('fill', colour(account.lead ? 'accent' : 'account')).style('stroke', colour('paper')).style('stroke-width', 1);
  else shape.style('fill', colour('paper')).style('stroke', colour('inferred')).style('stroke-width', 2);
}

/**
 * @param {Drawing} group
 * @param {string} path
 * @param {typeof LINKS[number]} style
 */
function drawLinks(group, path, [kind, , hue, dashes]) {
  group.append('path').attr('class', `${kind} links`).attr('d', path).attr('vector-effect', 'non-scaling-stroke')
    .style('fill', 'none').style('stroke', colour(hue)).style('stroke-dasharray', dashes).style('stroke-opacity', kind === 'guess' ? 0.7 : 1);
}

/**
 * Draws the links of each kind as one path, which keeps thousands of them quick to move.
 * @param {Drawing} group
 * @param {Spot[]} spots
 */
export function drawAllLinks(group, spots) {
  for (const style of LINKS) {
    const links = spots.filter(({ account }) => account.link === style[0]);
    if (links.length) drawLinks(group, links.map(({ link }) => link).join(''), style);
  }
}

/**
 * Draws many accounts as one path of small dots.
 * @param {Drawing} group
 * @param {Spot[]} spots
 */
export function drawCrowd(group, spots) {
  group.append('path').attr('class', 'crowd').attr('d', spots.map(({ x, y }) => `M${x.toFixed(1)},${y.toFixed(1)}h0`).join(''))
    .style('stroke', colour('account')).style('stroke-width', 3).style('stroke-linecap', 'round');
}

/**
 * Thickens the links from the start to an account.
 * @param {Drawing} group
 * @param {Spot[]} spots those on the way
 */
export function drawRoute(group, spots) {
  group.select('.route').remove();
  group.append('g').attr('class', 'route').call(drawAllLinks, spots)
    .selectAll('path').style('stroke', colour('ink')).style('stroke-width', 3).style('stroke-opacity', 1);
}

/**
 * The legend's entries that this drawing needs.
 * @param {Account[]} accounts
 * @param {boolean} [hasLinks]
 * @returns {{text: string, draw: (group: Drawing) => void}[]}
 */
export function legendOf(accounts, hasLinks = true) {
  const drawn = accounts.filter((account) => account.drawn);
  /** @type {[string, (account: Account) => unknown, Look][]} */
  const dots = [
    ['Lead', (a) => a.listed && a.lead, { listed: true, lead: true, score: 0.04 }],
    ['Sharer', (a) => a.listed && !a.lead, { listed: true }],
    ['Not seen sharing', (a) => !a.listed, { score: 0.02 }],
    ['One of the starters', (a) => a.starter !== undefined, { listed: true, lead: true, starter: 0.02 }],
    ['True source', (a) => a.truth, { listed: true, lead: true, truth: true }],
  ];
  return [
    ...dots.filter(([, applies]) => drawn.some(applies))
      .map(([text, , look]) => ({ text, draw: (/** @type {Drawing} */ group) => drawAccount(group, look) })),
    ...LINKS.filter(([kind]) => hasLinks && drawn.some(({ link }) => link === kind)).reverse()
      .map((style) => ({ text: style[1], draw: (/** @type {Drawing} */ group) => drawLinks(group, 'M-10,0H10', style) })),
  ];
}

/** @param {Parameters<typeof legendOf>} drawing */
export const legendItems = (...drawing) => legendOf(...drawing).map(({ text, draw }) => {
  const icon = d3.create('svg').attr('viewBox', '-10 -10 20 20').attr('width', 20).attr('height', 20)
    .attr('aria-hidden', 'true').style('stroke-width', 1.6).call(draw);
  return make('li', {}, ...icon.nodes(), text);
});
