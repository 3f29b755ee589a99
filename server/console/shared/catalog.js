/** @file The daemon's graphs and methods. */
import { call } from './api.js';
import { inPlainTerms } from './words.js';

/** @type {{graphs: Graph[], methods: Method[]}} The default method comes first. */
export const catalog = { graphs: [], methods: [] };

/** @param {AbortSignal} [signal] */
export async function refresh(signal) {
  catalog.graphs = (await call('GET', 'v1/graphs', { signal })).graphs;
  if (!catalog.methods.length) catalog.methods = (await call('GET', 'v1/methods', { signal })).methods;
}

/** @param {string | null} [name] */
export const graphNamed = (name) => catalog.graphs.find((graph) => graph.name === name);

/** @param {string} name */
export const methodTitle = (name) => inPlainTerms(catalog.methods.find((method) => method.name === name)?.title ?? name);

/** @param {string} name */
export const isDefaultMethod = (name) => name === catalog.methods[0].name;

/**
 * The methods that this graph has the data for.
 * @param {Graph} graph
 */
export function methodsOn({ edges, cascades }) {
  const has = { edges, complete_evidence: edges, history: cascades, times: true };
  return catalog.methods.filter(({ needs }) => needs.every((need) => has[need]));
}
