/**
 * @file Shows the page that the address names, as `#page?graph=name&…`. What an address cannot hold
 * goes in the history entry's state, which a reload and Back both keep.
 */
import { Failure } from './api.js';
import { catalog, graphNamed, refresh } from './catalog.js';
import { byId } from './dom.js';
import { attempt } from './notices.js';
import { recall, remember } from './session.js';

/**
 * @typedef {object} Page Its element is `#NAME-page`.
 * @property {string} title
 * @property {string | ((params: URLSearchParams) => string)} tab the page in the navigation bar that it belongs under
 * @property {boolean} [standsAlone] it needs no graph, and the visit may then have none
 * @property {(visit: Visit) => Promise<void> | void} [open] fills it in while it is hidden
 * @property {(visit: Visit) => void} [shown] does what needs it in view, such as drawing
 */

const FIRST_PAGE = 'claim';

/** @type {Map<string, Page>} */
const pages = new Map();
const chooser = byId('graph', HTMLSelectElement);
let leaving = new AbortController(), current = '';

/**
 * @param {string} name
 * @param {Page} page
 */
export const addPage = (name, page) => pages.set(name, page);

/**
 * @param {string} page
 * @param {Record<string, string>} [params]
 */
export const address = (page, params = {}) => `#${page}?${new URLSearchParams(params)}`.replace(/\?$/, '');

/**
 * The page to begin on.
 * @param {Graph} graph
 */
export const homeOf = (graph) => (graph.cascades || !graph.edges ? FIRST_PAGE : 'trace');

/**
 * @param {string} tab
 * @param {string} stay the page to show if another graph is chosen
 * @param {Graph} [graph]
 */
function showHeader(tab, stay, graph) {
  byId('pages').hidden = byId('graph-label').hidden = !graph;
  chooser.replaceChildren(...catalog.graphs.map(({ name }) => new Option(name, name, false, name === graph?.name)));
  chooser.onchange = () => go(address(stay, { graph: chooser.value }));
  for (const link of byId('pages').querySelectorAll('a')) {
    link.href = address(link.dataset.page ?? '', { graph: graph?.name ?? '' });
    link.ariaCurrent = link.dataset.page === tab ? 'page' : null;
  }
}

/** @param {string} name */
function reveal(name) {
  for (const other of pages.keys()) byId(`${other}-page`).hidden = other !== name;
  current = name;
}

/** @param {AbortSignal} signal */
async function open(signal) {
  await refresh(signal);
  const [wanted, ...query] = location.hash.slice(1).split('?'), params = new URLSearchParams(query.join('?'));
  const named = params.get('graph');
  const graph = graphNamed(named) ?? graphNamed(recall('graph')) ?? catalog.graphs[0];
  let name = pages.get(wanted)?.standsAlone ? wanted : FIRST_PAGE;
  if (graph) name = pages.has(wanted) ? wanted : homeOf(graph);
  const page = /** @type {Page} */ (pages.get(name)), visit = { graph, params, signal };
  const tab = typeof page.tab === 'string' ? page.tab : page.tab(params);
  showHeader(tab, page.standsAlone ? name : tab, graph);
  if (named && named !== graph?.name && !['add', 'data'].includes(wanted)) {
    throw new Failure({ status: 404, code: 'no_such_page', detail: `There is no graph called "${named}". It may have been deleted.` });
  }
  remember('graph', graph?.name);
  document.title = `${page.title} · Headwater`;
  await page.open?.(visit);
  signal.throwIfAborted();
  const previous = current;
  reveal(name);
  page.shown?.(visit);
  if (previous && previous !== name) {
    scrollTo(0, 0);
    /** @type {HTMLElement | null} */ (byId(`${name}-page`).querySelector('[tabindex="-1"]'))?.focus({ preventScroll: true });
  }
}

/** A signal that is aborted when the user leaves the page that is in view now. */
export const whileHere = () => leaving.signal;

/**
 * Shows the address's page afresh. A failure leaves no stale page in view.
 * @returns {Promise<boolean>} whether it was shown
 */
export async function show() {
  leaving.abort();
  const { signal } = leaving = new AbortController();
  byId('main').ariaBusy = 'true';
  try {
    const opened = await attempt('This page could not be opened.', () => open(signal));
    if (!opened && !signal.aborted) reveal('');
    return opened;
  } finally {
    if (!signal.aborted) byId('main').ariaBusy = null;
  }
}

/**
 * @param {string} hash
 * @param {Work | null} [state]
 */
export function go(hash, state = null) {
  history.pushState(state, '', hash);
  return show();
}
