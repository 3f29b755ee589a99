/** @file Shows how a file would be read, and lets the user correct it. */
import { call, tolerate } from '../shared/api.js';
import { byId, make, muted, quoted } from '../shared/dom.js';
import { notice, withProgress, worded } from '../shared/notices.js';
import { percent } from '../shared/words.js';
import { readingNotes } from './outcome.js';
import { pickersFor } from './pickers.js';

/** So much of a long text file is enough to show its first rows, and quick to send for each choice. */
const HEAD_BYTES = 1 << 20;
const SHOWN_ROWS = 6;

/**
 * The first whole lines of a long text file, or nothing if the file is short or packed.
 * @param {File} file
 */
async function headOf(file) {
  if (file.size <= HEAD_BYTES) return undefined;
  const bytes = new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer());
  const end = bytes.lastIndexOf('\n'.charCodeAt(0));
  return end > 0 && !bytes.includes(0) ? file.slice(0, end + 1) : undefined;
}

/**
 * @param {File} file
 * @param {URLSearchParams} query
 * @returns {Promise<Preview>}
 */
export async function previewOf(file, query) {
  const path = `v1/preview?${query}`, head = await headOf(file);
  if (file.size <= HEAD_BYTES) return call('POST', path, { body: file });
  // JSON and XML cannot be read when cut short.
  const ofHead = head && await call('POST', path, { body: head }).catch(tolerate(400, 422));
  if (ofHead && !ofHead.error) return ofHead;
  return withProgress(byId('progress'), (show, signal) => {
    /** @param {number} share */
    const onSent = (share) => show(`Looking at the file: ${percent(share)}`, share);
    onSent(0);
    return call('POST', path, { body: file, signal, onSent });
  });
}

/**
 * @param {Preview} preview
 * @param {Map<string, string>} chosen
 */
export function showPreview(preview, chosen) {
  const { kind, format, sample, error, warnings } = preview;
  const focused = document.activeElement?.getAttribute('name');
  const { main, more } = pickersFor(preview, chosen);
  byId('file-kind', HTMLSelectElement).value = kind;
  byId('file-format').textContent = format ? `Read as ${format}` : '';
  byId('file-rows').replaceChildren(...sample.slice(0, SHOWN_ROWS).map(({ words, text }) =>
    make('li', {}, quoted(words), ' ', text ? muted(quoted(text)) : '')));
  byId('file-sample').hidden = !sample.length;
  byId('file-notes').replaceChildren(error
    ? notice('error', make('strong', {}, 'It cannot be read this way. '), ...worded(error.detail)) : readingNotes(warnings));
  byId('main-pickers').replaceChildren(...main);
  byId('more-pickers').replaceChildren(...more);
  if (error) byId('more-choices', HTMLDetailsElement).open = true;
  [...main, ...more].map((label) => label.querySelector('select')).find((select) => select?.name === focused)?.focus();
}
