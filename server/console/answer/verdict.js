/** @file Says what an answer means. The verdict's words are the daemon's `finding`. */
import { methodTitle } from '../shared/catalog.js';
import { joined, make, quoted } from '../shared/dom.js';
import { instant, moment, period } from '../shared/times.js';
import { counted, inPlainTerms, number, percent } from '../shared/words.js';
import { upstream } from './accounts.js';

/** A lead whose chance has moved this far is another verdict. */
const NOTABLE_SHIFT = 0.05;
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

/**
 * The finding's first sentence as the headline, and the rest below it. The accounts that it names are
 * isolated first, since a name may hold a full stop.
 * @param {Finding} finding
 */
function fromFinding({ message, node, if_missing: other }) {
  const names = [node, other?.node].flatMap((name) => name ?? []).sort((a, b) => b.length - a.length)
    .map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  const pieces = names.length ? message.split(new RegExp(`(?<![\\p{L}\\p{N}_])(${names.join('|')})(?![\\p{L}\\p{N}_])`, 'u')) : [message];
  const parts = pieces.map((piece, i) => (i % 2 ? quoted(piece) : inPlainTerms(piece)));
  const at = parts.findIndex((part) => typeof part === 'string' && part.includes('. '));
  if (at < 0) return { headline: parts, summary: [] };
  const [end, ...rest] = String(parts[at]).split('. ');
  return { headline: [...parts.slice(0, at), `${end}.`], summary: [rest.join('. '), ...parts.slice(at + 1)] };
}

/**
 * A named method gives no finding, and neither did the release that saved an old case.
 * @param {Answer} answer
 * @returns {{headline: Content[], summary: Content[]}}
 */
function fromRanking(answer) {
  const [first] = answer.candidates;
  if (!first) return { headline: ['The evidence names nobody.'], summary: [] };
  const tied = level(answer, first.score);
  return {
    headline: tied > 1 ? [`${number(tied)} accounts are level at the top.`] : [quoted(first.node), ' ranks first by this method.'],
    summary: [first.probability === undefined
      ? `The method “${methodTitle(answer.method)}” puts the accounts in order. It does not say how likely each is.`
      : `It gives a chance of ${chance(first.probability)}: a lead, not proof.`],
  };
}

/**
 * @param {Answer} answer
 * @returns {{headline: Content[], summary: Content[]}}
 */
export function verdictOf(answer) {
  const { headline, summary } = answer.finding ? fromFinding(answer.finding) : fromRanking(answer), { starters = [] } = answer;
  const several = ` The best fit has ${number(starters.length)} starters, marked below. Gaps in the data can look the same, so this does not show that they acted together.`;
  return { headline, summary: starters.length > 1 ? [...summary, several] : summary };
}

/**
 * @param {Answer} answer
 * @returns {Gist}
 */
export function gistOf(answer) {
  const { headline, summary } = verdictOf(answer), [first] = answer.candidates;
  const words = [...headline, ' ', ...summary].map((part) => (typeof part === 'string' ? part : part.textContent)).join('').trim();
  return { words, kind: answer.finding?.kind, node: first?.node, probability: first?.probability };
}

/**
 * @param {Gist} before which may be from an old download, and then says less
 * @param {Gist} now
 */
export const differs = (before, now) => before.node !== now.node || (before.kind ?? now.kind) !== now.kind
  || Math.abs((before.probability ?? NaN) - (now.probability ?? NaN)) >= NOTABLE_SHIFT;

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

/** @param {Inquiry} inquiry */
export function scopeOf({ answer, accounts }) {
  const { first, last } = timeSpan(accounts);
  if (!answer.active_count) return 'No post matches';
  return `${counted(answer.active_count, 'sharer')} · ${period(first, last)}`;
}

/**
 * What the answer is about.
 * @param {Inquiry} inquiry
 */
export function labelOf({ answer, posts, work: { request: { cascade, claim }, truth } }) {
  if (claim) return claim.text ?? claim.url ?? (posts.find(({ key }) => key === claim.post)?.text || 'The claim of one post');
  if (cascade === undefined) return truth === undefined ? 'A list of sharers' : 'A simulated message';
  return answer.label?.trim() && answer.label !== String(cascade) ? answer.label : `Message ${cascade}`;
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
 * Its place in the drawing, with its route in words, which can be read however large the drawing is.
 * @param {Account} account
 * @returns {Content[]}
 */
export function describe(account) {
  const { id, parent, link, children, drawn } = account, route = upstream(account).reverse();
  return [
    make('strong', {}, quoted(id)), `. ${sighting(account)}. `,
    drawn ? '' : 'This drawing does not pass through it. ',
    account.listed && !parent && account.rank !== 1 ? 'Nothing shows where it saw the message. ' : '',
    ...(parent && link ? [HEARD[link], quoted(parent.id), '. '] : []),
    children.length ? `Here it passes the message to ${counted(children.length, 'account')}.` : '',
    route.length > 2 ? make('span', { id: 'route' }, 'Its route: ', ...joined(route.map((step) => quoted(step.id)), ' → ')) : '',
  ];
}
