/** @file What the user knows of the message, asked in plain words, and the settings for experts. */
import { catalog, isDefaultMethod } from '../shared/catalog.js';
import { byId, field, onSubmit } from '../shared/dom.js';

const form = byId('questions', HTMLFormElement);

/** @type {Record<string, unknown>} What each radio button's value sets its field to. */
const CHOICES = { true: true, false: false, several: 'auto', default: undefined };

/** @param {number} [share] */
const asPercent = (share) => (share === undefined ? '' : String(Math.round(100 * share)));

/**
 * The request with one field's new value. Any setting that the form cannot show stays as it is.
 * @param {Query} request
 * @param {HTMLInputElement} changed
 * @returns {Query}
 */
function withAnswer(request, { name, value }) {
  if (name === 'method') return { ...request, method: isDefaultMethod(value) ? undefined : /** @type {Method['name']} */ (value) };
  if (name !== 'sharers' && name !== 'edges') return { ...request, [name]: CHOICES[value] };
  const completeness = { ...request.completeness, [name]: value ? Number(value) / 100 : undefined };
  return { ...request, completeness: completeness.sharers || completeness.edges ? completeness : undefined };
}

/**
 * @param {Query} request
 * @param {(request: Query) => void} onChange
 */
export function showQuestions(request, onChange) {
  field(form, 'source_listed').value = typeof request.source_listed === 'boolean' ? String(request.source_listed) : 'default';
  field(form, 'ongoing').value = request.ongoing ? 'true' : 'default';
  field(form, 'sources').value = (request.sources ?? 1) === 1 ? 'default' : 'several';
  field(form, 'sharers').value = asPercent(request.completeness?.sharers);
  field(form, 'edges').value = asPercent(request.completeness?.edges);
  field(form, 'method').replaceChildren(...catalog.methods.map(({ name, title }) => new Option(title, name, false, name === request.method)));
  form.onchange = ({ target }) => {
    if (form.reportValidity()) onChange(withAnswer(request, /** @type {HTMLInputElement} */ (target)));
  };
}

onSubmit(form, () => form.reportValidity());
