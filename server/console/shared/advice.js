/**
 * @file Puts the daemon's errors and warnings in the page's terms. The daemon writes for programmers:
 * a parameter becomes the control that sets it, and advice that no control can follow is left out.
 */
import { catalog, methodTitle } from './catalog.js';
import { ONE_AUTHOR, PICKERS } from './choices.js';

/** The controls that set a request's fields. */
const CONTROLS = new Map([
  ['source_listed', 'Is the start missing from your data?'],
  ['late_start', 'Is the start missing from your data?'],
  ['ongoing', 'Was it still spreading when you collected it?'],
  ['sources', 'May it have had several starters?'],
  ['completeness', '% of sharers in your data'],
  ['completeness.sharers', '% of sharers in your data'],
  ['completeness.edges', '% of follows in your data'],
  ['platform', 'Platform, if the file does not say'],
  ['trials', 'Most messages'],
  ['min_size', 'Fewest sharers'],
  ...PICKERS.map(({ name, label }) => /** @type {const} */ ([name, label])),
]);

/** Problems whose every word is for programmers, as the page says them. */
const PROBLEMS = new Map([
  ['cascade_not_found', 'That message is no longer in this graph. Look for it under Messages.'],
  ['account_not_found', 'That account is not in this graph. Look for it under Messages.'],
  ['post_not_found', 'That post is no longer in this graph. Search for its words under Claim.'],
  ['import_not_found', 'That import was undone already. Data lists those that are left.'],
  ['graph_not_found', 'That graph is not here. It may have been deleted. Data lists those that are left.'],
  ['case_not_found', 'That case is not here. It may have been deleted. Cases lists those that are left.'],
  ['empty_active', 'No account is left that shared it. List at least one, or undo a check.'],
  ['no_history', 'This graph has too few messages for that. Add more posts under Data.'],
  ['no_cascade', 'No message of that size could be simulated on this graph. Ask for fewer sharers, or add more follows.'],
  ['body_too_large', 'It is larger than this Headwater takes. Split it into smaller files, or ask whoever runs Headwater to raise the limit.'],
  ['case_too_large', 'Its answer is too large to store. Download it as CSV instead.'],
  ['out_of_memory', 'Headwater has too little memory for this. Delete a graph under Data, or ask whoever runs it for more.'],
  ['deadline_exceeded', 'It took longer than this Headwater allows. Try again, or ask whoever runs it to allow more time.'],
]);

/** A route, a flag, curl, or a name that no control stands for. */
const TECHNICAL = /\bcurl\b|\bthe body\b|\/v1\/|…\/|\b(?:GET|POST|PUT|PATCH|DELETE)\b|(?<![\w-])--[a-z]|`[^`]*`|(?<![\w?&/])[a-z_]+=|\b(?:max_size|keep_certain|top_k|dry_run|keep_text)\b/;
/** What the user's own text is replaced by while the rest is reworded. It is a private character of Unicode. */
const HELD = '\ue000';

/**
 * @param {string} whole
 * @param {string} name
 * @param {string} [value]
 * @param {string} [verb] the word “set”, if it stands before the name
 */
function asControl(whole, name, value, verb = '') {
  const label = CONTROLS.get(name);
  if (!label) return whole;
  const choices = PICKERS.find((picker) => picker.name === name)?.choices ?? [['none', 'None'], ONE_AUTHOR];
  const choice = choices.find(([other]) => other === value)?.[1] ?? value;
  return `${verb}“${label}”${value ? ` ${verb ? 'to' : 'set to'} “${choice}”` : ''}`;
}

/**
 * The sentence up to the clause that turns technical, which may be nothing.
 * @param {string} sentence
 */
function plainPart(sentence) {
  const at = sentence.search(TECHNICAL);
  if (at < 0) return sentence;
  const clauses = sentence.slice(0, at).match(/^(.+)(?:[;:]|, (?:and|or|so|since|which)) /)?.[1];
  return clauses ? `${clauses}.` : '';
}

/** @param {string} message */
export function inPageTerms(message) {
  /** @type {string[]} */
  const held = [];
  // Quotes, and backticks around anything but a plain name, hold the user's own text.
  return message.replace(/`[a-z_.-]+`|`"on": "\w+"`|("[^"]*"|`[^`]*`|\ue000)/g, (whole, own) => (own ? `${HELD}${held.push(own) - 1}${HELD}` : whole))
    .replace(/POST (?:it|the file) to \S+\/posts/g, (_, at, all) => `${/\. $/.test(all.slice(0, at)) ? 'Set' : 'set'} “This file holds” to “posts”`)
    .replace(/,? by (?:name or by )?number from 1/g, '')
    .replace(/`([a-z-]+)`/g, (whole, name) => (catalog.methods.some((method) => method.name === name) ? `“${methodTitle(name)}”` : whole))
    .replace(/`([a-z_.]+)`/g, (whole, name) => asControl(whole, name))
    .replace(/([Ss]et )?(?<![\w?&/])([a-z_]+)=(?:(@)\w*|([\w-]*))/g, (whole, verb, name, sign, value) => asControl(whole, name, sign ?? value, verb))
    .replace(/\bmin_size and max_size\b|\b(min_size|date_order|skip_rows|time_column|merge_ids)\b/g, (whole, name = 'min_size') => asControl(whole, name))
    .split(/(?<=[.?!]) (?=[A-Z“`])/).map(plainPart).filter(Boolean).join(' ')
    .replace(/\ue000(\d+)\ue000/g, (_, i) => held[i]);
}

/** @param {string} words in the page's terms */
export const namesPicker = (words) => PICKERS.some(({ label }) => words.includes(`“${label}”`));

/** @param {{code: string, detail: string}} problem */
export const problemWords = ({ code, detail }) =>
  PROBLEMS.get(code) ?? (inPageTerms(detail) || 'Headwater cannot do this with these choices. Change them, and try again.');
