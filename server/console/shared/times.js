/** @file Times as a reader wants them, in the browser's time zone. */
import { number } from './words.js';

export const SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE, DAY = 24 * HOUR;

/** Research data often counts seconds from the first post. Read as Unix times, they fall before 1980. */
const FIRST_REAL_TIME = Date.UTC(1980, 0);

/** @type {Intl.DateTimeFormatOptions} */
const DATE = { day: 'numeric', month: 'short', year: 'numeric' };
const dates = new Intl.DateTimeFormat('en-GB', DATE);
/** @type {Intl.DateTimeFormatOptions} */
const MOMENT = { ...DATE, hour: '2-digit', minute: '2-digit' };
const moments = new Intl.DateTimeFormat('en-GB', MOMENT);

export const localZone = moments.resolvedOptions().timeZone;

/** @param {string} time */
const isBareDate = (time) => /^\d{4}-\d\d-\d\d$/.test(time);

/** @param {string} time */
export const hasZone = (time) => /T.*(Z|[+-]\d\d:\d\d)$/i.test(time);

/**
 * Milliseconds since 1970. A time with no zone is taken as local, so that it is shown as it came.
 * @param {string} time
 */
export const instant = (time) => Date.parse(isBareDate(time) ? `${time}T00:00` : time);

/**
 * A share's or post's time. One that is known only to the day is that date, with no hour.
 * @param {{time?: string | null, span?: number}} event
 */
export function timeOf({ time, span = 0 }) {
  if (!time || span * SECOND < DAY - HOUR) return time ?? undefined;
  // The day begins at midnight in the file's zone, and its middle has the same date in UTC.
  return hasZone(time) ? new Date(Date.parse(time) + DAY / 2).toISOString().slice(0, 10) : time.slice(0, 10);
}

/**
 * Where the daemon does not say how exact a time is, the stroke of midnight is taken for a bare date.
 * @param {string} time
 * @param {string} [timeZone] the file's
 */
export function dateIfMidnight(time, timeZone = 'UTC') {
  if (!hasZone(time) || isRelative(time)) return time;
  const [date, clock] = new Date(time).toLocaleString('sv', { timeZone }).split(' ');
  return clock === '00:00:00' ? date : time;
}

/** @param {string} time */
export const isRelative = (time) => instant(time) < FIRST_REAL_TIME;

/** @param {number} span milliseconds */
export function duration(span) {
  if (span < MINUTE) return `${number(span / SECOND)} s`;
  if (span < HOUR) return `${Math.round(span / MINUTE)} min`;
  if (span < 2 * DAY) return `${number(span / HOUR)} h`;
  return `${number(span < 10 * DAY ? span / DAY : Math.round(span / DAY))} days`;
}

/**
 * @param {string} time
 * @param {string} [timeZone] in place of the browser's
 */
export function moment(time, timeZone) {
  const at = instant(time);
  if (Number.isNaN(at)) return time;
  if (isRelative(time)) return at > 0 ? `${duration(at)} in` : 'the start';
  if (isBareDate(time)) return dates.format(at);
  return (timeZone ? new Intl.DateTimeFormat('en-GB', { ...MOMENT, timeZone }) : moments).format(at);
}

/** @param {string} sentence of the daemon's, which writes times in UTC and for programs */
export const withPlainTimes = (sentence) => sentence.replace(/\b\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) => moment(dateIfMidnight(time)));

/**
 * The days on which a message was shared, or how long it ran if its times are relative.
 * @param {string | null} [first]
 * @param {string | null} [last]
 */
export function period(first, last) {
  if (!first || !last) return 'no times';
  if (isRelative(first)) return `over ${duration(instant(last) - instant(first))}`;
  return dates.formatRange(instant(dateIfMidnight(first)), instant(dateIfMidnight(last)));
}
