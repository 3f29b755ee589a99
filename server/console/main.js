/** @file Starts the console. Each page's module adds itself to the router. */
import './accuracy/page.js';
import './answer/claim.js';
import './answer/page.js';
import './answer/trace.js';
import './browse/account.js';
import './browse/cases.js';
import './browse/messages.js';
import './data/graphs.js';
import { resumeChanges } from './data/outcome.js';
import './data/upload.js';
import './report/page.js';
import { setKey } from './shared/api.js';
import { byId, ignoreDoubleClicks, onSubmit } from './shared/dom.js';
import { showKeyForm } from './shared/notices.js';
import { show } from './shared/router.js';

byId('key-toggle').onclick = () => showKeyForm(byId('key-form').hidden);
onSubmit(byId('key-form', HTMLFormElement), () => {
  setKey(byId('key', HTMLInputElement).value);
  showKeyForm(false);
  byId('key-toggle').focus();
  show();
});
byId('no-d3').hidden = 'd3' in window;

ignoreDoubleClicks();
window.addEventListener('popstate', show);
show().then(resumeChanges);
