/** @file A case as JSON and CSV, both of which load back, and its request as a shell command. */
import { graphPath, hasKey } from '../shared/api.js';
import { requestOf } from './work.js';

/** @typedef {{graph?: string, title: string, notes: string, request: Query, sharers: Query['active']}} Download */

const CSV_COLUMNS = ['rank', 'node', 'score', 'in_credible_set', 'observed', 'heard_from', 'link_inferred',
  'probability', 'time', 'via', 'link', 'url', 'case'];
/** The columns that have always come first, by which a download is known. */
const CSV_START = CSV_COLUMNS.slice(0, 7).join();

/**
 * The API's reply, with one more member for the case.
 * @param {Finding} finding
 */
export const asJson = ({ answer, work }) =>
  JSON.stringify({ ...answer, case: { title: work.title, notes: work.notes, request: requestOf(work) } }, null, 2);

/**
 * Text that a spreadsheet would run as a formula gets an apostrophe in front.
 * @param {string} [text]
 */
const cell = (text) => (text === undefined ? '' : `"${text.replace(/^(?='*[=+\-@\t\r])/, '\'').replaceAll('"', '""')}"`);

/** @param {string} text */
const uncell = (text) => text.replaceAll('""', '"').replace(/^'(?='*[=+\-@\t\r])/, '');

/**
 * A row for each account. The first row's last cell has what the rows cannot say, as JSON.
 * The byte order mark makes Excel read the file as UTF-8.
 * @param {Finding} finding
 */
export function asCsv({ accounts, work }) {
  const request = requestOf(work);
  if (request.cascade === undefined) delete request.active;
  const rest = JSON.stringify({ graph: work.graph, title: work.title, notes: work.notes, request });
  const rows = accounts.map(({ rank, id, score, shortlisted, listed, parent, link, probability, time, via, url }, i) => [
    rank, cell(id), score, shortlisted, listed, cell(parent?.id), link && link === 'guess',
    probability, cell(time), cell(via), link, cell(url), i ? '' : cell(rest),
  ].join());
  return `\ufeff${[CSV_COLUMNS.join(), ...rows].join('\r\n')}\r\n`;
}

/**
 * @param {string} text
 * @returns {Record<string, string>[]}
 */
function csvRecords(text) {
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, inQuotes, bare, end] of text.matchAll(/(?:"([^"]*(?:""[^"]*)*)"|([^,\r\n]*))(,|\r?\n|$)/g)) {
    rows[rows.length - 1].push(uncell(inQuotes ?? bare));
    if (end !== ',') rows.push([]);
  }
  const [names, ...others] = rows;
  return others.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i] ?? ''])));
}

/** @param {string} text */
function fromCsv(text) {
  const records = csvRecords(text);
  const sharers = records.filter(({ observed }) => observed.toLowerCase() === 'true')
    .map(({ node, time, via }) => ({ node, time: time || undefined, via: via || undefined }));
  return { ...JSON.parse(records.find((record) => record.case)?.case ?? '{}'), sharers };
}

/** @param {string} text */
function fromJson(text) {
  /** @type {Answer & {case?: object}} */
  const answer = JSON.parse(text);
  // A reply with no `sharers` shows them as its listed candidates and the ends of its tree.
  const unlisted = new Set(answer.candidates.filter(({ observed }) => observed === false).map(({ node }) => node));
  const named = [...answer.candidates.map(({ node }) => node), ...(answer.tree ?? []).flatMap(({ source, target }) => [source, target])];
  const sharers = answer.sharers ?? [...new Set(named)].filter((node) => !unlisted.has(node));
  return { ...answer.case, graph: answer.graph.name, sharers };
}

/**
 * The case in one of the console's own downloads, or nothing for any other file.
 * @param {File} file
 * @returns {Promise<Download | undefined>}
 */
export async function readCase(file) {
  const head = await file.slice(0, 1024).text().catch(() => '');
  const isJson = /^\s*\{\s*"graph":\s*\{\s*"name"/.test(head) && head.includes('"active_count"');
  if (!isJson && !head.startsWith(CSV_START)) return undefined;
  try {
    const { graph, title = '', notes = '', request = {}, sharers } = (isJson ? fromJson : fromCsv)(await file.text());
    if (request.cascade === undefined) request.active ??= sharers;
    return { graph, title: String(title), notes: String(notes), request, sharers };
  } catch {
    return undefined; // It is damaged, and the daemon can say where.
  }
}

/** @param {string} text */
const shellWord = (text) => `'${text.replaceAll('\'', '\'\\\'\'')}'`;

/**
 * The key is left to the shell's variable KEY, so that the command can be passed around.
 * @param {Work} work
 */
export function asCurl(work) {
  // A terminal would act on control characters when they are pasted, and JSON leaves some as they are.
  const body = JSON.stringify(requestOf(work)).replace(/\p{Cc}|\p{Bidi_Control}/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const url = new URL(graphPath(work.graph, 'detect'), document.baseURI).href;
  const key = hasKey() ? ' -H "Authorization: Bearer $KEY"' : '';
  // printf is built into the shell, so a long list meets no limit on an argument's length.
  return `printf %s ${shellWord(body)} |\n  curl ${shellWord(url)}${key} --data-binary @-`;
}
