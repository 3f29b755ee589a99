/** @file Shows how a file would be read, and lets the user correct it. */
import { call, tolerate } from '../shared/api.js';
import { byId, make, muted, quoted } from '../shared/dom.js';
import { notice, withProgress, worded } from '../shared/notices.js';
import { moment } from '../shared/times.js';
import { percent } from '../shared/words.js';
import { readingNotes, toolOf } from './outcome.js';
import { inPickerTerms, pickersFor } from './pickers.js';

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
 * The daemon's words for a row, with a readable time, and the author of a reshared post if the sample has it.
 * @param {Preview['sample'][number]} row
 * @param {Preview['sample']} sample
 * @param {string} zone
 */
function rowWords({ words, time, parent }, sample, zone) {
  const author = parent && sample.find(({ post }) => post === parent)?.account;
  const named = author ? words.replace(`the post ${parent}`, () => author) : words;
  return time ? named.replace(` at ${time}`, ` · ${moment(time, zone)}`) : named;
}

/**
 * @param {Preview} preview
 * @param {Map<string, string>} chosen
 */
export function showPreview(preview, chosen) {
  const { kind, format, sample, error } = preview, zone = chosen.get('timezone') || 'UTC';
  const warnings = preview.warnings.map(({ code, message }) => ({ code, message: inPickerTerms(message) }));
  const focused = document.activeElement?.getAttribute('name');
  const { main, more } = pickersFor(preview, chosen);
  byId('file-kind', HTMLSelectElement).value = kind;
  byId('file-format').textContent = kind === 'posts' ? toolOf(format) : '';
  byId('file-zone').textContent = sample.some(({ time }) => time) ? `Times in ${zone}` : '';
  byId('file-rows').replaceChildren(...sample.slice(0, SHOWN_ROWS).map((row) =>
    make('li', {}, quoted(rowWords(row, sample, zone)), ' ', row.text ? muted(quoted(row.text)) : '')));
  byId('file-sample').hidden = !sample.length;
  byId('file-notes').replaceChildren(error
    ? notice('error', make('strong', {}, 'It cannot be read this way. '), ...worded(inPickerTerms(error.detail))) : readingNotes(warnings));
  byId('main-pickers').replaceChildren(...main);
  byId('more-pickers').replaceChildren(...more);
  if (error) byId('more-choices', HTMLDetailsElement).open = true;
  [...main, ...more].map((label) => label.querySelector('select')).find((select) => select?.name === focused)?.focus();
}
