/** @file Says what an answer means, in words no surer than its evidence. */
import { methodTitle } from '../shared/catalog.js';
import { make, quoted } from '../shared/dom.js';
import { instant, moment, period } from '../shared/times.js';
import { counted, number, percent } from '../shared/words.js';
import { LEAST_LEAD } from './accounts.js';

/** The chances from which the verdict says "very likely" and "probably". The first is the API's bar for a confident error. */
const VERY_LIKELY = 0.9, PROBABLY = 0.6;
/** The API's tolerance for a tie. */
const TIE = 1e-9;

/**
 * How many candidates have this score.
 * @param {Answer} answer
 * @param {number} score
 */
const level = (answer, score) => answer.candidates.filter((other) => Math.abs(other.score - score) <= TIE * score).length;

/**
 * No evidence of this kind is proof, so a chance is never shown as 100%.
 * @param {number} probability
 */
export const chance = (probability) => percent(Math.min(probability, 0.999));

/** @param {number} probability */
const adverb = (probability) => (probability >= VERY_LIKELY ? 'very likely' : 'probably');

/**
 * The second and third leads, so that a phone shows them with the verdict.
 * @param {Answer} answer
 * @returns {Content[]}
 */
function runnersUp({ candidates }) {
  const names = candidates.slice(1, 3).filter(({ probability = 0 }) => probability >= LEAST_LEAD)
    .flatMap(({ node, probability = 0 }, i) => [i ? ' and ' : ' Next: ', quoted(node), ` (${chance(probability)})`]);
  return names.length ? [...names, '.'] : [];
}

/**
 * @param {Answer} answer
 * @returns {{headline: Content[], summary: Content[]}}
 */
export function verdictOf(answer) {
  const { source, starters = [], candidates: [first] } = answer;
  if (!first) {
    return { headline: ['It started with someone who is not in your data'], summary: ['Nothing in the data points to any account.'] };
  }
  const name = () => quoted(first.node), tied = level(answer, first.score), top = first.probability ?? 0;
  if (!source) {
    return {
      headline: tied > 1 ? [`${number(tied)} accounts are level at the top`] : [name(), ' ranks first by this method'],
      summary: [`The method “${methodTitle(answer.method)}” puts the accounts in order. It does not say how likely each is.`],
    };
  }
  if (starters.length > 1) {
    const sure = starters.filter(({ probability }) => probability >= PROBABLY).length > 1;
    return {
      headline: [sure ? 'It probably had several starters' : 'It may have had several starters'],
      summary: [`The best fit has ${number(starters.length)}, marked below. Gaps in the data can look the same, so this does not show that they acted together.`],
    };
  }
  const next = runnersUp(answer);
  const best = tied > 1 ? [`${number(tied)} leads are level, at ${chance(top)} each.`] : ['The best lead is ', name(), `, at ${chance(top)}.`, ...next];
  if (source.unknown > 0.5) {
    return { headline: [`It ${adverb(source.unknown)} started with someone who is not in your data`], summary: best };
  }
  if (tied === 1 && top >= PROBABLY) {
    const unseen = first.observed === false ? ' Its own post is not in your data.' : '';
    return { headline: [name(), ` ${adverb(top)} started it`], summary: [`The chance is ${chance(top)}: a lead, not proof.${unseen}`, ...next] };
  }
  if (1 - source.listed >= PROBABLY) {
    return { headline: [`The first post is ${adverb(1 - source.listed)} missing, and no one account stands out`], summary: best };
  }
  return { headline: ['No one account stands out'], summary: best };
}

/**
 * A bar that divides the whole chance between the kinds of starter, with its key.
 * @param {Answer} answer
 * @returns {Content[]}
 */
export function sourceBar({ source }) {
  if (!source) return [];
  const parts = /** @type {const} */ ([
    ['listed', 'a known sharer'], ['unlisted', 'an account not seen sharing'], ['unknown', 'someone not in your data'],
  ]).filter(([kind]) => source[kind] >= 0.001);
  const bar = make('div', { className: 'source-bar' }, ...parts.map(([kind]) => {
    const part = make('span', { className: kind });
    part.style.flexGrow = String(source[kind]);
    return part;
  }));
  return [bar, make('ul', { className: 'source-key', ariaLabel: 'Who started it' },
    ...parts.map(([kind, words]) => make('li', { className: kind }, make('strong', {}, chance(source[kind])), ` ${words}`)))];
}

/**
 * The times of the first and last share.
 * @param {Account[]} accounts
 */
export function timeSpan(accounts) {
  const times = accounts.flatMap(({ time }) => time ?? []).sort((a, b) => instant(a) - instant(b));
  return { first: times.at(0), last: times.at(-1), count: times.length };
}

/** @param {Finding} finding */
export function scopeOf({ answer, accounts }) {
  const { first, last } = timeSpan(accounts);
  return `${counted(answer.active_count, 'sharer')} · ${period(first, last)}`;
}

/** @param {Finding} finding */
export function labelOf({ message, work: { request: { cascade }, truth } }) {
  if (cascade === undefined) return truth === undefined ? 'A list of sharers' : 'A simulated message';
  return message?.label.trim() && message.label !== message.id ? message.label : `Message ${cascade}`;
}

/**
 * @param {Answer} answer
 * @param {string} source of a simulated message
 * @returns {Content[]}
 */
export function reveal(answer, source) {
  const found = answer.candidates.find(({ node }) => node === source);
  const lead = ['This message was simulated. Its true source is ', make('strong', {}, quoted(source))];
  if (!found) return [...lead, ', which Headwater missed.'];
  const others = level(answer, found.score) - 1;
  const place = found.rank === 1 ? 'first' : `number ${number(found.rank)}`;
  return [...lead, `, which Headwater ranked ${place}${others ? `, level with ${counted(others, 'other')}` : ''}.`];
}

/**
 * Whether and when it shared.
 * @param {Account} account
 */
export function sighting({ listed, time }) {
  if (!listed) return 'Not seen sharing it';
  return time ? `Shared: ${moment(time)}` : 'Shared, time not known';
}

/** @type {Record<LinkKind, string>} */
const HEARD = { recorded: 'It reshared ', follow: 'It follows, and may have seen it from, ', guess: 'At a guess, it saw it from ' };

/**
 * Its place in the drawing.
 * @param {Account} account
 * @returns {Content[]}
 */
export function describe(account) {
  const { id, parent, link, children, drawn } = account;
  return [
    make('strong', {}, quoted(id)), `. ${sighting(account)}. `,
    drawn ? '' : 'This drawing does not pass through it. ',
    ...(parent && link ? [HEARD[link], quoted(parent.id), '. '] : []),
    children.length ? `Here it passes the message to ${counted(children.length, 'account')}.` : '',
  ];
}
