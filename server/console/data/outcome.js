/** @file Says what became of a file, and undoes an import. */
import { graphPath } from '../shared/api.js';
import { write } from '../shared/jobs.js';
import { attempt, confirmed, folded, tell, worded } from '../shared/notices.js';
import { show } from '../shared/router.js';
import { counted, number } from '../shared/words.js';

export const EQUAL_ATTENTION = 'The follows do not say how strong each is, so every account is taken to listen equally to all that it follows.';

/** @param {string} format of an export */
export const toolOf = (format) => (format === 'generic' ? '' : `Recognised as ${format}`);

/** @param {Import} imported */
export const importSize = ({ posts, accounts, cascades }) =>
  `${counted(posts, 'post')} by ${counted(accounts, 'account')}, in ${counted(cascades, 'message')}`;

/**
 * What was assumed or left out, as one line that opens.
 * @param {Warning[]} warnings
 * @param {Import} [imported]
 */
export const readingNotes = (warnings, imported) => folded('Notes on how it was read', [
  ...Object.entries(imported?.skipped ?? {}).filter(([, count]) => count)
    .map(([reason, count]) => [`Rows left out, ${reason.replaceAll('_', ' ')}: ${number(count)}.`]),
  ...warnings.map(({ code, message }) => worded(code === 'weights_assumed' ? EQUAL_ATTENTION : message)),
]);

/**
 * @param {string} graph
 * @param {Import} imported
 */
export async function undoImport(graph, imported) {
  if (!await confirmed('Undo', 'this import', `Its ${counted(imported.posts, 'post')} will be removed from ${graph}, `
    + 'except those that another import holds too. Saved cases keep their answers.')) return;
  await attempt('The import was not undone.', async () => {
    await write('DELETE', graphPath(graph, 'imports', imported.id ?? ''));
    await show();
    tell('done', 'The import was undone.');
  });
}
