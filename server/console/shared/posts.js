/** @file A post as every page shows it: whole, with who posted it, where and when. */
import { joined, make, muted, outLink, quoted } from './dom.js';
import { address } from './router.js';
import { moment, timeOf } from './times.js';
import { counted, platformName } from './words.js';

/**
 * @param {string} graph
 * @param {string} [id]
 */
export const accountLink = (graph, id) =>
  (id ? make('a', { className: 'who', href: address('account', { graph, id }) }, quoted(id)) : 'Someone unknown');

/** @param {Post} post */
export function whenPosted(post) {
  const time = timeOf(post);
  return time ? moment(time) : 'time not known';
}

/** @param {Post} post */
export const textOf = ({ text, cut, links }) => (text ? `${text}${cut ? '…' : ''}` : links.join('\n'));

/**
 * What sets it apart from a whole post of the account's own.
 * @param {Post} post
 * @returns {Content[]}
 */
export const remarksOn = ({ kind, via, deleted, observed, cut }) => [
  kind === 'original' ? '' : make('span', {}, `a ${kind}`, ...(via ? [' of ', quoted(via)] : [])),
  observed === false ? 'known only from its reshares' : '', deleted ? 'since deleted' : '', cut ? 'only its start was kept' : '',
];

/**
 * @param {string} graph
 * @param {Post} post
 * @param {...Content} actions
 */
export function postView(graph, post, ...actions) {
  const { account, platform, url, reshares } = post;
  const facts = [platformName(platform), whenPosted(post), reshares ? counted(reshares, 'reshare') : '', ...remarksOn(post)];
  const footer = [outLink(url, 'Open the post'), ...actions].filter(Boolean);
  return make('div', { className: 'post' },
    make('p', { className: 'post-head' }, accountLink(graph, account), muted(...joined(facts, ' · '))),
    make('p', { className: 'post-text', dir: 'auto' }, textOf(post)),
    footer.length ? make('p', { className: 'sighting' }, ...footer) : '');
}

/**
 * A link to who first made the claim that a post makes.
 * @param {string} graph
 * @param {Post} post
 * @param {string} [label]
 */
export const claimLink = (graph, { key, text, links }, label = 'Trace its claim') =>
  (text || links.length ? make('a', { href: address('answer', { graph, post: key }) }, label) : '');
