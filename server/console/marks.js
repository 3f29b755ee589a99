/** @file How accounts, links and names look, on the page and in the saved picture alike. */

/** @typedef {d3.Selection<any, any, any, any>} Drawing */

/**
 * Each colour falls back on its light value, for a picture that has left the page's style sheet.
 * @param {'paper' | 'ink' | 'muted' | 'accent' | 'account' | 'link' | 'inferred' | 'origin' | 'good'} name
 */
export const colour = (name) => `var(--${name}, ${{
  paper: '#fff', ink: '#17252a', muted: '#58676c', accent: '#0b6b7a', account: '#7d8f94',
  link: '#b3c0c3', inferred: '#b25c05', origin: '#8246af', good: '#1c7140',
}[name]})`;

/** @typedef {Partial<Account>} Look */

/** @param {Look} account */
export const radiusOf = ({ score = 0 }) => 4 + 9 * Math.sqrt(score);

/** @param {Look} account */
function hue({ origin, inferred, shortlisted }) {
  if (origin) return colour('origin');
  if (inferred) return colour('inferred');
  return colour(shortlisted ? 'accent' : 'account');
}

/**
 * Kinds differ in shape as well as colour: origins are diamonds, and inferred accounts hollow.
 * @param {Drawing} group
 * @param {Look} account
 */
export function drawAccount(group, account) {
  const radius = radiusOf(account), tip = 1.4 * radius;
  if (account.truth) {
    group.append('circle').attr('r', radius + 4)
      .style('fill', colour('paper')).style('stroke', colour('good')).style('stroke-width', 2);
  }
  const shape = account.origin
    ? group.append('path').attr('d', `M0,${-tip}L${tip},0L0,${tip}L${-tip},0Z`)
    : group.append('circle').attr('r', radius);
  shape.style('fill', account.inferred ? colour('paper') : hue(account))
    .style('stroke', account.inferred ? hue(account) : colour('paper'))
    .style('stroke-width', account.inferred ? 1.8 : 1);
}

/**
 * @param {Drawing} group
 * @param {string} path
 * @param {boolean} inferred
 */
function drawLinks(group, path, inferred) {
  return group.append('path').attr('class', inferred ? 'inferred links' : 'known links').attr('d', path)
    .attr('vector-effect', 'non-scaling-stroke').style('fill', 'none')
    .style('stroke', colour(inferred ? 'inferred' : 'link'))
    .style('stroke-dasharray', inferred ? '4 3' : 'none').style('stroke-opacity', inferred ? 0.7 : 1);
}

/**
 * Draws all links as two paths, which keeps thousands of them quick to move.
 * @param {Drawing} group
 * @param {Spot[]} spots
 */
export function drawAllLinks(group, spots) {
  for (const inferred of [true, false]) {
    const links = spots.filter(({ account }) => account.parent && account.inferredLink === inferred);
    if (links.length) drawLinks(group, links.map(({ link }) => link).join(''), inferred);
  }
}

/**
 * The legend's entries that this drawing needs.
 * @param {Account[]} accounts
 * @returns {{text: string, draw: (group: Drawing) => void}[]}
 */
export function legendOf(accounts) {
  const drawn = accounts.filter((account) => account.drawn);
  /** @type {[string, (account: Account) => unknown, Look][]} */
  const kinds = [
    ['On the shortlist', (a) => a.shortlisted && !a.inferred && !a.origin, { shortlisted: true, score: 0.02 }],
    [drawn.some((a) => a.shortlisted) ? 'Other sharer' : 'Sharer', (a) => !a.shortlisted && !a.inferred && !a.origin, {}],
    ['Inferred account', (a) => a.inferred, { inferred: true }],
    ['Separate origin', (a) => a.origin, { origin: 1 }],
    ['True source', (a) => a.truth, { truth: true, shortlisted: true }],
    ['Known link', (a) => a.parent && !a.inferredLink, { inferredLink: false }],
    ['Inferred link', (a) => a.inferredLink, { inferredLink: true }],
  ];
  return kinds.filter(([, applies]) => drawn.some(applies)).map(([text, , look]) => ({
    text,
    draw: (group) => (look.inferredLink === undefined
      ? drawAccount(group, look) : drawLinks(group, 'M-9,0H9', look.inferredLink)),
  }));
}
