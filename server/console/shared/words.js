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

/**
 * The start of a long text.
 * @param {string} text
 * @param {number} most letters
 */
export function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}

/**
 * A text as the name of a graph or of a file, which may come out empty.
 * @param {string} text
 */
export const slug = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').replace(/[^\w.-]+/g, '-').replace(/^[._-]+|[.-]+$/g, '');

/** @type {Record<string, string>} */
const PLATFORMS = { x: 'X', tiktok: 'TikTok', youtube: 'YouTube', whatsapp: 'WhatsApp', vk: 'VK' };

/** @param {string} [platform] */
export function platformName(platform = '') {
  return Object.hasOwn(PLATFORMS, platform) ? PLATFORMS[platform] : platform.replace(/^[a-z](?=[a-z]*$)/, (first) => first.toUpperCase());
}
