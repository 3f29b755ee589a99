/** @file The posts beside a verdict: those that may make a claim, to tick, and those that came before a message. */
import { button, byId, make, muted } from '../shared/dom.js';
import { claimLink, postView } from '../shared/posts.js';
import { address } from '../shared/router.js';
import { counted, number } from '../shared/words.js';
import { belongs } from './accounts.js';
import { chance } from './verdict.js';

/** Below this chance a post is folded away, unless it is among the best few. */
const UNLIKELY = 0.1, ALWAYS_SHOWN = 5;
const PAGE = 30;
const list = byId('matches');

/** How much of the list is open. A tick keeps that, and another claim starts afresh. */
let view = { claim: '', limit: PAGE, showsAll: false, pinned: new Set() };

/**
 * The claim with one post settled by the user, or left to Headwater again.
 * @param {Claim} claim
 * @param {string} key
 * @param {boolean} [verdict] whether it makes the claim
 * @returns {Claim}
 */
export function withTick(claim, key, verdict) {
  /**
   * @param {string[] | undefined} keys
   * @param {boolean} holds
   */
  const changed = (keys, holds) => {
    const others = [...(keys ?? []).filter((other) => other !== key), ...(holds ? [key] : [])];
    return others.length ? others : undefined;
  };
  return { ...claim, include: changed(claim.include, verdict === true), exclude: changed(claim.exclude, verdict === false) };
}

/**
 * @param {Inquiry} inquiry
 * @param {(key: string, verdict?: boolean) => void} onTick
 */
export function showMatches({ work: { graph, request: { claim } }, answer: { posts = [] } }, onTick) {
  byId('matches-panel').hidden = !claim;
  if (!claim) return;
  const settled = new Set([...claim.include ?? [], ...claim.exclude ?? []]), asked = JSON.stringify([graph, claim.text, claim.url, claim.post]);
  if (view.claim !== asked) view = { claim: asked, limit: PAGE, showsAll: false, pinned: new Set() };
  const best = [...posts].sort((a, b) => (b.match ?? 0) - (a.match ?? 0));
  // A post that has been in view stays there, so that the list does not shift under a tick.
  best.forEach(({ key, match = 0 }, place) => {
    if (place < ALWAYS_SHOWN || match >= UNLIKELY || settled.has(key)) view.pinned.add(key);
  });
  const earliest = posts.find(belongs);

  /** @param {Post} post */
  function row(post) {
    const { key, match = 0, copy_of: original } = post, isSettled = settled.has(key);
    const box = make('input', { type: 'checkbox', name: key, checked: belongs(post), onchange: () => onTick(key, box.checked) });
    const said = belongs(post) ? 'You said that it does.' : 'You said that it does not.';
    return make('li', { className: belongs(post) ? 'match' : 'match apart' }, postView(graph, post),
      make('div', { className: 'tick' },
        make('label', {}, box, 'Makes the claim'),
        muted(isSettled ? said : `${chance(match)} likely, by its words`),
        isSettled ? button('Undo', () => onTick(key)) : '',
        !isSettled && belongs(post) ? button('Confirm', () => onTick(key, true)) : '',
        !isSettled && posts.indexOf(post) < posts.indexOf(earliest ?? post) ? button('Rule out', () => onTick(key, false)) : '',
        post === earliest ? make('span', { className: 'tag' }, 'earliest ticked') : '',
        original ? make('span', { className: 'tag plain' }, 'repeats an earlier post') : ''));
  }

  function render() {
    const likely = posts.filter(({ key }) => view.showsAll || view.pinned.has(key)), shown = likely.slice(0, view.limit);
    const focused = document.activeElement?.closest('.match')?.querySelector('input')?.name;
    list.replaceChildren(...shown.map(row));
    [...list.querySelectorAll('input')].find(({ name }) => name === focused)?.focus({ preventScroll: true });
    const more = byId('matches-more'), later = likely.length - shown.length;
    more.hidden = shown.length === posts.length;
    more.textContent = later ? `Show later posts (${number(later)})` : `Show unlikely matches too (${number(posts.length - likely.length)})`;
    more.onclick = () => {
      view = later ? { ...view, limit: view.limit + PAGE } : { ...view, showsAll: true, limit: view.limit + PAGE };
      render();
    };
  }
  byId('matches-hint').textContent = posts.length
    ? `${counted(posts.filter(belongs).length, 'post')} ticked, oldest first. Read from the top and correct the ticks: the verdict follows them.`
    : 'No post here matches. Press “Reword” to try other words, in the language of the posts.';
  render();
}

/**
 * A message's first post, which leads on to its claim, and the earlier posts that may say the same.
 * @param {Inquiry} inquiry
 */
export function showEarlier({ work: { graph, request }, answer: { earlier = [] }, posts, message }) {
  const first = request.cascade === undefined ? undefined : posts.find(({ kind, text }) => kind !== 'reshare' && text) ?? posts[0];
  const words = message?.label !== message?.id && message?.label.trim(), label = 'Who made this claim first?';
  const onward = (first && claimLink(graph, first, label)) || (words ? make('a', { href: address('answer', { graph, claim: words }) }, label) : '');
  if (onward) onward.className = 'button';
  byId('onward').replaceChildren(onward);
  byId('earlier').hidden = !earlier.length;
  byId('earlier-posts').replaceChildren(...earlier.map((post) =>
    make('li', {}, postView(graph, post, muted(`${chance(post.match ?? 0)} likely to say the same`)))));
  byId('first-post-panel').hidden = !first;
  byId('first-post').replaceChildren(first ? postView(graph, first) : '');
}
