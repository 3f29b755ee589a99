/** @file The first page: a box for a claim, a link or a post. */
import { messageRow } from '../browse/messages.js';
import { call, graphPath } from '../shared/api.js';
import { byId, onSubmit } from '../shared/dom.js';
import { attempt, tell } from '../shared/notices.js';
import { addPage, address } from '../shared/router.js';
import { recall, remember } from '../shared/session.js';
import { claimOf, trace, workOf } from './work.js';

const SUGGESTED = 4;
const form = byId('claim-form', HTMLFormElement);
const box = byId('claim', HTMLTextAreaElement);

/** @type {Graph | undefined} */
let graph;

async function find() {
  const text = box.value.trim(), name = graph?.name;
  if (!text) {
    tell('error', 'Paste a claim, a link or a post.');
    box.focus();
  } else if (!name) {
    tell('warning', 'Headwater looks only in the posts that you give it. Add an export below. Your claim stays in the box.');
  } else {
    form.ariaBusy = 'true';
    await attempt('The claim could not be traced.', () => trace(workOf(name, { request: { claim: claimOf(text) } }))).finally(() => {
      form.ariaBusy = null;
    });
  }
}

/** @param {Visit} visit */
async function open(visit) {
  ({ graph } = visit);
  box.value = recall('claim') ?? box.value;
  byId('claim-scope').textContent = graph ? `It looks in the posts of ${graph.name}, in the language that you write.` : 'It looks only in the posts that you add below.';
  byId('sample-offer').hidden = Boolean(graph);
  byId('claim-others').hidden = !graph?.cascades;
  if (!graph?.cascades) return;
  const { cascades } = await call('GET', `${graphPath(graph.name, 'cascades')}?format=summary&limit=${SUGGESTED}`, { signal: visit.signal });
  byId('claim-messages').replaceChildren(...cascades.map(messageRow(graph.name)));
  byId('all-messages', HTMLAnchorElement).href = address('messages', { graph: graph.name });
}

onSubmit(form, find);
box.oninput = () => remember('claim', box.value);
box.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
});

addPage('claim', { title: 'Trace a claim', tab: 'claim', standsAlone: true, open });
