/** @file The list of saved cases. */
import { addressOf, lastWork } from '../answer/work.js';
import { call, Failure, graphPath } from '../shared/api.js';
import { button, byId, make, muted, nothing, quoted } from '../shared/dom.js';
import { attempt, confirmed, tell } from '../shared/notices.js';
import { pagedList } from '../shared/paging.js';
import { addPage, address, go, show } from '../shared/router.js';
import { moment } from '../shared/times.js';

/**
 * @param {string} graph
 * @param {Case} saved
 */
async function remove(graph, { id, title, etag = '*' }) {
  if (!await confirmed('Delete', quoted(title || 'this case'), 'Its link will stop working for everyone. This cannot be undone.')) return;
  await attempt('The case was not deleted.', async () => {
    const refusal = await call('DELETE', graphPath(graph, 'cases', id), { headers: { 'If-Match': etag } }).catch((error) => {
      if (!(error instanceof Failure && [404, 412].includes(error.status))) throw error;
      return error;
    });
    await show();
    if (refusal?.status === 412) tell('warning', 'The case was not deleted, because someone has changed it since you listed it. Read it, then delete it if you still want to.');
    else tell('done', 'The case was deleted.');
  });
}

/**
 * @param {string} graph
 * @returns {(saved: Case) => HTMLLIElement}
 */
const caseRow = (graph) => (saved) => make('li', {},
  make('a', { href: address('answer', { graph, case: saved.id }) },
    make('span', { className: 'label' }, make('strong', {}, quoted(saved.title || 'Untitled case')), ' ', muted(quoted(saved.notes))),
    saved.changed ? make('span', { className: 'tag changed' }, 'today’s answer differs') : '',
    muted(moment(saved.created_at))),
  button('Delete', () => remove(graph, saved), 'quiet danger'));

/** @param {Visit} visit */
async function open({ graph: { name }, signal }) {
  const work = lastWork(name);
  byId('unsaved').hidden = !work || (Boolean(work.caseId) && !work.draft);
  byId('unsaved-open').onclick = () => work && go(addressOf('answer', work), work);
  byId('cases').replaceChildren(await pagedList({
    path: graphPath(name, 'cases'),
    query: { limit: '25', check: 'true' },
    member: 'cases',
    row: caseRow(name),
    empty: nothing('None yet. Trace a claim or a message, then choose “Save case”.'),
  }, signal));
}

addPage('cases', { title: 'Cases', tab: 'cases', open });
