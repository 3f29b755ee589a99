/** @file The fields that correct how a file is read. */
import { AUTOMATIC, ONE_AUTHOR, PICKERS } from '../shared/choices.js';
import { make } from '../shared/dom.js';

/** @typedef {import('../shared/choices.js').Picker} Picker */

/**
 * The choices that apply to this kind of file, as a query.
 * @param {Map<string, string>} chosen
 * @param {FileKind} [kind]
 */
export const queryFor = (chosen, kind) => new URLSearchParams([...chosen].filter(([name, value]) =>
  value && value !== ONE_AUTHOR[0] && PICKERS.some((picker) => picker.name === name && (!picker.kinds || (kind && picker.kinds.includes(kind))))));

/**
 * Notes what a field now says.
 * @param {Map<string, string>} chosen
 * @param {{name: string, value: string}} field
 */
export const choose = (chosen, { name, value }) =>
  (name === 'author' ? chosen.set('account', ONE_AUTHOR[0] + value.trim().replace(/^@/, '')) : chosen.set(name, value));

/** @param {string} heading a name, or the number of a column that has none */
const columnName = (heading) => (/^\d+$/.test(heading) ? `Column ${heading}` : heading);

/**
 * What the picker offers for this file, which is nothing if it does not apply.
 * @param {Picker} picker
 * @param {Preview} preview
 * @param {string} [chosen]
 */
function choicesOf({ name, kinds, choices, needed }, { kind, columns, headings, sheets = [] }, chosen) {
  if (kinds && !kinds.includes(kind)) return [];
  if (name === 'sheet') return sheets.length > 1 ? [AUTOMATIC, ...sheets.map((sheet) => [sheet, sheet])] : [];
  if (choices || !headings.length) return choices ?? [];
  const found = chosen ? undefined : columns[name];
  return [
    ['', found ? `${columnName(found)} (found)` : AUTOMATIC[1]],
    ...headings.map((heading, i) => heading || String(i + 1)).map((heading) => [heading, columnName(heading)]),
    ...(needed ? [] : [['none', 'None']]),
    ...(name === 'account' && kind === 'posts' ? [ONE_AUTHOR] : []),
  ];
}

/**
 * The fields for a file, as those in view and those folded away.
 * @param {Preview} preview
 * @param {Map<string, string>} chosen
 */
export function pickersFor(preview, chosen) {
  // A graph read backwards gives wrong names, so a guessed direction is never accepted unseen.
  const isGuessed = preview.warnings.some(({ code }) => code === 'direction_assumed');

  /** @param {Picker} picker */
  function fieldOf(picker) {
    const { name, label } = picker, typed = chosen.get(name) ?? '';
    const isAuthor = name === 'account' && typed.startsWith(ONE_AUTHOR[0]), value = isAuthor ? ONE_AUTHOR[0] : typed;
    const options = choicesOf(picker, preview, value).map(([choice, words]) => new Option(words, choice, false, choice === value));
    if (!options.length) return [];
    const required = name === 'direction' && isGuessed;
    if (required) options[0].text = 'Choose…';
    return [
      make('label', { className: name === 'direction' ? 'whole' : '' }, label, make('select', { name, required }, ...options)),
      ...(isAuthor ? [make('label', {}, 'That account’s name', make('input', { name: 'author', required: true, value: typed.slice(1) }))] : []),
    ];
  }
  return { main: PICKERS.filter(({ main }) => main).flatMap(fieldOf), more: PICKERS.filter(({ main }) => !main).flatMap(fieldOf) };
}
