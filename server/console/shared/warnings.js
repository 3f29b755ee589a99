/** @file Sorts the daemon's warnings into those that the reader must see and those that may stay folded. */
import { inPageTerms, namesPicker } from './advice.js';
import { worded } from './notices.js';

export const EQUAL_ATTENTION = 'The follows do not say how strong each is, so every account is taken to listen equally to all that it follows.';

/** Warnings of what is usual and loses nothing. Any other is shown in the open, as is one that a later daemon adds. */
const ROUTINE = new Set([
  'tied', 'unknown_nodes', 'completeness_estimated', 'completeness_ignored', 'field_ignored', 'may_be_ongoing', 'times_ignored',
  'solver_ignored', 'weights_overstated', 'little_history', 'no_candidates', 'early_shares_assumed', 'history_ignored',
  'few_cascades', 'unanswered_trials',
  'columns_ignored', 'parameters_ignored', 'labels_used', 'labels_ignored', 'direction_assumed',
  'weights_assumed', 'weights_as_counts', 'repeated_edges', 'self_loops', 'repeated_sharers', 'tied_start',
]);

/**
 * @param {Warning[]} warnings
 * @param {object} [page]
 * @param {(warning: Warning) => boolean} [page.isUrgent] says that a routine one matters this time
 * @param {string} [page.toPickers] how to reach the choices for reading a file, if they are not in view
 * @returns {{urgent: Content[][], routine: Content[][]}} each a list of sentences
 */
export function sorted(warnings, { isUrgent = () => false, toPickers } = {}) {
  /** @type {ReturnType<typeof sorted>} */
  const lists = { urgent: [], routine: [] };
  for (const warning of warnings) {
    const words = warning.code === 'weights_assumed' ? EQUAL_ATTENTION : inPageTerms(warning.message);
    if (words) lists[ROUTINE.has(warning.code) && !isUrgent(warning) ? 'routine' : 'urgent'].push(worded(toPickers && namesPicker(words) ? `${words} ${toPickers}` : words));
  }
  return lists;
}
