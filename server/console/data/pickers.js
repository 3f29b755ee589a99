/** @file The choices for reading each kind of file. A picker's name is the API's query parameter. */
import { make } from '../shared/dom.js';
import { localZone } from '../shared/times.js';

/**
 * @typedef {object} Picker
 * @property {string} name
 * @property {string} label
 * @property {FileKind[]} [kinds] by default all
 * @property {boolean} [main] it is not folded away
 * @property {string[][]} [choices] each a value and its words; without them it picks a column
 * @property {boolean} [optional] the column may be `none`
 */

const ZONES = [['', 'UTC'], [localZone, `Mine (${localZone})`], ...Intl.supportedValuesOf('timeZone').map((zone) => [zone, zone])];
const AUTOMATIC = ['', 'Automatic'];

/** @type {Picker[]} */
const PICKERS = [
  { name: 'direction', label: 'What does a row mean?', kinds: ['edges'], main: true, choices: [
    ['', 'What the file says'],
    ['reverse', 'The first account follows or reshares the second'],
    ['forward', 'The first account is followed by the second'],
    ['both', 'They follow each other'],
  ] },
  { name: 'source', label: 'First account', kinds: ['edges'], main: true },
  { name: 'target', label: 'Second account', kinds: ['edges'], main: true },
  { name: 'account', label: 'Who posted', kinds: ['posts', 'cascades'], main: true },
  { name: 'time', label: 'When', kinds: ['posts', 'cascades'], main: true },
  { name: 'column', label: 'Who shared', kinds: ['sharers'], main: true },
  { name: 'time_column', label: 'When', kinds: ['sharers'], main: true, optional: true },
  { name: 'timezone', label: 'Zone of times that have none', kinds: ['posts', 'cascades', 'sharers'], main: true, choices: ZONES },
  { name: 'group', label: 'One message is', kinds: ['posts'], main: true, choices: [
    ['', 'Reshares and the same link'], ['reshare', 'Reshares only'], ['text', 'Reshares, links and copied text'],
  ] },
  { name: 'via', label: 'The account reshared', kinds: ['posts', 'sharers'] },
  { name: 'parent', label: 'The post reshared', kinds: ['posts'] },
  { name: 'post', label: 'The post’s id', kinds: ['posts'] },
  { name: 'link', label: 'The link shared', kinds: ['posts'] },
  { name: 'text', label: 'The text', kinds: ['posts'] },
  { name: 'cascade', label: 'Which message', kinds: ['posts', 'cascades'] },
  { name: 'replies', label: 'A reply', kinds: ['posts'], choices: [['', 'Is not a share'], ['true', 'Counts as a share']] },
  { name: 'ids', label: 'Name accounts by', kinds: ['posts'], choices: [AUTOMATIC, ['handle', 'Handle'], ['id', 'Number']] },
  { name: 'weight', label: 'Strength of the link', kinds: ['edges'], optional: true },
  { name: 'weights', label: 'Strengths are', kinds: ['edges'], choices: [
    AUTOMATIC, ['probability', 'Chances'], ['count', 'Counts'], ['weighted-cascade', 'Not to be used'],
  ] },
  { name: 'label', label: 'Name accounts by', kinds: ['edges'] },
  { name: 'merge_ids', label: '@Ana and ana are', kinds: ['edges'], choices: [AUTOMATIC, ['true', 'One account'], ['false', 'Two accounts']] },
  { name: 'decimal', label: 'Decimal mark', kinds: ['edges'], choices: [AUTOMATIC, ['point', 'Point'], ['comma', 'Comma']] },
  { name: 'header', label: 'The first row is', choices: [AUTOMATIC, ['true', 'Headings'], ['false', 'Data']] },
  { name: 'skip_rows', label: 'Lines to skip at the top', choices: [AUTOMATIC, ...Array.from({ length: 21 }, (_, i) => [`${i}`, `${i}`])] },
  { name: 'delimiter', label: 'Between columns', choices: [AUTOMATIC, [',', 'Comma'], [';', 'Semicolon'], ['\t', 'Tab'], [' ', 'Space'], ['|', 'Bar']] },
  { name: 'encoding', label: 'Alphabet', choices: [
    AUTOMATIC, ['utf-8', 'Unicode'], ['windows-1252', 'Western European'], ['windows-1250', 'Central European'],
    ['windows-1251', 'Cyrillic'], ['windows-1253', 'Greek'], ['windows-1254', 'Turkish'], ['windows-1255', 'Hebrew'],
    ['windows-1256', 'Arabic'], ['shift_jis', 'Japanese'], ['gb18030', 'Chinese'], ['euc-kr', 'Korean'],
  ] },
];

/**
 * The choices that apply to this kind of file, as a query.
 * @param {Map<string, string>} chosen
 * @param {FileKind} [kind]
 */
export const queryFor = (chosen, kind) => new URLSearchParams([...chosen].filter(([name, value]) => {
  const kinds = PICKERS.find((picker) => picker.name === name)?.kinds;
  return value && (!kinds || (kind && kinds.includes(kind)));
}));

/**
 * The daemon's advice, with each `name=value` outside quotes put as the picker that sets it.
 * @param {string} advice
 */
export const inPickerTerms = (advice) => advice.replace(/"[^"]*"|\b([a-z_]+)=([\w-]*)/g, (whole, name, value) => {
  const picker = PICKERS.find((other) => other.name === name);
  if (!picker) return whole;
  const choice = picker.choices?.find(([other]) => other === value)?.[1] ?? value;
  return value ? `“${picker.label}” to “${choice}”` : `“${picker.label}”`;
});

/** @param {string} heading a name, or the number of a column that has none */
const columnName = (heading) => (/^\d+$/.test(heading) ? `Column ${heading}` : heading);

/**
 * @param {Picker} picker
 * @param {Preview} preview
 * @param {string} [chosen]
 */
function columnChoices({ name, optional }, { columns, headings }, chosen) {
  const found = chosen ? undefined : columns[name];
  return [
    ['', found ? `${columnName(found)} (found)` : AUTOMATIC[1]],
    ...headings.map((heading, i) => heading || String(i + 1)).map((heading) => [heading, columnName(heading)]),
    ...(optional ? [['none', 'None']] : []),
  ];
}

/**
 * The fields for a file, as those in view and those folded away.
 * @param {Preview} preview
 * @param {Map<string, string>} chosen
 */
export function pickersFor(preview, chosen) {
  const sheets = (preview.sheets ?? []).map((sheet) => [sheet, sheet]);
  /** @type {Picker[]} */
  const sheet = sheets.length > 1 ? [{ name: 'sheet', label: 'Sheet', main: true, choices: [AUTOMATIC, ...sheets] }] : [];
  const apt = [...sheet, ...PICKERS].filter(({ kinds, choices }) =>
    (kinds?.includes(preview.kind) ?? true) && (choices || preview.headings.length));
  // A graph read backwards gives wrong names, so a guessed direction is never accepted unseen.
  const isGuessed = preview.warnings.some(({ code }) => code === 'direction_assumed');

  /** @param {Picker} picker */
  function fieldOf(picker) {
    const { name, label } = picker, value = chosen.get(name);
    const options = (picker.choices ?? columnChoices(picker, preview, value))
      .map(([choice, words]) => new Option(words, choice, false, choice === value));
    const required = name === 'direction' && isGuessed;
    if (required) options[0].text = 'Choose…';
    return make('label', { className: name === 'direction' ? 'whole' : '' }, label, make('select', { name, required }, ...options));
  }
  return { main: apt.filter(({ main }) => main).map(fieldOf), more: apt.filter(({ main }) => !main).map(fieldOf) };
}
