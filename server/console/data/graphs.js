/** @file The list of graphs with their imports, and what can be done to each. */
import { call, graphPath } from '../shared/api.js';
import { catalog } from '../shared/catalog.js';
import { button, byId, facts, joined, make, muted, quoted } from '../shared/dom.js';
import { attempt, confirmed, notice, tell } from '../shared/notices.js';
import { pagedList } from '../shared/paging.js';
import { addPage, address, go, homeOf } from '../shared/router.js';
import { moment, period } from '../shared/times.js';
import { number, platformName } from '../shared/words.js';
import { importSize, readingNotes, rowsLeftOut, toolOf, undoImport } from './outcome.js';

/** @param {string} name */
async function remove(name) {
  await attempt(`${name} was not deleted.`, async () => {
    const { total } = await call('GET', `${graphPath(name, 'cases')}?limit=1`);
    if (!await confirmed('Delete', name, 'Its posts and follows will be gone for everyone, and its saved cases go too '
      + `(it has ${total ? number(total) : 'none'}). This cannot be undone.`)) return;
    await call('DELETE', graphPath(name));
    await go(address('data'));
    tell('done', `${name} was deleted.`);
  });
}

/**
 * @param {string} graph
 * @returns {(imported: Import) => HTMLLIElement}
 */
const importRow = (graph) => (imported) => make('li', { className: 'import' },
  make('div', { className: 'grow' },
    make('p', {}, make('strong', {}, quoted(imported.file ?? 'A file with no name')), ' ', importSize(imported)),
    muted(...joined([
      platformName(imported.platform) || toolOf(imported.format),
      imported.first_time ? period(imported.first_time, imported.last_time) : '',
      imported.created_at ? `added ${moment(imported.created_at)}` : '',
      ...rowsLeftOut(imported),
    ], ' · '))),
  button('Undo', () => undoImport(graph, imported)));

/**
 * @param {Graph} graph
 * @param {Content} imports
 */
function card(graph, imports) {
  const { name } = graph;
  return make('article', { className: 'card stack graph', ariaLabel: name },
    make('div', { className: 'row' },
      make('h3', { className: 'grow' }, make('a', { href: address(homeOf(graph), { graph: name }) }, name)),
      make('a', { className: 'button quiet', href: address('add', { graph: name, into: name }) }, 'Add to it'),
      button('Delete', () => remove(name), 'quiet danger')),
    facts([
      ['Messages', number(graph.cascades)],
      ['Follows', number(graph.edges)],
      ['Accounts with follows', number(graph.nodes)],
      ['Updated', moment(graph.updated_at)],
    ]),
    graph.damaged ? notice('error', 'Its stored copy is damaged. Upload it again, or delete it.') : '',
    ...readingNotes(graph.warnings),
    imports);
}

/** @param {Visit} visit */
async function open({ graph: current, signal }) {
  const { name } = current;
  const imports = current.damaged ? '' : await pagedList({
    path: graphPath(name, 'imports'), query: { limit: '10' }, member: 'imports', row: importRow(name), empty: '',
  }, signal);
  byId('graph-list').replaceChildren(card(current, imports),
    ...catalog.graphs.filter((graph) => graph !== current).map((graph) => card(graph,
      graph.cascades ? make('a', { href: address('data', { graph: graph.name }) }, 'Show its imports') : '')));
}

addPage('data', { title: 'Data', tab: 'data', open });
