/** @file Says what an answer means, in words no surer than its evidence. */
import { make, quoted } from './dom.js';
import { counted, number, percent } from './words.js';

/** @typedef {import('./dom.js').Content} Content */

/** @type {Record<string, string>} */
const STATUS = {
  certain: 'One possible source',
  ranked: 'Ranked candidates',
  tied: 'A tie at the top',
  fragmented: 'The sharers are not all connected',
};

/** @type {Record<string, string>} */
const BASIS = {
  model: 'if the graph and the list are complete and the link strengths are right',
  simulation: 'judging by messages simulated on this graph',
  history: 'judging by this graph’s past cascades',
};

/** @param {Answer} answer */
const isCalibrated = (answer) => Object.hasOwn(BASIS, answer.credible_set.basis);

/** @param {Answer} answer */
export const statusLine = (answer) =>
  `${STATUS[answer.status] ?? answer.status} · ${counted(answer.active_count, 'sharer')}`;

/**
 * How many candidates have this score, within the API's tolerance for ties.
 * @param {Answer} answer
 * @param {number} score
 */
const level = (answer, score) =>
  answer.candidates.filter((other) => Math.abs(other.score - score) <= 1e-9 * score).length;

/**
 * @param {Answer} answer
 * @returns {Content[]}
 */
export function headline(answer) {
  const [first] = answer.candidates;
  const name = quoted(first.node);
  const tied = level(answer, first.score);
  if (tied > 1) return [`${number(tied)} accounts are level at the top`];
  if (answer.status === 'certain') return ['Only ', name, ' could have reached all these sharers'];
  if (!isCalibrated(answer)) return [name, ' ranks first by this method'];
  if (first.score < 0.5) return ['No clear source: ', name, ` leads with ${percent(first.score)}`];
  return [name, ` is the likeliest source, at ${percent(Math.min(first.score, 0.999))}`];
}

/** @param {Answer} answer */
function shortlist(answer) {
  const { level: chance, size, basis } = answer.credible_set;
  if (answer.status === 'certain') {
    return 'That holds only if no sharer and no link is missing. If some may be, say so under Options.';
  }
  if (!isCalibrated(answer)) return 'Its scores only put the candidates in order, and are not chances.';
  if (size > 1 && size === answer.candidate_count) return 'The evidence is too thin to shortlist fewer than all the candidates.';
  const who = size === 1 ? 'first candidate alone' : `first ${number(size)} candidates`;
  return `The shortlist is the ${who}. It should hold the source ${percent(chance)} of the time, ${BASIS[basis]}.`;
}

/** @param {Answer} answer */
export function summary(answer) {
  const groups = answer.origins?.length ?? 0;
  return [
    groups > 1 && `The sharers fall into ${number(groups)} groups that no known link explains: some `
      + 'links or sharers are missing, or the message started more than once.',
    answer.candidates[0].observed === false && 'The first candidate is not on your list, and may not have shared at all.',
    shortlist(answer),
    'This is a lead to check, not proof.',
  ].filter(Boolean).join(' ');
}

/**
 * The answer's warnings, with those that speak of the API's fields put in the page's terms.
 * @param {Answer} answer
 * @returns {Warning[]}
 */
export const caveatsOf = ({ warnings, completeness }) => warnings.map((warning) => {
  if (warning.code !== 'completeness_estimated' || !completeness) return warning;
  const { sharers = 1, edges = 1 } = completeness;
  return {
    ...warning,
    message: `This assumes that about ${percent(sharers)} of the sharers are listed and ${percent(edges)} of `
      + 'the links known. If you know better, say so under Options.',
  };
});

/**
 * @param {Answer} answer
 * @param {string} source of a simulated message
 * @returns {Content[]}
 */
export function reveal(answer, source) {
  const found = answer.candidates.find(({ node }) => node === source);
  const lead = ['This message was simulated. Its true source is ', make('strong', {}, quoted(source))];
  if (!found) return [...lead, ', which Headwater missed.'];
  const others = level(answer, found.score) - 1;
  const place = found.rank === 1 ? 'first' : `number ${number(found.rank)}`;
  const tie = others ? `, level with ${counted(others, 'other')}` : '';
  const miss = isCalibrated(answer) && found.rank > answer.credible_set.size ? ', outside the shortlist' : '';
  return [...lead, `, which Headwater ranked ${place}${tie}${miss}.`];
}

/**
 * @param {Account} account
 * @returns {Content[]}
 */
export function describe(account) {
  const { id, rank, score, parent, children, origin } = account;
  return [
    make('strong', {}, quoted(id)),
    rank ? ` is number ${number(rank)}, with ${percent(score)}.` : ' is not a candidate.',
    account.inferred ? ' It is not on your list.' : '',
    origin ? ` No known link leads to ${origin > 1 ? `its group of ${number(origin)}` : 'it'} from the other sharers.` : '',
    account.drawn ? '' : ' This path does not pass through it.',
    ...(parent ? [' Here it heard from ', quoted(parent.id), account.inferredLink ? ', by inference.' : '.'] : []),
    children.length ? ` It passed the message to ${counted(children.length, 'account')}.` : '',
  ];
}
