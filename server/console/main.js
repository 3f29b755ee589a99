/** @file Starts the console, and shows the page that the address names. */
import { startAccuracy } from './accuracy.js';
import { setKey } from './api.js';
import { catalog, onCatalog, refresh } from './catalog.js';
import { byId, onSubmit } from './dom.js';
import { catchDrops } from './files.js';
import { startGraphs } from './graphs.js';
import { showKeyForm } from './notices.js';
import { startTrace } from './trace.js';
import { startUpload } from './upload.js';

function showPage() {
  const links = [...document.querySelectorAll('nav a')];
  const current = links.find((link) => link.getAttribute('href') === location.hash) ?? links[0];
  const lacksGraph = current.getAttribute('href') !== '#graphs' && !catalog.current;
  for (const link of links) {
    link.ariaCurrent = link === current ? 'page' : null;
    byId(`${link.getAttribute('href')?.slice(1)}-page`).hidden = link !== current || lacksGraph;
  }
  byId('no-graphs').hidden = !lacksGraph || !catalog.graphs;
  document.title = `${current.textContent} · Headwater`;
}

byId('key-toggle').onclick = () => showKeyForm(byId('key-form').hidden);
onSubmit(byId('key-form', HTMLFormElement), () => {
  setKey(byId('key', HTMLInputElement).value);
  showKeyForm(false);
  byId('key-toggle').focus();
  for (const stale of document.querySelectorAll('[aria-live] > .error')) stale.remove();
  refresh();
});

catchDrops();
startTrace();
startUpload();
startGraphs();
startAccuracy();
onCatalog(showPage);
window.addEventListener('hashchange', () => {
  showPage();
  refresh();
});
showPage();
refresh();
