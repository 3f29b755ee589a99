/** @file Builds the page from nodes and text. Nothing in the console is ever parsed as HTML. */

/** @typedef {Node | string} Content */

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

/**
 * The form's named fields that are filled in, and any settings typed as name=value.
 * Percentages become shares.
 * @param {HTMLFormElement} form
 */
export function filledFields(form) {
  const fields = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    const text = String(value).trim();
    const isPercent = form.querySelector(`[name="${name}"][data-percent]`);
    if (text) fields.set(name, isPercent ? String(Number(text) / 100) : text);
  }
  const typed = /** @type {HTMLInputElement | null} */ (form.querySelector('[data-settings]'))?.value ?? '';
  for (const setting of typed.split(/\s+(?=[\w.]+=)/)) {
    const [name, ...value] = setting.trim().split('=');
    if (name) fields.set(name, value.join('='));
  }
  return fields;
}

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
