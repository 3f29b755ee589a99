/** @file An answer as CSV, and its request as a shell command. Ids stay text in both. */
import { hasKey } from './api.js';

/**
 * An id that a spreadsheet would run as a formula gets an apostrophe in front.
 * @param {string} id
 */
const cell = (id) => `"${id.replace(/^(?='*[=+\-@\t\r])/, '\'').replaceAll('"', '""')}"`;

/**
 * The byte order mark makes Excel read the file as UTF-8.
 * @param {Account[]} accounts
 */
export function asCsv(accounts) {
  const rows = accounts.map(({ rank, id, score, shortlisted, inferred, parent, inferredLink }) =>
    [rank, cell(id), score, shortlisted, !inferred, parent && cell(parent.id), parent && inferredLink].join());
  return `\ufeffrank,node,score,in_credible_set,observed,heard_from,link_inferred\r\n${rows.join('\r\n')}\r\n`;
}

/** @param {string} text */
const shellWord = (text) => `'${text.replaceAll('\'', '\'\\\'\'')}'`;

/**
 * Control characters are written as escapes, since a terminal would act on them when pasted.
 * @param {string} text
 */
const forPrintf = (text) => text.replaceAll('\\', '\\\\').replace(/(?!\n)\p{Cc}/gu, (control) =>
  [...new TextEncoder().encode(control)].map((byte) => `\\0${byte.toString(8).padStart(3, '0')}`).join(''));

/**
 * The key is left to the shell's variable KEY, so that the command can be passed around.
 * @param {Question} question
 */
export function asCurl({ path, sharers }) {
  const key = hasKey() ? ' -H "Authorization: Bearer $KEY"' : '';
  const curl = `curl ${shellWord(new URL(path, document.baseURI).href)}${key} --data-binary`;
  // printf is built into the shell, so a long list meets no limit on an argument's length.
  return typeof sharers === 'string'
    ? `printf %b ${shellWord(forPrintf(sharers))} |\n  ${curl} @-`
    : `${curl} ${shellWord(`@./${sharers.name}`)}`;
}
