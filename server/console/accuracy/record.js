/** @file How often the case's method is right on its graph, measured for the report. */
import { timeSpan } from '../answer/verdict.js';
import { Failure } from '../shared/api.js';
import { catalog, isDefaultMethod, methodTitle } from '../shared/catalog.js';
import { make, table } from '../shared/dom.js';
import { evaluate } from '../shared/jobs.js';
import { isAbort, withProgress, worded } from '../shared/notices.js';
import { recall, remember } from '../shared/session.js';
import { number, percent } from '../shared/words.js';
import { bestRival, range, usualMethods, usualTest } from './results.js';

/** Enough for a rate within 7 points, in the seconds that a reader will wait. */
const TRIALS = 200;

/**
 * The same test on the same graph gives the same result, so the tab keeps the last one.
 * @param {HTMLElement} area
 * @param {Graph} graph
 * @param {Evaluation} settings
 * @param {AbortSignal} leaving
 * @returns {Promise<EvaluationResult>}
 */
async function measured(area, graph, settings, leaving) {
  const item = `accuracy ${settings.source_listed}`, test = JSON.stringify([graph.name, graph.version, graph.updated_at, settings]);
  const kept = recall(item);
  if (kept?.test === test) return kept.result;
  const result = await withProgress(area, (show, signal) => evaluate(graph.name, settings, show, AbortSignal.any([signal, leaving])));
  remember(item, { test, result });
  return result;
}

/**
 * @param {string} situation
 * @param {EvaluationResult} result whose first method is the case's
 */
function row(situation, { methods: [own, ...rivals], trials }) {
  const rival = bestRival(rivals);
  if (!own.top1 || own.mostly_refused) return [situation, number(trials), 'no answer', '–', '–'];
  return [
    situation,
    number(trials),
    make('span', {}, make('strong', {}, percent(own.top1.mean)), make('small', {}, range(own.top1))),
    own.confident_errors ? percent(own.confident_errors.mean) : '–',
    rival?.top1 ? make('span', {}, percent(rival.top1.mean), make('small', {}, ` ${methodTitle(rival.method)}`)) : '–',
  ];
}

/** @param {unknown} error */
function whyNot(error) {
  if (isAbort(error)) return 'The test was cancelled.';
  if (!(error instanceof Failure)) throw error;
  return error.code === 'forbidden' ? 'Running the test needs a key that may make changes.' : error.message;
}

/**
 * @param {HTMLElement} area
 * @param {Finding} finding
 * @param {AbortSignal} signal
 */
export async function showTrackRecord(area, { graph, work, accounts }, signal) {
  const own = work.request.method ?? catalog.methods[0].name;
  const rivals = usualMethods(graph).filter((name) => name !== own && !isDefaultMethod(name));
  const times = timeSpan(accounts).count > 1;
  const settings = { ...usualTest(graph), trials: TRIALS, times, methods: [own, ...rivals] };
  area.replaceChildren();
  area.ariaBusy = 'true';
  try {
    const present = await measured(area, graph, { ...settings, source_listed: true }, signal);
    const deleted = await measured(area, graph, { ...settings, source_listed: false }, signal);
    signal.throwIfAborted();
    area.replaceChildren(
      make('p', {}, settings.on === 'history'
        ? 'Tested on this graph’s own messages, taking each one’s first known sharer as its true starter, '
        : 'Tested on messages simulated on this graph, which are easier than real ones, ',
      `${times ? 'with' : 'without'} times. Ranges are 95% confidence intervals.`),
      make('div', { className: 'scroll', tabIndex: 0, role: 'group', ariaLabel: 'The test’s results' },
        table(['First post', 'Tests', 'First lead right', 'Sure but wrong', 'Best simple rule'],
          [row('in the data', present), row('deleted', deleted)])));
  } catch (error) {
    if (!signal.aborted) area.replaceChildren(make('p', {}, 'Not measured. ', ...worded(whyNot(error))));
  } finally {
    if (!signal.aborted) area.ariaBusy = null;
  }
}
