/** @file The parts of the report that say what the answer rests on: the posts, their files, and what was checked by hand. */
import { belongs } from '../answer/accounts.js';
import { checkWords } from '../answer/leads.js';
import { chance, timeSpan } from '../answer/verdict.js';
import { call, graphPath, tolerate } from '../shared/api.js';
import { joined, make, outLink, quoted, table } from '../shared/dom.js';
import { bullets } from '../shared/notices.js';
import { remarksOn, textOf, whenPosted } from '../shared/posts.js';
import { isRelative, moment } from '../shared/times.js';
import { counted, platformName, shortened } from '../shared/words.js';

/** So many posts, of so many letters each, keep the table to a page. */
const MOST_POSTS = 6, LONGEST_TEXT = 500;
const SHORT_HASH = 12;

/**
 * The imports that may hold the posts. A saved case has its own.
 * @param {Inquiry} inquiry
 * @param {AbortSignal} signal
 * @returns {Promise<Import[]>}
 */
export async function importsOf({ graph, saved, posts }, signal) {
  if (saved?.evidence || !posts.length) return saved?.evidence?.imports ?? [];
  const imports = [], query = new URLSearchParams({ limit: '1000' });
  for (;;) {
    const page = await call('GET', `${graphPath(graph.name, 'imports')}?${query}`, { signal }).catch(tolerate(503));
    imports.push(...page?.imports ?? []);
    if (!page?.next) return imports;
    query.set('after', page.next);
  }
}

/**
 * The first posts that make the claim, or the message's own after any earlier ones that may say the same.
 * @param {Inquiry} inquiry
 * @returns {{post: Post, remark?: string}[]}
 */
function earliestPosts({ answer, posts }) {
  if (answer.posts) return answer.posts.filter(belongs).map((post) => ({ post }));
  const own = posts.filter(({ kind }) => kind !== 'reshare');
  return [
    ...(answer.earlier ?? []).map((post) => ({ post, remark: `outside this message, and ${chance(post.match ?? 0)} likely to say the same` })),
    ...(own.length ? own : posts).map((post) => ({ post })),
  ];
}

/**
 * @param {Inquiry} inquiry
 * @param {Import[]} imports
 * @returns {Content[]} nothing for a list of sharers, which has no posts
 */
export function postsTable(inquiry, imports) {
  const all = earliestPosts(inquiry), shown = all.slice(0, MOST_POSTS);
  if (!shown.length) return [];
  /** @param {Post} post */
  const filesOf = (post) => imports.filter(({ id }) => post.imports.includes(id ?? ''));
  /** @param {Import} imported */
  const nameOf = ({ file }) => quoted(file ?? 'A file with no name');
  const rows = shown.map(({ post, remark = '' }) => [
    whenPosted(post),
    make('div', {},
      make('p', {}, ...joined([make('strong', {}, quoted(post.account ?? 'Someone unknown')), platformName(post.platform), ...remarksOn(post), remark], ' · ')),
      make('p', { className: 'post-text', dir: 'auto' }, shortened(textOf(post), LONGEST_TEXT)),
      outLink(post.url) || make('small', {}, 'The file gives no address.')),
    make('div', {}, ...filesOf(post).map((imported) => make('p', {}, nameOf(imported), ' ', make('code', {}, imported.sha256?.slice(0, SHORT_HASH) ?? '')))),
  ]);
  const hashed = [...new Set(shown.flatMap(({ post }) => filesOf(post)))].filter(({ sha256 }) => sha256);
  return [
    table(['Time', 'Post', 'File and hash'], rows),
    all.length > shown.length ? make('p', { className: 'muted' }, 'Later posts are left out.') : '',
    ...hashed.map((imported) => make('p', { className: 'hash' }, 'SHA-256 of ', nameOf(imported), ': ', make('code', {}, imported.sha256 ?? ''))),
  ];
}

/** @param {Inquiry} inquiry */
export function checkedList({ work: { checks, request: { claim } }, posts }) {
  /**
   * @param {string[] | undefined} keys
   * @param {string} verdict
   * @returns {Content[][]}
   */
  const ticks = (keys, verdict) => (keys ?? []).map((key) => {
    const post = posts.find((other) => other.key === key);
    return post ? ['The post by ', quoted(post.account ?? 'someone unknown'), ` (${whenPosted(post)}) ${verdict}.`] : [`A post that is no longer listed ${verdict}.`];
  });
  const items = [...ticks(claim?.include, 'makes the claim'), ...ticks(claim?.exclude, 'does not make the claim'), ...checks.map(checkWords)];
  return bullets([
    ...(items.length ? items : [['Nothing.']]),
    ...(claim ? [[`${items.length ? 'The other' : 'The'} posts were matched to the claim by their words alone.`]] : []),
  ]);
}

/**
 * @param {Inquiry} inquiry
 * @returns {{used: Content[][], missing: Content[][]}}
 */
export function dataOf({ answer, graph, basis, accounts }) {
  const { first, last, count: timed } = timeSpan(accounts), sharers = answer.active_count;
  const recorded = accounts.filter(({ via }) => via).length, unlinked = accounts.filter(({ listed, rank, link }) => listed && rank !== 1 && !link).length;
  /** @param {unknown[]} sentences */
  const kept = (sentences) => sentences.flatMap((sentence) => (typeof sentence === 'string' ? [[sentence]] : []));
  return {
    used: kept([
      `${counted(sharers, 'account')} that shared it${first && last && !isRelative(first) ? `, from ${moment(first)} to ${moment(last)}` : ''}.`,
      recorded > 0 && `${counted(recorded, 'reshare')} that name whom they reshared.`,
      basis && basis.edges > 0 && `${counted(basis.edges, 'follow')} among ${counted(basis.nodes, 'account')}.`,
      answer.learned_from && `${counted(answer.learned_from, 'past message')}, to learn who starts and passes on messages.`,
      answer.graph.version !== graph.version && 'The data as it was when the case was saved. It has changed since.',
    ]),
    missing: kept([
      accounts[0]?.rank && !accounts[0].listed && 'Any post of this message by the first lead.',
      timed < sharers && (timed ? `The times of ${counted(sharers - timed, 'share')}.` : 'The times of the shares.'),
      basis && !basis.edges && 'Who follows whom.',
      unlinked > 0 && `How ${counted(unlinked, 'account')} came to see it.`,
      basis && !basis.cascades && 'Past messages on this network.',
      'Shares that were private, deleted or not collected, and any spread on other platforms.',
    ]),
  };
}
