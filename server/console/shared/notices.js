/** @file Tells the user of errors, warnings and progress, and asks before anything is destroyed. */
import { problemWords } from './advice.js';
import { Failure, hasKey, Unconfirmed } from './api.js';
import { button, byId, make } from './dom.js';
import { withPlainTimes } from './times.js';
import { inPlainTerms } from './words.js';

/**
 * @param {'error' | 'warning' | 'done'} kind
 * @param {...Content} content
 */
export const notice = (kind, ...content) =>
  make('div', { className: `notice ${kind}`, role: kind === 'error' ? 'alert' : null }, ...content);

/**
 * Puts notices at the top of the page, until the next action.
 * @param {Content[]} notices
 */
export function tellAll(notices) {
  byId('notices').replaceChildren(...notices);
  byId('notices').scrollIntoView({ block: 'nearest' });
}

/** @param {Parameters<typeof notice>} parts */
export const tell = (...parts) => tellAll([notice(...parts)]);

/**
 * Adds a warning to the notices that are there.
 * @param {...Content} content
 */
export const warn = (...content) => tellAll([...byId('notices').children, notice('warning', ...content)]);

/**
 * The daemon's wording, with what it quotes isolated and what it puts in backticks set as code.
 * @param {string} message
 * @returns {Content[]}
 */
export const worded = (message) => message.split(/("[^"]*")|`([^`]+)`/).map((part = '', i) => {
  if (!part || i % 3 === 0) return withPlainTimes(inPlainTerms(part));
  return make(i % 3 === 1 ? 'bdi' : 'code', {}, part);
});

/** @param {Content[][]} items */
export const bullets = (items) => make('ul', { className: 'bullets' }, ...items.map((item) => make('li', {}, ...item)));

/**
 * One line that opens to a list, or nothing if the list is empty.
 * @param {string} line
 * @param {Content[][]} items
 */
export const folded = (line, items) =>
  (items.length ? make('details', {}, make('summary', {}, `${line} (${items.length})`), bullets(items)) : '');

/** @param {boolean} open */
export function showKeyForm(open) {
  byId('key-form').hidden = !open;
  byId('key-toggle').ariaExpanded = String(open);
  if (open) byId('key').focus();
}

/** @param {Failure} failure */
function explain({ code, message }) {
  if (code !== 'unauthorized' && code !== 'forbidden') return problemWords({ code, detail: message });
  showKeyForm(true);
  if (code === 'forbidden') return 'Your key may only read and trace. Enter one that may make changes.';
  return hasKey() ? 'That key is not known. Check it and enter it again.'
    : 'Headwater needs a key here. Ask whoever runs it for one, and enter it above.';
}

/** @param {unknown} error */
export const isAbort = (error) => error instanceof DOMException && error.name === 'AbortError';

/**
 * Runs `action`, and says why it failed, if it does.
 * @param {string} lead
 * @param {() => Promise<unknown>} action
 * @returns {Promise<boolean>} whether it succeeded
 */
export async function attempt(lead, action) {
  byId('notices').replaceChildren();
  try {
    await action();
    return true;
  } catch (error) {
    if (isAbort(error)) return false;
    if (error instanceof Unconfirmed) tell('error', make('strong', {}, 'It is not known whether that went through.'), ` ${error.message} Look under Data before you try again.`);
    else tell('error', make('strong', {}, lead), ' ', ...worded(error instanceof Failure ? explain(error) : String(error)));
    if (!(error instanceof Failure)) throw error;
    return false;
  }
}

/** @typedef {(text: string, share?: number) => void} ShowProgress */

/**
 * Shows a progress bar in `area` while `work` runs. Its button aborts the signal.
 * @template T
 * @param {HTMLElement} area
 * @param {(show: ShowProgress, signal: AbortSignal) => Promise<T>} work
 */
export async function withProgress(area, work) {
  const control = new AbortController(), label = make('span', {}), bar = make('progress', {});
  const box = make('div', { className: 'card progress' }, make('label', {}, label, bar), button('Cancel', () => control.abort(), ''));
  area.append(box);
  try {
    return await work((text, share) => {
      label.textContent = text;
      if (share === undefined) bar.removeAttribute('value');
      else bar.value = share;
    }, control.signal);
  } finally {
    box.remove();
  }
}

/**
 * @param {string} verb
 * @param {Content} object
 * @param {string} consequence
 * @returns {Promise<boolean>}
 */
export function confirmed(verb, object, consequence) {
  const dialog = byId('confirm', HTMLDialogElement);
  byId('confirm-title').replaceChildren(`${verb} `, object, '?');
  byId('confirm-text').textContent = consequence;
  byId('confirm-yes').textContent = verb;
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === 'yes');
  });
}

/**
 * Copies text. Pages on plain HTTP have no clipboard, except on localhost, so it is shown too.
 * @param {string} text
 */
export async function copy(text) {
  const box = make('pre', { id: 'copied', tabIndex: 0 }, text);
  try {
    await navigator.clipboard.writeText(text);
    tell('done', 'Copied to the clipboard.', box);
  } catch {
    tell('done', 'Press Ctrl+C or ⌘C to copy this.', box);
    getSelection()?.selectAllChildren(box);
  }
}
