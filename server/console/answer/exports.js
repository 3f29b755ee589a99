/** @file A case as JSON and CSV, both of which load back, and its request as a shell command. */
import { graphPath, hasKey } from '../shared/api.js';
import { slug } from '../shared/words.js';
import { gistOf, labelOf } from './verdict.js';
import { isList, keptOf, requestOf } from './work.js';

/**
 * @typedef {object} Download
 * @property {string} [graph]
 * @property {string} title
 * @property {string} notes
 * @property {string} [label] what it is about
 * @property {Query} request
 * @property {Kept} [evidence]
 * @property {Gist} [gist] the verdict that it showed
 * @property {NonNullable<Query['active']>} sharers
 */

const CSV_COLUMNS = ['rank', 'node', 'score', 'in_credible_set', 'observed', 'heard_from', 'link_inferred',
  'probability', 'time', 'via', 'link', 'url', 'case', 'about', 'verdict'];
/** The columns that have always come first, by which a download is known. */
const CSV_START = CSV_COLUMNS.slice(0, 7).join();
const LONGEST_NAME = 50;

/**
 * A download's name, without its ending.
 * @param {Inquiry} inquiry
 */
export function fileStem(inquiry) {
  const { graph, title, request: { cascade } } = inquiry.work;
  return [graph, slug(String(cascade ?? '')), slug(title || labelOf(inquiry))].map((part) => slug(part.slice(0, LONGEST_NAME))).filter(Boolean).join('-');
}

/** @param {Inquiry} inquiry */
function caseOf(inquiry) {
  const { work, answer } = inquiry;
  return { title: work.title, notes: work.notes, label: labelOf(inquiry), request: requestOf(work), evidence: keptOf(work), gist: gistOf(answer) };
}

/**
 * The API's reply, with one more member for the case.
 * @param {Inquiry} inquiry
 */
export const asJson = (inquiry) => JSON.stringify({ ...inquiry.answer, case: caseOf(inquiry) }, null, 2);

/**
 * Text that a spreadsheet would run as a formula gets an apostrophe in front.
 * @param {string} [text]
 */
const cell = (text) => (text === undefined ? '' : `"${text.replace(/^(?='*[=+\-@\t\r])/, '\'').replaceAll('"', '""')}"`);

/** @param {string} text */
const uncell = (text) => text.replaceAll('""', '"').replace(/^'(?='*[=+\-@\t\r])/, '');

/**
 * A row for each account. The first row also says what it is all about, and has what the rows cannot
 * say, as JSON. The byte order mark makes Excel read the file as UTF-8.
 * @param {Inquiry} inquiry
 */
export function asCsv(inquiry) {
  const { accounts, work } = inquiry, whole = caseOf(inquiry), { request } = whole;
  // The rows give a list back, unless a time has a span that they cannot show, or a check took a sharer off it.
  const isInRows = isList(request) && !request.inactive && !request.active?.some((share) => typeof share === 'object' && share.span);
  const about = [JSON.stringify({ graph: work.graph, ...whole, request: isInRows ? { ...request, active: undefined } : request }), whole.label, whole.gist.words];
  const rows = accounts.map(({ rank, id, score, shortlisted, listed, parent, link, probability, time, via, url }) => [
    rank, cell(id), score, shortlisted, listed, cell(parent?.id), link && link === 'guess', probability, cell(time), cell(via), link, cell(url),
  ]);
  const blank = Array(CSV_COLUMNS.length - about.length);
  const lines = (rows.length ? rows : [blank]).map((row, i) => [...row, ...about.map((text) => (i ? '' : cell(text)))].join());
  return `\ufeff${[CSV_COLUMNS.join(), ...lines].join('\r\n')}\r\n`;
}

/**
 * The verdict of a download that is too old to state one.
 * @param {string} [node] its first lead
 * @param {number} [probability]
 * @returns {Gist | undefined}
 */
const oldGist = (node, probability) => (node === undefined ? undefined : { node, probability, words: `${node} was the first lead.` });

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
  const first = records.find(({ rank }) => rank === '1'), gist = oldGist(first?.node, first?.probability ? Number(first.probability) : undefined);
  return { gist, ...JSON.parse(records.find((record) => record.case)?.case ?? '{}'), sharers };
}

/** @param {string} text */
function fromJson(text) {
  /** @type {Answer & {case?: object}} */
  const answer = JSON.parse(text);
  // A reply with no `sharers` shows them as its listed candidates and the ends of its tree.
  const unlisted = new Set(answer.candidates.filter(({ observed }) => observed === false).map(({ node }) => node));
  const named = [...answer.candidates.map(({ node }) => node), ...(answer.tree ?? []).flatMap(({ source, target }) => [source, target])];
  const sharers = answer.sharers ?? [...new Set(named)].filter((node) => !unlisted.has(node));
  const [first] = answer.candidates;
  return { label: answer.label, gist: oldGist(first?.node, first?.probability), ...answer.case, graph: answer.graph.name, sharers };
}

/**
 * The case in one of the console's own downloads, or nothing for any other file.
 * @param {File} file
 * @returns {Promise<Download | undefined>}
 */
export async function readCase(file) {
  const head = await file.slice(0, 4096).text().catch(() => '');
  const isJson = /^\s*\{\s*"graph":\s*\{\s*"name"/.test(head) && head.includes('"active_count"');
  if (!isJson && !head.startsWith(CSV_START)) return undefined;
  try {
    const { title = '', notes = '', request = {}, ...rest } = (isJson ? fromJson : fromCsv)(await file.text());
    if (isList(request)) request.active ??= rest.sharers;
    return { ...rest, title: String(title), notes: String(notes), request };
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
