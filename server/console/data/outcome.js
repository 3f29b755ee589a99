/** @file Says what became of a file and what it changed, and undoes an import. */
import { call, graphPath, tolerate } from '../shared/api.js';
import { button, joined, make, quoted } from '../shared/dom.js';
import { resumeWrites, write } from '../shared/jobs.js';
import { attempt, bullets, confirmed, folded, notice, tellAll } from '../shared/notices.js';
import { address, show } from '../shared/router.js';
import { sorted } from '../shared/warnings.js';
import { counted, number } from '../shared/words.js';

/** Checking a case traces it again, so only the newest are checked after each change. */
const CHECKED_CASES = 50;

/** @param {string} format of an export */
export const toolOf = (format) => (format === 'generic' ? '' : `Recognised as ${format}`);

/** @param {Import} imported */
export const importSize = ({ posts, accounts, cascades }) =>
  `${counted(posts, 'post')} by ${counted(accounts, 'account')}, in ${counted(cascades, 'message')}`;

/** @param {Import} [imported] */
export const rowsLeftOut = (imported) => Object.entries(imported?.skipped ?? {}).filter(([, count]) => count)
  .map(([reason, count]) => (reason.startsWith('repl')
    ? `Replies, which can be found but are not shares: ${number(count)}` : `${counted(count, 'row')} left out (${reason.replaceAll('_', ' ')})`));

/**
 * What may have been misread or lost, in the open, and what was merely assumed, as one line that opens.
 * @param {Warning[]} warnings
 * @param {{imported?: Import, isPreview?: boolean}} [file]
 * @returns {Content[]}
 */
export function readingNotes(warnings, { imported, isPreview } = {}) {
  const { urgent, routine } = sorted(warnings, { toPickers: isPreview ? undefined : 'For that choice, drop the file again.' });
  const seen = [...rowsLeftOut(imported).map((words) => [`${words}.`]), ...urgent];
  return [seen.length ? notice('warning', bullets(seen)) : '', folded('Notes on how it was read', routine)];
}

/**
 * The saved cases that the graph would now answer differently, or nothing if there are none.
 * @param {string} graph
 */
async function changedCases(graph) {
  /** @type {{cases: Case[], next: string | null} | undefined} */
  const reply = await call('GET', `${graphPath(graph, 'cases')}?check=true&limit=${CHECKED_CASES}`).catch(tolerate(0, 404, 502, 503, 504));
  const all = make('a', { href: address('cases', { graph }) }, 'Cases');
  if (!reply) return notice('warning', 'The saved cases could not be checked against this change. Look under ', all, '.');
  const links = reply.cases.filter(({ changed }) => changed)
    .map(({ id, title }) => make('a', { href: address('answer', { graph, case: id }) }, quoted(title || 'Untitled case')));
  const said = [
    ...(links.length ? [`Today’s data gives another answer to ${counted(links.length, 'saved case')}: `, ...joined(links, ', '), '. '] : []),
    ...(reply.next ? [`Only the newest ${CHECKED_CASES} cases were checked. Older ones are marked under `, all, '.'] : []),
  ];
  return said.length ? notice('warning', ...said) : '';
}

/**
 * The messages to which an import gave another first account, or nothing if there are none.
 * @param {Graph} reply
 */
function changedSources({ name: graph, import: imported, changed = [] }) {
  const count = imported?.changed_sources;
  if (!count) return '';
  return notice('warning', `${counted(count, 'known message')} now ${count === 1 ? 'has' : 'have'} another first account.`,
    bullets(changed.map(({ cascade, label, was, now }) => [
      make('a', { href: address('answer', { graph, message: cascade }) }, quoted(label || `Message ${cascade}`)),
      ': ', quoted(now ?? 'nobody known'), ', in place of ', quoted(was ?? 'nobody known'), '.'])));
}

/**
 * Only an import that brought something offers Undo: for a repeated file, the id is the earlier import's.
 * @param {Graph} graph the reply to an import
 * @param {Import} imported
 * @returns {Content[]}
 */
function importWords({ name, warnings }, imported) {
  const { posts, new_posts: fresh = posts, replaced } = imported;
  if (replaced) return [`It was read again with your choices, and replaces its earlier import: ${importSize(imported)}.`];
  if (!fresh || warnings.some(({ code }) => code === 'already_imported')) return [`Nothing was new: ${name} has these posts already.`];
  return [`Imported ${importSize(imported)}.${fresh < posts ? ` New to ${name}: ${number(fresh)}.` : ''} `, button('Undo', () => undoImport(name, imported))];
}

/**
 * The notices that say what a file did.
 * @param {import('../shared/jobs.js').Change} change
 * @param {Graph} graph the daemon's reply
 * @returns {Promise<Content[]>}
 */
export async function outcomeOf({ kind, file = '' }, graph) {
  const { name, import: imported } = graph;
  /** @type {Content[]} */
  let words = [`${name} now has ${counted(graph.cascades, 'message')}.`];
  if (kind === 'edges') words = [`${name} is ready, with ${counted(graph.nodes, 'account')} and ${counted(graph.edges, 'follow')}.`];
  else if (imported) words = importWords(graph, imported);
  const [seen, assumed] = readingNotes(graph.warnings.filter(({ code }) => code !== 'already_imported' && code !== 'import_replaced'), { imported });
  return [
    notice('done', make('strong', {}, quoted(file)), ': ', ...words, assumed), seen,
    changedSources(graph), await changedCases(name),
  ];
}

/**
 * @param {string} graph
 * @param {Import} imported
 */
export async function undoImport(graph, imported) {
  if (!await confirmed('Undo', imported.file ? make('span', {}, 'the import of ', quoted(imported.file)) : 'this import',
    `Its ${counted(imported.posts, 'post')} will be removed from ${graph}, except those that another import holds too. `
    + 'Saved cases keep their answers and their posts.')) return;
  await attempt('The import was not undone.', async () => {
    await write('DELETE', graphPath(graph, 'imports', imported.id ?? ''), { graph });
    await show();
    tellAll([notice('done', 'The import was undone.'), await changedCases(graph)]);
  });
}

/** Follows the changes that were under way when the tab was reloaded, and tells how each ends. */
export function resumeChanges() {
  for (const { change, reply } of resumeWrites()) {
    attempt('The change was not made.', async () => {
      const graph = await reply;
      await show();
      tellAll(change.file ? await outcomeOf(change, graph) : [notice('done', `The change to ${change.graph} was made.`), await changedCases(change.graph)]);
    });
  }
}
