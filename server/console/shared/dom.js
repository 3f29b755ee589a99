/** @file Builds the page from nodes and text. Nothing in the console is ever parsed as HTML. */

/**
 * The element with this id, which must be of this type.
 * @template {Element} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof (type ?? HTMLElement))) throw new TypeError(`The page lacks #${id}.`);
  return /** @type {T} */ (/** @type {Element} */ (found));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...Content} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Someone's own text, isolated so that right-to-left letters cannot reorder the sentence.
 * @param {string} text
 */
export const quoted = (text) => make('bdi', {}, text);

/** @param {...Content} content */
export const muted = (...content) => make('span', { className: 'muted' }, ...content);

/** @param {string} text said in the place of an empty list */
export const nothing = (text) => make('p', { className: 'nothing' }, text);

/**
 * The parts, with a separator between each two.
 * @param {Content[]} parts those that are empty are left out
 * @param {string} separator
 */
export const joined = (parts, separator) => parts.filter(Boolean).flatMap((part, i) => (i ? [separator, part] : [part]));

/**
 * The address, if it is a web page's.
 * @param {string} [url]
 */
export function webAddress(url = '') {
  try {
    const { protocol, href } = new URL(url);
    return protocol === 'https:' || protocol === 'http:' ? href : undefined;
  } catch {
    return undefined;
  }
}

/**
 * A link that leaves the console, or nothing if the address is not a web page's.
 * @param {string | undefined} url
 * @param {string} [label] by default the address
 */
export function outLink(url, label) {
  const href = webAddress(url);
  return href ? make('a', { href, title: href, target: '_blank', rel: 'noopener noreferrer' }, label ?? href) : '';
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {string} [className]
 */
export const button = (label, onclick, className = 'quiet') => make('button', { type: 'button', className, onclick }, label);

/**
 * Sentences as text alone, with Unicode's isolates in the place of `quoted`.
 * @param {Content[]} content
 */
export const plain = (content) =>
  content.map((part) => (typeof part === 'string' ? part : `\u2068${part.textContent}\u2069`)).join('');

/**
 * A table whose first column heads its rows.
 * @param {string[]} headings
 * @param {Content[][]} rows
 */
export const table = (headings, rows) => make('table', {},
  make('thead', {}, make('tr', {}, ...headings.map((heading) => make('th', { scope: 'col' }, heading)))),
  make('tbody', {}, ...rows.map(([first, ...others]) =>
    make('tr', {}, make('th', { scope: 'row' }, first), ...others.map((cell) => make('td', {}, cell))))));

/** @param {[string, Content][]} pairs each term and its value */
export const facts = (pairs) => make('dl', { className: 'facts' },
  ...pairs.map(([term, value]) => make('div', {}, make('dt', {}, term), make('dd', {}, value))));

/**
 * A form's field, or its group of radio buttons.
 * @param {HTMLFormElement} form
 * @param {string} name
 */
export const field = (form, name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));

/**
 * @param {HTMLFormElement} form
 * @param {() => void} action
 */
export function onSubmit(form, action) {
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    action();
  });
  // The browser cannot point at a wrong field that is folded away.
  form.addEventListener('invalid', (event) => {
    /** @type {Element} */ (event.target).closest('details')?.setAttribute('open', '');
  }, true);
}

/** A click often changes the page, so the second half of a double click would press whatever has taken the place. */
export function ignoreDoubleClicks() {
  window.addEventListener('click', (event) => {
    const pressed = /** @type {Element} */ (event.target).closest('button, a, [type=checkbox], [type=radio]');
    if (event.detail < 2 || !pressed || pressed.closest('#zoom')) return;
    event.preventDefault();
    event.stopPropagation();
  }, true);
}
