/** @file Keeps values until the tab is closed. A browser may forbid that, or run out of room. */

/** @param {string} name */
const itemOf = (name) => `headwater ${name} ${location.pathname}`;

/**
 * @param {string} name
 * @returns {any}
 */
export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(itemOf(name)) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {string} name
 * @param {unknown} value
 */
export function remember(name, value) {
  try {
    sessionStorage.removeItem(itemOf(name)); // so that an older value cannot outlive a failure
    if (value !== undefined) sessionStorage.setItem(itemOf(name), JSON.stringify(value));
  } catch {
    // The page works without it.
  }
}
