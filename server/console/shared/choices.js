/** @file The choices for reading each kind of file. A picker's name is the API's query parameter. */
import { localZone } from './times.js';

/**
 * @typedef {object} Picker
 * @property {string} name
 * @property {string} label
 * @property {FileKind[]} [kinds] by default all
 * @property {boolean} [main] it is not folded away
 * @property {string[][]} [choices] each a value and its words; without them it picks a column
 * @property {boolean} [needed] the file cannot be read without this column, so it cannot be `none`
 */

const ZONES = [['', 'UTC'], [localZone, `Mine (${localZone})`], ...Intl.supportedValuesOf('timeZone').map((zone) => [zone, zone])];
export const AUTOMATIC = ['', 'Automatic'];
/** In the place of the column of accounts. The account's name follows the sign. */
export const ONE_AUTHOR = ['@', 'One account wrote them all'];

/** @type {Picker[]} */
export const PICKERS = [
  { name: 'sheet', label: 'Sheet or file', main: true, choices: [] },
  { name: 'direction', label: 'What does a row mean?', kinds: ['edges'], main: true, choices: [
    ['', 'What the file says'],
    ['reverse', 'The first account follows or reshares the second'],
    ['forward', 'The first account is followed by the second'],
    ['both', 'They follow each other'],
  ] },
  { name: 'source', label: 'First account', kinds: ['edges'], main: true, needed: true },
  { name: 'target', label: 'Second account', kinds: ['edges'], main: true, needed: true },
  { name: 'account', label: 'Who posted', kinds: ['posts', 'cascades'], main: true, needed: true },
  { name: 'time', label: 'When', kinds: ['posts', 'cascades'], main: true },
  { name: 'text', label: 'The text', kinds: ['posts'], main: true },
  { name: 'column', label: 'Who shared', kinds: ['sharers'], main: true, needed: true },
  { name: 'time_column', label: 'When', kinds: ['sharers'], main: true },
  { name: 'timezone', label: 'Zone of times that have none', kinds: ['posts', 'cascades', 'sharers'], main: true, choices: ZONES },
  { name: 'date_order', label: 'Order of dates', kinds: ['posts', 'cascades', 'sharers'], main: true, choices: [
    ['', 'What the other dates show'], ['dmy', 'Day first: 03/04 is 3 April'], ['mdy', 'Month first: 03/04 is March 4'],
  ] },
  { name: 'group', label: 'One message is', kinds: ['posts'], main: true, choices: [
    ['', 'Reshares and the same link'], ['reshare', 'Reshares only'], ['text', 'Reshares, links and copied text'],
  ] },
  { name: 'via', label: 'The account reshared', kinds: ['posts', 'sharers'] },
  { name: 'parent', label: 'The post reshared', kinds: ['posts'] },
  { name: 'post', label: 'The post’s id', kinds: ['posts'] },
  { name: 'link', label: 'The link shared', kinds: ['posts'] },
  { name: 'cascade', label: 'Which message', kinds: ['posts', 'cascades'] },
  { name: 'replies', label: 'A reply', kinds: ['posts'], choices: [['', 'Is not a share'], ['true', 'Counts as a share']] },
  { name: 'ids', label: 'Name accounts by', kinds: ['posts'], choices: [AUTOMATIC, ['handle', 'Handle'], ['id', 'Number']] },
  { name: 'weight', label: 'Strength of the link', kinds: ['edges'] },
  { name: 'weights', label: 'Strengths are', kinds: ['edges'], choices: [
    AUTOMATIC, ['probability', 'Chances'], ['count', 'Counts'], ['weighted-cascade', 'Not to be used'],
  ] },
  { name: 'label', label: 'The accounts’ names', kinds: ['edges'] },
  { name: 'merge_ids', label: '@Ana and ana are', kinds: ['edges'], choices: [AUTOMATIC, ['true', 'One account'], ['false', 'Two accounts']] },
  { name: 'decimal', label: 'Decimal mark', kinds: ['edges'], choices: [AUTOMATIC, ['point', 'Point'], ['comma', 'Comma']] },
  { name: 'header', label: 'The first row is', choices: [AUTOMATIC, ['true', 'Headings'], ['false', 'Data']] },
  { name: 'skip_rows', label: 'Lines to skip at the top', choices: [AUTOMATIC, ...Array.from({ length: 21 }, (_, i) => [`${i}`, `${i}`])] },
  { name: 'delimiter', label: 'Between columns', choices: [AUTOMATIC, [',', 'Comma'], [';', 'Semicolon'], ['\t', 'Tab'], [' ', 'Space'], ['|', 'Bar'], ['none', 'One column']] },
  { name: 'encoding', label: 'Alphabet', choices: [
    AUTOMATIC, ['utf-8', 'Unicode'], ['utf-16le', 'Unicode (UTF-16)'], ['windows-1252', 'Western European'], ['windows-1250', 'Central European'],
    ['windows-1251', 'Cyrillic'], ['windows-1253', 'Greek'], ['windows-1254', 'Turkish'], ['windows-1255', 'Hebrew'],
    ['windows-1256', 'Arabic'], ['shift_jis', 'Japanese'], ['gb18030', 'Chinese'], ['euc-kr', 'Korean'],
  ] },
];
