/** @file Tells the user of errors, warnings and progress, and asks before anything is destroyed. */
import { Failure, hasKey } from './api.js';
import { byId, make } from './dom.js';

/**
 * @param {'error' | 'warning' | 'done'} kind
 * @param {...import('./dom.js').Content} content
 */
export const notice = (kind, ...content) =>
  make('div', { className: `notice ${kind}`, role: kind === 'error' ? 'alert' : null }, ...content);

/**
 * The daemon's wording, with what it puts in backticks set as code.
 * @param {string} message
 */
const worded = (message) => message.split(/("[^"]*")|`([^`]+)`/).map((part = '', i) =>
  (part && i % 3 ? make(i % 3 === 1 ? 'bdi' : 'code', {}, part) : part));

/** @type {Record<string, string>} */
const PLAINER = {
  weights_assumed: 'The file does not say how strong each link is, so each account is taken to listen '
    + 'equally to all that it follows. A column of reshare counts, or past cascades, gives better answers.',
};

/** @param {Warning[]} warnings */
export const warningNotices = (warnings) =>
  warnings.map(({ code, message }) => notice('warning', ...worded(PLAINER[code] ?? message)));

/** @param {boolean} open */
export function showKeyForm(open) {
  byId('key-form').hidden = !open;
  byId('key-toggle').ariaExpanded = String(open);
  if (open) byId('key').focus();
}

/** @param {Failure} failure */
function explain({ code, message }) {
  if (code !== 'unauthorized' && code !== 'forbidden') return message;
  showKeyForm(true);
  if (code === 'forbidden') return 'Your key may only read and trace. Enter one that may make changes.';
  return hasKey() ? 'That key is not known. Check it and enter it again.'
    : 'This daemon needs a key. Ask whoever runs it for one, and enter it above.';
}

/**
 * Runs `action`, and says in `area` why it failed, if it does.
 * @param {HTMLElement} area
 * @param {string} lead
 * @param {() => Promise<void>} action
 */
export async function attempt(area, lead, action) {
  area.replaceChildren();
  try {
    await action();
  } catch (error) {
    if (error instanceof DOMException && error.name === 'AbortError') return;
    const reason = error instanceof Failure ? explain(error) : String(error);
    area.replaceChildren(notice('error', make('strong', {}, lead), ' ', ...worded(reason)));
    area.scrollIntoView({ block: 'nearest' });
    if (!(error instanceof Failure)) throw error;
  }
}

/**
 * Shows the progress bar in `box` while `work` runs. Its button aborts the signal.
 * @template T
 * @param {HTMLElement} box
 * @param {(show: (text: string, share?: number) => void, signal: AbortSignal) => Promise<T>} work
 */
export async function withProgress(box, work) {
  const [label, bar, button] = box.querySelectorAll('span, progress, button');
  const control = new AbortController();
  const cancel = () => control.abort();
  button.addEventListener('click', cancel);
  box.hidden = false;
  box.scrollIntoView({ block: 'nearest' });
  try {
    return await work((text, share) => {
      label.textContent = text;
      if (share === undefined) bar.removeAttribute('value');
      else bar.setAttribute('value', String(share));
    }, control.signal);
  } finally {
    box.hidden = true;
    button.removeEventListener('click', cancel);
  }
}

/**
 * @param {string} verb
 * @param {string} object
 * @param {string} consequence
 * @returns {Promise<boolean>}
 */
export function confirmed(verb, object, consequence) {
  const dialog = byId('confirm', HTMLDialogElement);
  byId('confirm-title').textContent = `${verb} ${object}?`;
  byId('confirm-text').textContent = consequence;
  byId('confirm-yes').textContent = verb;
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === 'yes');
  });
}
