/** @file What the user knows of the message, asked in plain words, and the settings for researchers. */
import { catalog, isDefaultMethod, methodsOn } from '../shared/catalog.js';
import { byId, field, onSubmit } from '../shared/dom.js';
import { timeSpan } from './verdict.js';

const form = byId('questions', HTMLFormElement);

/** @typedef {Work['request']} Request */

/** @type {Record<string, Record<string, Request>>} What each radio button sets. */
const CHOICES = {
  missing: {
    default: { source_listed: undefined, late_start: undefined },
    nothing: { source_listed: true, late_start: undefined },
    first: { source_listed: false, late_start: undefined },
    several: { source_listed: false, late_start: true },
  },
  ongoing: { default: { ongoing: undefined }, yes: { ongoing: true } },
  sources: { default: { sources: undefined }, yes: { sources: 'auto' } },
};

/** @param {number} [share] */
const asPercent = (share) => (share === undefined ? '' : String(Math.round(100 * share)));

/**
 * The request with one field's new value. Any setting that the form cannot show stays as it is.
 * @param {Request} request
 * @param {string} name
 * @param {string} value
 * @returns {Request}
 */
function withAnswer(request, name, value) {
  if (name in CHOICES) return { ...request, ...CHOICES[name][value] };
  if (name === 'method') return { ...request, method: isDefaultMethod(value) ? undefined : /** @type {Method['name']} */ (value) };
  const completeness = { ...request.completeness, [name]: value ? Number(value) / 100 : undefined };
  return { ...request, completeness: completeness.sharers || completeness.edges ? completeness : undefined };
}

/** @param {Request} request */
function whatIsMissing({ source_listed: listed, late_start: late }) {
  if (late === true) return 'several';
  if (typeof listed !== 'boolean') return 'default';
  return listed ? 'nothing' : 'first';
}

/**
 * The methods that have what they need in this graph and this evidence.
 * @param {Inquiry} inquiry
 */
function methodsFor({ graph, answer, accounts, work }) {
  const { claim, method } = work.request, isTimed = timeSpan(accounts).count > 1;
  const isComplete = !answer.unknown_nodes?.length && answer.status !== 'fragmented';
  const apt = methodsOn(graph).filter(({ name, needs }) =>
    (claim ? isDefaultMethod(name) : (isTimed || !needs.includes('times')) && (isComplete || !needs.includes('complete_evidence'))));
  return catalog.methods.filter((other) => other.name === method || apt.includes(other));
}

/**
 * @param {Inquiry} inquiry
 * @param {(change: (request: Request) => Request) => void} onChange
 */
export function showQuestions(inquiry, onChange) {
  const { request } = inquiry.work;
  field(form, 'missing').value = whatIsMissing(request);
  field(form, 'ongoing').value = request.ongoing ? 'yes' : 'default';
  field(form, 'sources').value = (request.sources ?? 1) === 1 ? 'default' : 'yes';
  for (const name of /** @type {const} */ (['sharers', 'edges'])) {
    // A number that is being typed is not overwritten by the answer to an earlier change.
    if (field(form, name) !== document.activeElement) field(form, name).value = asPercent(request.completeness?.[name]);
  }
  field(form, 'method').replaceChildren(...methodsFor(inquiry).map(({ name, title }) => new Option(title, name, false, name === request.method)));
  form.onchange = ({ target }) => {
    const { name, value } = /** @type {HTMLInputElement} */ (target);
    if (form.reportValidity()) onChange((latest) => withAnswer(latest, name, value));
  };
}

onSubmit(form, () => form.reportValidity());
