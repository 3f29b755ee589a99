/** @file A claim's course on one timeline: where it appeared, who made it big, and what to collect next. */
import { inPageTerms } from '../shared/advice.js';
import { make, quoted } from '../shared/dom.js';
import { worded } from '../shared/notices.js';
import { duration, instant, moment, SECOND, timeOf } from '../shared/times.js';
import { counted, number, platformName } from '../shared/words.js';

/** One reshare does not make a claim big. */
const MOST_AMPLIFIERS = 3, LEAST_RESHARES = 2;

/** @typedef {{kind: 'arrival' | 'amplifier' | 'mark', time?: string, words: Content[]}} Step */

/** @param {string} [id] */
const named = (id) => (id ? make('strong', {}, quoted(id)) : 'someone unknown');

/**
 * @param {Answer} answer
 * @returns {Step[]} in order of time, and those with no time last
 */
function stepsOf({ posts = [], platforms = [], amplifiers = [], spread }) {
  const byKey = new Map(posts.map((post) => [post.key, post]));
  /** @type {Step[]} */
  const steps = platforms.map(({ platform, first_post: key, first_time: time, first_account: account, posts: count, accounts }, i) => {
    const where = platform ? platformName(platform) : 'a file that names no platform';
    const lead = i ? `It reaches ${where}` : `It is first seen${platform ? ` on ${where}` : ''}`;
    return {
      kind: 'arrival',
      time: timeOf(byKey.get(key) ?? { time }),
      words: [`${lead}, from `, named(account), platforms.length > 1 ? `. There it has ${counted(count, 'post')} by ${counted(accounts, 'account')}.` : '.'],
    };
  });
  for (const { account, reshares, followers, time, span } of amplifiers.filter((amplifier) => amplifier.reshares >= LEAST_RESHARES).slice(0, MOST_AMPLIFIERS)) {
    steps.push({
      kind: 'amplifier',
      time: timeOf({ time, span }),
      words: [named(account), `${followers ? `, with ${counted(followers, 'follower')},` : ''} shares it, and gets ${counted(reshares, 'reshare')}.`],
    });
  }
  const { first_time: first, last_time: last, half_within_seconds: half } = spread ?? {};
  // With bare dates, the hour of the halfway mark would be made up.
  if (first && last && half && posts.every((post) => timeOf(post) === post.time)) {
    steps.push({ kind: 'mark', time: new Date(instant(first) + half * SECOND).toISOString(), words: [`Half of the posts are out, after ${duration(half * SECOND)}.`] },
      { kind: 'mark', time: last, words: ['The last post in your data.'] });
  }
  /** @param {Step} step */
  const order = ({ time }) => (time ? instant(time) : Number.MAX_SAFE_INTEGER);
  return steps.sort((a, b) => order(a) - order(b));
}

/**
 * The timeline, or nothing for an answer that is not about a claim.
 * @param {Answer} answer
 * @returns {Content[]}
 */
export function storyOf(answer) {
  const { spread, gaps = [] } = answer;
  /**
   * @param {string} className
   * @param {string} when
   * @param {Content[]} words
   */
  const item = (className, when, words) => make('li', { className }, make('span', { className: 'when' }, when), make('span', {}, ...words));
  const items = [
    ...stepsOf(answer).map(({ kind, time, words }) => item(kind, time ? moment(time) : 'Time not known', words)),
    ...gaps.map(({ message }) => item('gap', 'Collect next', worded(inPageTerms(message)))),
  ];
  if (!items.length) return [];
  const totals = spread?.posts ? `${counted(spread.posts, 'post')} by ${counted(spread.accounts, 'account')}. Reshares: ${
    number(spread.reshares)}. Copies posted as their own: ${number(spread.copies)}.` : '';
  return [totals && make('p', { className: 'muted' }, totals), make('ol', { className: 'story' }, ...items)];
}
