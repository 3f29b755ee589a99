/** @file Shows how a file would be read, and lets the user correct it. */
import { problemWords } from '../shared/advice.js';
import { call, tolerate } from '../shared/api.js';
import { byId, make, muted, quoted } from '../shared/dom.js';
import { notice, withProgress, worded } from '../shared/notices.js';
import { dateIfMidnight, moment } from '../shared/times.js';
import { percent } from '../shared/words.js';
import { readingNotes, toolOf } from './outcome.js';
import { pickersFor } from './pickers.js';

/** The first of these is mostly enough to show a file's first rows, and is quick to send for each choice. */
const HEAD_BYTES = [1 << 20, 16 << 20];
const SHOWN_ROWS = 6;
const ZIP_START = 'PK';

/**
 * The start of a file. Text is cut at the end of a line, where it has one.
 * @param {File} file
 * @param {number} size
 */
async function headOf(file, size) {
  const bytes = new Uint8Array(await file.slice(0, size).arrayBuffer());
  return file.slice(0, bytes.includes(0) ? size : bytes.lastIndexOf('\n'.charCodeAt(0)) + 1 || size);
}

/**
 * Whether more of the file would not change what its start shows.
 * @param {Preview} preview
 */
const isSettled = ({ error, headings, warnings }) =>
  (error ? error.field === 'account' && headings.length > 0 : !warnings.some(({ code }) => code === 'date_order_assumed'));

/**
 * An import takes larger files than a preview does, so this stands in for the preview of such a file.
 * @param {FileKind} kind
 * @returns {Preview}
 */
const unseen = (kind) => ({
  kind, format: 'generic', headings: [], columns: {}, sample: [],
  warnings: [{ code: 'no_preview', message: 'This file is too large to preview, but it can be added. Check what it holds above.' }],
});

/**
 * Sends no more of a large file than it takes to tell how the file reads.
 * @param {File} file
 * @param {URLSearchParams} query
 * @returns {Promise<Preview>}
 */
export async function previewOf(file, query) {
  const path = `v1/preview?${query}`;
  if (file.size <= HEAD_BYTES[0]) return call('POST', path, { body: file });
  // A zip lists its contents at its end.
  const sizes = await file.slice(0, ZIP_START.length).text() === ZIP_START ? [] : HEAD_BYTES.filter((size) => size < file.size);
  /** @type {Preview | undefined} */
  let best;
  for (const size of sizes) {
    best = await call('POST', `${path}&partial=true`, { body: await headOf(file, size) }).catch(tolerate(400, 413, 422)) ?? best;
    if (best && isSettled(best)) return best;
  }
  const whole = await withProgress(byId('progress'), (show, signal) => {
    /** @param {number} share */
    const onSent = (share) => show(`Looking at the file: ${percent(share)}`, share);
    onSent(0);
    return call('POST', path, { body: file, signal, onSent }).catch(tolerate(413));
  });
  return whole ?? (best && !best.error ? best : unseen(/** @type {FileKind | null} */ (query.get('kind')) ?? best?.kind ?? 'posts'));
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
  return time ? named.replace(` at ${time}`, ` · ${moment(dateIfMidnight(time, zone), zone)}`) : named;
}

/**
 * @param {Preview} preview
 * @param {Map<string, string>} chosen
 */
export function showPreview(preview, chosen) {
  const { kind, format, sample, error, warnings } = preview, zone = chosen.get('timezone') || 'UTC';
  const focused = document.activeElement?.getAttribute('name');
  const { main, more } = pickersFor(preview, chosen);
  byId('file-kind', HTMLSelectElement).value = kind;
  byId('file-format').textContent = kind === 'posts' ? toolOf(format) : '';
  byId('file-zone').textContent = sample.some(({ time }) => time) ? `Times in ${zone}` : '';
  byId('file-rows').replaceChildren(...sample.slice(0, SHOWN_ROWS).map((row) =>
    make('li', {}, quoted(rowWords(row, sample, zone)), ' ', row.text ? muted(quoted(row.text)) : '')));
  byId('file-sample').hidden = !sample.length;
  byId('file-notes').replaceChildren(...(error
    ? [notice('error', make('strong', {}, 'It cannot be read this way. '), ...worded(problemWords(error)))] : readingNotes(warnings, { isPreview: true })));
  byId('main-pickers').replaceChildren(...main);
  byId('more-pickers').replaceChildren(...more);
  if (error) byId('more-choices', HTMLDetailsElement).open = true;
  [...main, ...more].map((label) => label.control).find((control) => control?.getAttribute('name') === focused)?.focus();
}
