/** @file Sorts what an answer rests on into what the reader must act on and what may stay folded. */
import { joined, quoted } from '../shared/dom.js';
import { EQUAL_ATTENTION, sorted } from '../shared/warnings.js';
import { counted, number, percent } from '../shared/words.js';
import { hasChances } from './accounts.js';
import { chance } from './verdict.js';
import { isList } from './work.js';

/** With this share of the sharers unknown, the list is likely on the wrong graph or spelled another way. */
const MOSTLY_UNKNOWN = 0.5;
const NAMED_STRANGERS = 8;

/** @type {Record<string, string>} */
const BASIS = {
  'model': 'The chances hold if messages spread as the follows and their strengths say.',
  'simulation': 'The chances were set on messages simulated on this graph. Real ones are harder to trace.',
  'history': 'The chances were set on this graph’s own past messages.',
  'public-data': 'The chances were set on public data from other networks, and may be off for this one.',
};

/** @param {Inquiry} inquiry */
const isMostlyUnknown = ({ answer, work }) =>
  isList(work.request) && (answer.unknown_nodes?.length ?? 0) >= MOSTLY_UNKNOWN * answer.active_count;

/**
 * The warning in the page's terms, where the daemon's wording speaks of the API's fields.
 * @param {Warning} warning
 * @param {Inquiry} inquiry
 */
function reworded({ code, message }, inquiry) {
  const { completeness, unknown_nodes: unknown = [], active_count: count } = inquiry.answer;
  switch (code) {
    case 'completeness_estimated':
      return `About ${percent(completeness?.sharers ?? 1)} of the sharers are taken to be in your data, and ${
        percent(completeness?.edges ?? 1)} of the links between them.`;
    case 'unknown_nodes':
      return `The graph knows nothing else of ${number(unknown.length)} of the ${counted(count, 'sharer')}.${
        isMostlyUnknown(inquiry) ? ' Check that it is the right graph, and that the names are spelled as it has them.' : ''}`;
    case 'tied':
      return 'The first leads are level. Times would help to part them, as would saying that it was still spreading, if it was.';
    case 'completeness_contradicted':
      return 'You said that nothing is missing, yet no one account reaches all the sharers. Some gaps were allowed for.';
    case 'may_be_ongoing':
      return 'Every follow here goes both ways, which says little of where a finished message began. If it was still spreading, say so.';
    case 'source_listed_contradicted':
      return inquiry.work.request.source_listed === true
        ? 'You said that the first post is in your data, but the reshares lead back to an account that is not. The reshares were believed.'
        : 'You said that the first post is missing, but the reshares name its author. The reshares were believed.';
    default:
      return message;
  }
}

/**
 * @param {Inquiry} inquiry
 * @returns {string[]}
 */
function premises({ answer, basis: graph, work: { request } }) {
  if (!hasChances(answer)) return [];
  const { size, basis, probability } = answer.credible_set;
  const prior = answer.source_listed ?? request.source_listed;
  let firstPost = 'The first post may be missing.';
  if (typeof prior === 'number' && prior > 0 && prior < 1) firstPost = `Before looking, the first post had a ${percent(1 - prior)} chance of being missing.`;
  else if (prior !== undefined) firstPost = `The first post is ${prior ? 'in your data' : 'missing'}, ${request.source_listed === undefined ? 'going by the export' : 'as you said'}.`;
  return [
    request.late_start === true ? 'The first several posts are missing, as you said.' : firstPost,
    request.claim && 'Posts are matched by their words, so the same claim in another language, or only in a picture, is missed.',
    request.ongoing ? 'It was still spreading when the data was collected.' : 'It had finished spreading when the data was collected.',
    (request.sources ?? 1) === 1 && 'One account started it.',
    BASIS[basis],
    size > 1 && probability !== undefined && `The chance that the starter is among the first ${number(size)} leads is ${chance(probability)}.`,
    graph && graph.edges > 0 && graph.weights === 'weighted-cascade' && !graph.cascades && EQUAL_ATTENTION,
    graph && !graph.cascades && isList(request) && 'The graph has no past messages to learn from. Adding an export of posts gives better answers.',
  ].flatMap((sentence) => sentence || []);
}

/**
 * @param {Inquiry} inquiry
 * @returns {{urgent: Content[][], assumed: Content[][]}} each a list of sentences
 */
export function assumptionsOf(inquiry) {
  const { answer, work, saved } = inquiry, erased = saved?.evidence?.erased;
  // The list of checks already says who was taken off.
  const warnings = [...answer.warnings, ...(work.reading ?? [])].filter(({ code }) => code !== 'inactive_removed')
    .map((warning) => ({ code: warning.code, message: reworded(warning, inquiry) }));
  const { urgent, routine } = sorted(warnings, {
    isUrgent: ({ code }) => code === 'unknown_nodes' && isMostlyUnknown(inquiry),
    toPickers: `For that choice, ${isList(work.request) ? 'press “Check how it is read” under Sharers, or ' : ''}drop the file again.`,
  });
  const slips = (answer.suggestions ?? []).map(({ given, did_you_mean: meant }) =>
    ['The graph does not know ', quoted(given), '. Did you mean ', quoted(meant), '?']);
  return {
    urgent: [...slips, ...urgent, ...(erased ? [[`Since this case was saved, ${counted(erased, 'account')} in it ${erased > 1 ? 'were' : 'was'} erased.`]] : [])],
    assumed: [...premises(inquiry).map((premise) => [premise]), ...routine],
  };
}

/**
 * Names the first of a list's sharers that the graph does not know, since one may be mistyped.
 * @param {Inquiry} inquiry
 * @returns {Content[]}
 */
export function strangersOf({ answer: { unknown_nodes: unknown = [] }, work }) {
  if (!unknown.length || !isList(work.request)) return [];
  const more = unknown.length - NAMED_STRANGERS;
  return ['Not known to the graph: ', ...joined(unknown.slice(0, NAMED_STRANGERS).map(quoted), ', '), more > 0 ? ` and ${number(more)} more.` : '.'];
}
