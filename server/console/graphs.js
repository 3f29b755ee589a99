/** @file The list of graphs, and what can be done to each. */
import { call, graphPath } from './api.js';
import { catalog, choose, onCatalog, refresh } from './catalog.js';
import { byId, make } from './dom.js';
import { onChoose, onDrop } from './files.js';
import { attempt, confirmed, notice, warningNotices } from './notices.js';
import { sendFile } from './upload.js';
import { counted, number } from './words.js';

const picker = byId('cascades-file', HTMLInputElement);

/** @type {Record<string, string>} */
const WEIGHTS = { 'probability': 'Probabilities', 'count': 'Counts', 'weighted-cascade': 'Assumed' };

/**
 * @param {string} name
 * @param {File} file
 */
const addCascades = (name, file) => sendFile(file, { method: 'POST', path: graphPath(name, '/cascades') },
  (graph) => `${name} has now learned from ${counted(graph.cascades, 'past cascade')}.`);

/** @param {string} name */
async function remove(name) {
  if (!await confirmed('Delete', name, 'The graph and its past cascades will be gone for everyone. '
    + 'This cannot be undone.')) return;
  const notices = byId('graph-notices');
  await attempt(notices, `${name} was not deleted.`, async () => {
    await call('DELETE', graphPath(name));
    await refresh();
    notices.replaceChildren(notice('done', `${name} was deleted.`));
  });
}

/** @param {Graph} graph */
function facts(graph) {
  const updated = new Date(graph.updated_at);
  return make('dl', {}, ...[
    ['Accounts', number(graph.nodes)],
    ['Links', number(graph.edges)],
    ['Link strengths', WEIGHTS[graph.weights] ?? graph.weights],
    ['Past cascades', number(graph.cascades)],
    ['Updated', updated.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })],
  ].map(([term, value]) => make('div', {}, make('dt', {}, term), make('dd', {}, value))));
}

/** @param {Graph} graph */
function card(graph) {
  const { name, warnings } = graph;
  const trace = () => {
    choose(name);
    location.hash = '#trace';
  };
  const pickCascades = () => {
    picker.dataset.graph = name;
    picker.click();
  };
  const element = make('article', { className: 'card stack graph', ariaLabel: name },
    make('div', { className: 'row' },
      make('h3', { className: 'grow' }, name),
      make('button', { className: 'quiet', onclick: trace }, 'Trace'),
      make('button', { className: 'quiet', onclick: pickCascades }, 'Add past cascades'),
      make('button', { className: 'quiet danger', onclick: () => remove(name) }, 'Delete')),
    facts(graph));
  if (graph.damaged) element.append(notice('error', 'Its stored copy is damaged. Upload it again, or delete it.'));
  if (warnings.length) {
    element.append(make('details', {},
      make('summary', {}, counted(warnings.length, 'warning')), ...warningNotices(warnings)));
  }
  onDrop(element, (file) => addCascades(name, file));
  return element;
}

function showList() {
  const graphs = catalog.graphs ?? [];
  const footer = graphs.length
    ? make('p', { className: 'muted' }, 'Past cascades are earlier messages and who shared them. They '
      + 'teach Headwater who tends to start and pass on messages. Use a CSV file with the columns ',
    make('code', {}, 'cascade,node,time'), '.')
    : make('div', { className: 'card empty' }, make('h2', {}, 'No graphs yet'),
      make('p', {}, 'A graph says who can hear from whom. Two columns of account names are enough.'));
  byId('graph-list').replaceChildren(...graphs.map(card), footer);
}

export function startGraphs() {
  onCatalog(showList);
  onChoose(picker, (file) => addCascades(picker.dataset.graph ?? '', file));
}
