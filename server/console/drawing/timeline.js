/**
 * @file The spread along a time axis. Each account has a row, under the one that it heard from.
 * A crowd has too many rows for that: they go in order of time, and so form the curve of sharers so far.
 */
import { upstream } from '../answer/accounts.js';
import { timeSpan } from '../answer/verdict.js';
import { byId } from '../shared/dom.js';
import { DAY, duration, HOUR, instant, isRelative, MINUTE, moment, SECOND } from '../shared/times.js';
import { counted } from '../shared/words.js';
import { drawLabels, placeLabels, widestName } from './labels.js';
import { colour, drawAccount, drawAllLinks, drawCrowd, drawRoute, radiusOf } from './marks.js';

/** Pixels: the most for a row, above and below the rows, for a tick's words, and for accounts with no time. */
const ROW = 22, TOP = 30, AXIS = 46, TICK = 62, GUTTER = 64;
const HEIGHT = 340;
/** A row of this height has room for a name. The picture grows by up to a half to give every row that. */
const NAMED_ROW = 14, MOST_GROWTH = 1.5;
/** With more accounts than this, the links would merge into a block. */
const CROWD = 300;
/** If half of the shares fall within this part of the axis, its start is stretched. */
const BUNCHED = 0.15;
const ROUND_SPANS = [
  ...[1, 5, 10, 30].map((n) => n * SECOND), ...[1, 5, 10, 30].map((n) => n * MINUTE), ...[1, 3, 6, 12, 24].map((n) => n * HOUR),
  ...[2, 7, 30, 100, 365, 3650].map((n) => n * DAY),
];

/** @typedef {{width: number, height: number}} Room */

/** @param {Account[]} accounts */
export function hasTimeline(accounts) {
  const { first, last } = timeSpan(accounts);
  return first !== undefined && last !== undefined && instant(first) < instant(last);
}

/** @param {Account[]} accounts */
export const isCrowd = (accounts) => accounts.filter(({ drawn }) => drawn).length > CROWD;

/**
 * Time since the first share, as pixels. Most shares tend to come early, and then it is logarithmic.
 * @param {number[]} delays
 * @param {number} left
 * @param {number} right
 */
function timeAxis(delays, left, right) {
  const later = delays.filter((delay) => delay > 0).sort(d3.ascending), span = later[later.length - 1];
  const isStretched = (d3.median(later) ?? 0) < BUNCHED * span;
  const unit = d3.quantile(later, 0.1) ?? span;
  const warp = (/** @type {number} */ delay) => (isStretched ? Math.log1p(delay / unit) : delay);
  const x = (/** @type {number} */ delay) => left + (right - left) * warp(delay) / warp(span);
  const step = ROUND_SPANS.find((round) => x(round) - left >= TICK) ?? span;
  const ticks = [0];
  for (const tick of isStretched ? ROUND_SPANS : d3.range(step, span + 1, step)) {
    if (tick <= span && x(tick) - x(ticks[ticks.length - 1]) >= TICK) ticks.push(tick);
  }
  if (ticks.length === 1) ticks.push(span);
  return { x, ticks, isStretched };
}

/**
 * Each account followed by those that heard from it, earliest first, so that no two links cross.
 * @param {Account[]} drawn
 * @param {(account: Account) => number} delayOf
 */
function inRows(drawn, delayOf) {
  /** @param {Account[]} accounts */
  const latestFirst = (accounts) => [...accounts].sort((a, b) => delayOf(b) - delayOf(a));
  const rows = [], pending = latestFirst(drawn.filter(({ parent }) => !parent));
  while (pending.length) {
    const account = /** @type {Account} */ (pending.pop());
    rows.push(account);
    for (const child of latestFirst(account.children)) pending.push(child);
  }
  return rows;
}

/**
 * @param {import('./marks.js').Drawing} svg
 * @param {ReturnType<typeof timeAxis>} axis
 * @param {string} first the first share's time
 * @param {Room} room
 */
function drawAxis(svg, { x, ticks, isStretched }, first, { width, height }) {
  const axis = svg.append('g').attr('class', 'axis').style('font-size', '11px').style('fill', colour('muted')).style('text-anchor', 'middle');
  for (const tick of ticks) {
    axis.append('path').attr('d', `M${x(tick)},6V${height - AXIS + 10}`).style('stroke', colour('rule'));
    axis.append('text').attr('x', x(tick)).attr('y', height - AXIS + 23).text(tick ? duration(tick) : '0');
  }
  axis.append('text').attr('x', width / 2).attr('y', height - 6)
    .text(`Time after ${isRelative(first) ? 'the first known share' : moment(first)}${isStretched ? ' (the start is stretched)' : ''}`);
  return axis;
}

/**
 * @param {import('./marks.js').Drawing} svg
 * @param {Account[]} accounts
 * @param {Room} room
 * @param {(account: Account) => void} [onPick] without it the picture is for paper, and names only the leads
 */
function draw(svg, accounts, { width, height: usual }, onPick) {
  const drawn = accounts.filter((account) => account.drawn), first = timeSpan(drawn).first ?? '';
  const delays = new Map(drawn.flatMap((account) => (account.time ? [[account, instant(account.time) - instant(first)]] : [])));
  const hasGutter = drawn.some(({ parent, time }) => !parent && !time);
  const axis = timeAxis([...delays.values()], hasGutter ? GUTTER + 16 : 24, width - Math.min(widestName(drawn) + 16, width / 5));
  const byDescent = inRows(drawn, (account) => delays.get(account) ?? -1), crowded = isCrowd(drawn);
  const rows = crowded ? [...drawn].sort((a, b) => (delays.get(b) ?? -1) - (delays.get(a) ?? -1)) : byDescent;
  const rowOf = new Map(rows.map((account, i) => [account, i]));
  const canName = onPick && TOP + NAMED_ROW * rows.length + AXIS <= MOST_GROWTH * usual;
  const row = Math.max(canName ? NAMED_ROW : 0, Math.min(ROW, (usual - TOP - AXIS) / rows.length));
  const height = Math.ceil(TOP + row * rows.length + AXIS);

  /** @type {Map<Account | undefined, Spot>} */
  const placed = new Map();
  for (const account of byDescent) {
    const from = placed.get(account.parent), delay = delays.get(account), i = rowOf.get(account);
    const y = i ? TOP + row * i : TOP - (crowded ? 0 : 8); // the first dot is the largest
    let x = GUTTER / 2;
    if (delay !== undefined) x = axis.x(delay);
    // An account with no time goes just after the one that it heard from, and before those that it told.
    else if (from) x = Math.min(from.x + 8, axis.x(d3.min(account.children, (child) => delays.get(child)) ?? Infinity));
    placed.set(account, { account, x, y, link: from ? `M${from.x},${from.y}V${y}H${x}` : '', labelLeft: false, labelAbove: false });
  }
  const spots = drawn.flatMap((account) => placed.get(account) ?? []);
  const dotted = crowded ? spots.filter(({ account }) => account.lead) : spots;

  svg.attr('viewBox', `0 0 ${width} ${height}`).selectAll('*').remove();
  const ticks = drawAxis(svg, axis, first, { width, height });
  if (hasGutter) ticks.append('text').attr('x', GUTTER / 2).attr('y', height - AXIS + 23).text('no time');
  const links = svg.append('g').style('stroke-width', row > 4 ? 1.3 : 0.7).call(crowded ? drawCrowd : drawAllLinks, spots);
  if (crowded) ticks.append('text').attr('x', axis.x(0) + 6).attr('y', TOP - 10).style('text-anchor', 'start').text(`Sharers so far, rising to ${counted(rows.length, 'account')}`);
  const shrink = Math.max(0.55, Math.min(1, row / 8));
  for (const { account, x, y } of [...dotted].reverse()) {
    const dot = svg.append('g').attr('class', 'account').attr('transform', `translate(${x},${y}) scale(${account.lead ? 1 : shrink})`).call(drawAccount, account);
    if (onPick) dot.on('click', () => onPick(account)).append('title').text(account.id);
  }
  const named = dotted.filter(({ account }) => canName || account.lead || (onPick && account.children.length > 2));
  drawLabels(svg.append('g'), placeLabels(named, ({ x, y }) => [x, y], width, dotted)).on('click', ({ spot }) => onPick?.(spot.account));
  return { links, placed };
}

/**
 * @param {Account[]} accounts
 * @param {Room} room
 */
export function stillTimeline(accounts, room) {
  const svg = d3.create('svg');
  draw(svg, accounts, room);
  return svg.nodes()[0];
}

/** @param {(account: Account) => void} onPick */
export function createTimeline(onPick) {
  const element = byId('timeline', SVGSVGElement), svg = d3.select(element), panel = byId('timeline-panel');
  /** @type {Account[]} */
  let accounts = [];
  /** @type {ReturnType<typeof draw> | undefined} */
  let picture;
  let width = 0;

  function fit() {
    width = panel.clientWidth;
    picture = width && hasTimeline(accounts) ? draw(svg, accounts, { width, height: HEIGHT }, onPick) : undefined;
  }
  new ResizeObserver(() => {
    if (panel.clientWidth !== width) requestAnimationFrame(fit);
  }).observe(panel);

  return {
    /** @param {Account[]} all */
    show(all) {
      accounts = all;
      fit();
    },

    /**
     * Rings an account, and marks the way from the start to it.
     * @param {Account} account
     */
    highlight(account) {
      if (!picture) return;
      const { links, placed } = picture, spot = placed.get(account);
      drawRoute(links, upstream(account).flatMap((step) => placed.get(step) ?? []));
      svg.select('.ring').remove();
      if (spot) svg.append('circle').attr('class', 'ring').attr('cx', spot.x).attr('cy', spot.y).attr('r', radiusOf(account) + 4);
    },
  };
}
