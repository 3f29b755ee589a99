/** @file Sorts what an answer rests on into what the reader must act on and what may stay folded. */
import { EQUAL_ATTENTION } from '../data/outcome.js';
import { worded } from '../shared/notices.js';
import { counted, number, percent } from '../shared/words.js';
import { hasChances } from './accounts.js';
import { chance } from './verdict.js';

/** Warnings that the evidence was probably misread. Each asks for a correction. */
const TO_ACT_ON = new Set([
  'times_contradict_graph', 'mixed_time_zones', 'completeness_contradicted', 'source_listed_contradicted',
  'rounded_ids', 'several_messages', 'possible_header', 'history_unrelated',
]);

/** With this share of the sharers unknown, the list is likely on the wrong graph or spelled another way. */
const MOSTLY_UNKNOWN = 0.5;

/** @type {Record<string, string>} */
const BASIS = {
  'model': 'The chances hold if messages spread as the follows and their strengths say.',
  'simulation': 'The chances were set on messages simulated on this graph. Real ones are harder to trace.',
  'history': 'The chances were set on this graph’s own past messages.',
  'public-data': 'The chances were set on public data from other networks, and may be off for this one.',
};

/** @param {Finding} finding */
const isMostlyUnknown = ({ answer, work }) =>
  work.request.cascade === undefined && (answer.unknown_nodes?.length ?? 0) >= MOSTLY_UNKNOWN * answer.active_count;

/**
 * The warning in the page's terms, where the daemon's wording speaks of the API's fields.
 * @param {Warning} warning
 * @param {Finding} finding
 */
function reworded({ code, message }, finding) {
  const { completeness, unknown_nodes: unknown = [], active_count: count } = finding.answer;
  switch (code) {
    case 'completeness_estimated':
      return `About ${percent(completeness?.sharers ?? 1)} of the sharers are taken to be in your data, and ${
        percent(completeness?.edges ?? 1)} of the links between them.`;
    case 'unknown_nodes':
      return `The graph knows nothing else of ${number(unknown.length)} of the ${counted(count, 'sharer')}.${
        isMostlyUnknown(finding) ? ' Check that it is the right graph, and that the names are spelled as it has them.' : ''}`;
    case 'tied':
      return 'The first leads are level. Times would help to part them, as would saying that it was still spreading, if it was.';
    case 'completeness_contradicted':
      return 'You said that nothing is missing, yet no one account reaches all the sharers. Some gaps were allowed for.';
    case 'may_be_ongoing':
      return 'Every follow here goes both ways, which says little of where a finished message began. If it was still spreading, say so.';
    case 'source_listed_contradicted':
      return 'You said that the first post is in your data, but the reshares lead back to an account that is not. The reshares were believed.';
    default:
      return message;
  }
}

/**
 * @param {Finding} finding
 * @returns {string[]}
 */
function premises({ answer, graph, work: { request } }) {
  if (!hasChances(answer)) return [];
  const { size, basis, probability } = answer.credible_set;
  const prior = answer.source_listed ?? request.source_listed;
  let firstPost = 'The first post may be missing.';
  if (typeof prior === 'number' && prior > 0 && prior < 1) firstPost = `Before looking, the first post had a ${percent(1 - prior)} chance of being missing.`;
  else if (prior !== undefined) firstPost = `The first post is ${prior ? 'in your data' : 'missing'}, ${request.source_listed === undefined ? 'going by the export' : 'as you said'}.`;
  return [
    firstPost,
    request.ongoing ? 'It was still spreading when the data was collected.' : 'It had finished spreading when the data was collected.',
    (request.sources ?? 1) === 1 && 'One account started it.',
    BASIS[basis],
    size > 1 && probability !== undefined && `The chance that the starter is among the first ${number(size)} leads is ${chance(probability)}.`,
    graph.edges > 0 && graph.weights === 'weighted-cascade' && !graph.cascades && EQUAL_ATTENTION,
    !graph.cascades && 'The graph has no past messages to learn from. Adding an export of posts gives better answers.',
  ].flatMap((sentence) => sentence || []);
}

/**
 * @param {Finding} finding
 * @returns {{urgent: Content[][], assumed: Content[][]}} each a list of sentences
 */
export function assumptionsOf(finding) {
  // The list of checks already says who was taken off.
  const warnings = [...finding.answer.warnings, ...(finding.work.reading ?? [])].filter(({ code }) => code !== 'inactive_removed');
  /** @param {Warning} warning */
  const isUrgent = ({ code }) => TO_ACT_ON.has(code) || (code === 'unknown_nodes' && isMostlyUnknown(finding));
  /** @param {Warning} warning */
  const sentence = (warning) => worded(reworded(warning, finding));
  return {
    urgent: warnings.filter(isUrgent).map(sentence),
    assumed: [...premises(finding).map((premise) => [premise]), ...warnings.filter((warning) => !isUrgent(warning)).map(sentence)],
  };
}
