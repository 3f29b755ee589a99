/** @file The daemon's graphs, and which of them the user is working on. */
import { call } from './api.js';
import { byId } from './dom.js';
import { attempt } from './notices.js';

/** @type {{graphs?: Graph[], current?: Graph}} `graphs` is absent until they have been read. */
export const catalog = {};

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export const onCatalog = (listener) => listeners.push(listener);

/** @param {string} [name] */
export function choose(name) {
  catalog.current = catalog.graphs?.find((graph) => graph.name === name) ?? catalog.graphs?.[0];
  for (const listener of listeners) listener();
}

/** Reads the list again. */
export const refresh = () => attempt(byId('page-notices'), 'The graphs could not be listed.', async () => {
  const { graphs } = await call('GET', 'v1/graphs');
  if (JSON.stringify(graphs) === JSON.stringify(catalog.graphs)) return; // redrawing would lose the focus
  catalog.graphs = graphs;
  choose(catalog.current?.name);
});

/**
 * Makes `select` show and change the current graph.
 * @param {HTMLSelectElement} select
 */
export function bindChooser(select) {
  select.onchange = () => choose(select.value);
  onCatalog(() => {
    select.replaceChildren(...(catalog.graphs ?? []).map((graph) =>
      new Option(graph.name, graph.name, false, graph === catalog.current)));
  });
}
