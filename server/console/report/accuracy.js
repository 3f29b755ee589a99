/** @file How often the case's method is right on its graph, measured for the report with the case's own settings. */
import { bestRival, isFew, range, tally, usualMethods, usualTest } from '../accuracy/results.js';
import { timeSpan } from '../answer/verdict.js';
import { problemWords } from '../shared/advice.js';
import { call, Failure, graphPath, tolerate } from '../shared/api.js';
import { catalog, isDefaultMethod, methodTitle } from '../shared/catalog.js';
import { button, make, table } from '../shared/dom.js';
import { evaluate } from '../shared/jobs.js';
import { isAbort, withProgress, worded } from '../shared/notices.js';
import { moment } from '../shared/times.js';
import { listed, number, percent } from '../shared/words.js';

/** Enough for a rate within 7 points, in the seconds that a reader will wait. */
const TRIALS = 200;

/** @typedef {{measured_at: string, times: boolean, rows: {situation: string, result: EvaluationResult}[]}} TrackRecord */

/**
 * What each row is called and how it is run. Where the user said what is missing, the test tells the
 * method the same. Where they did not, it tells the method nothing, whether the first post is there or not.
 * @param {Work['request']} request
 * @returns {[string, Evaluation][]}
 */
function situationsOf({ source_listed: isListed, late_start: late, completeness }) {
  if (isListed === undefined && !late && !completeness) {
    return [
      ['As in this answer, and the first post is there', { source_listed: true, told: false }],
      ['As in this answer, and the first post is missing', { source_listed: false, told: false }],
    ];
  }
  let said = 'with the gaps that you stated';
  if (late) said = 'told that the first several posts are missing';
  else if (typeof isListed === 'boolean') said = `told that the first post is ${isListed ? 'there' : 'missing'}`;
  return [
    [`As in this answer: ${said}`, { source_listed: isListed ?? (late ? false : completeness?.sharers), late_start: late, completeness }],
    ['Told nothing, and the first post is missing', { source_listed: false, told: false }],
  ];
}

/**
 * @param {HTMLElement} area
 * @param {Inquiry} inquiry
 * @param {AbortSignal} leaving
 * @returns {Promise<TrackRecord>}
 */
async function measure(area, { graph, work: { request }, accounts }, leaving) {
  const own = request.method ?? catalog.methods[0].name, times = timeSpan(accounts).count > 1;
  const rivals = usualMethods(graph).filter((name) => name !== own && !isDefaultMethod(name));
  const common = { ...usualTest(graph), trials: TRIALS, times, via: accounts.some(({ via }) => via), methods: [own, ...rivals] };
  const rows = [];
  for (const [situation, settings] of situationsOf(request)) {
    const result = await withProgress(area, (show, signal) => evaluate(graph, { ...common, ...settings }, show, AbortSignal.any([signal, leaving])));
    rows.push({ situation, result });
  }
  return { measured_at: new Date().toISOString(), times, rows };
}

/** @param {TrackRecord['rows'][number]} row whose first method is the case's */
function cellsOf({ situation, result: { methods: [own, ...rivals], trials } }) {
  const rival = bestRival(rivals);
  /** @param {Estimate} estimate */
  const rate = (estimate) => (isFew(trials) ? tally(estimate, trials) : percent(estimate.mean));
  if (!own.top1 || own.mostly_refused) return [situation, number(trials), 'no answer', '–', '–'];
  return [
    situation,
    number(trials),
    make('span', {}, make('strong', {}, rate(own.top1)), make('small', {}, isFew(trials) ? '' : range(own.top1))),
    own.confident_errors ? rate(own.confident_errors) : '–',
    rival?.top1 ? make('span', {}, rate(rival.top1), make('small', {}, ` ${methodTitle(rival.method)}`)) : '–',
  ];
}

/**
 * @param {TrackRecord} record
 * @param {Work['request']} request
 * @returns {Content[]}
 */
function recordView({ measured_at: measuredAt, times, rows }, { claim, ongoing, sources = 1 }) {
  const [{ result }] = rows;
  const untested = [
    claim && 'whether the right posts were matched to the claim', ongoing && 'a message that is still spreading', sources !== 1 && 'several starters',
  ].flatMap((words) => words || []);
  return [
    make('p', {}, `Tested on ${moment(measuredAt)}, on ${result.on === 'history' ? 'this graph’s own messages' : 'simulated messages, which are easier than real ones'}, ${
      times ? 'with' : 'without'} times. `, ...worded(result.truth.message), untested.length ? ` It does not test ${listed(untested)}.` : ''),
    make('div', { className: 'scroll', tabIndex: 0, role: 'group', ariaLabel: 'The test’s results' },
      table(['Settings', 'Tests', 'First lead right', 'Sure but wrong', 'Best simple rule'], rows.map(cellsOf))),
    make('p', { className: 'muted' }, rows.some((row) => isFew(row.result.trials))
      ? 'So few tests say little of how often it is right.' : 'Ranges are 95% confidence intervals. “Sure” is a chance of 90% or more.'),
  ];
}

/** @param {unknown} error */
function whyNot(error) {
  if (isAbort(error)) return 'The test was cancelled.';
  if (!(error instanceof Failure)) throw error;
  return error.code === 'forbidden' ? 'Running the test needs a key that may make changes.' : problemWords({ code: error.code, detail: error.message });
}

/**
 * A figure is a saved case's own only if it was measured on the data that gave its answer. It is then kept with the case.
 * @param {HTMLElement} area
 * @param {Inquiry} inquiry
 * @param {AbortSignal} signal
 */
export async function showTrackRecord(area, inquiry, signal) {
  const { graph, answer, saved, work: { request } } = inquiry, isCurrent = answer.graph.version === graph.version;
  const kept = /** @type {Partial<TrackRecord> | undefined} */ (saved?.evidence?.accuracy);

  async function test() {
    area.replaceChildren();
    area.ariaBusy = 'true';
    try {
      const record = await measure(area, inquiry, signal);
      const today = await call('GET', graphPath(graph.name), { signal }), isOwn = today.version === answer.graph.version;
      if (saved?.evidence && isOwn) {
        await call('PATCH', graphPath(graph.name, 'cases', saved.id), { body: JSON.stringify({ evidence: { accuracy: record } }), signal }).catch(tolerate(404, 503));
      }
      area.replaceChildren(isOwn ? '' : make('p', {}, make('strong', {}, 'These figures are for today’s data, not for the data that gave this answer.')),
        ...recordView(record, request));
    } catch (error) {
      if (!signal.aborted) area.replaceChildren(make('p', {}, 'Not measured. ', ...worded(whyNot(error)), ' ', button('Try again', test)));
    } finally {
      if (!signal.aborted) area.ariaBusy = null;
    }
  }

  area.ariaBusy = null;
  if (kept?.rows) area.replaceChildren(...recordView(/** @type {TrackRecord} */ (kept), request));
  else if (isCurrent) await test();
  else area.replaceChildren(make('p', {}, 'Not measured when the case was saved, and the data has changed since. ', button('Test on today’s data', test)));
}
