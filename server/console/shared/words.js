/** @file Numbers and lists as a reader wants them. */

/** @param {number} value */
export const number = (value) => value.toLocaleString('en', { maximumFractionDigits: 1 });

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

/**
 * Never rounds a doubt up to 100%, or a chance down to 0%.
 * @param {number} share
 */
export function percent(share) {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share > 0.99 && share < 1) return '>99%';
  return `${(100 * share).toFixed(share > 0 && share < 0.0995 ? 1 : 0)}%`;
}

/**
 * What the API calls a cascade, the console calls a message.
 * @param {string} text
 */
export const inPlainTerms = (text) => text.replace(/(?<= )cascade(?=s?\b)/g, 'message');

/** @param {string[]} items */
export const listed = (items) => new Intl.ListFormat('en-GB').format(items);
