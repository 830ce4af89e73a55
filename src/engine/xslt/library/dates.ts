import { each, fn, type Caller, type Library, type LibraryFunction, type Node } from './definition.js';
import {
  calendarDayOf,
  clockOf,
  DAY,
  midnightOf,
  momentAt,
  readDuration,
  readMoment,
  secondsOf,
  writeDuration,
  writeMoment,
  type Moment,
} from './moment.js';

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** Reads a number from a moment, or NaN if it lacks the parts. */
type Field = (moment: Moment) => number;

const ofDate =
  (field: (date: Date) => number): Field =>
  (moment) =>
    moment.year === undefined || moment.day === undefined ? NaN : field(calendarDayOf(moment));
const dayInYear = (date: Date): number =>
  (date.getTime() - midnightOf({ year: date.getUTCFullYear() }).getTime()) / 1000 / DAY + 1;
const daysSinceMonday = (date: Date): number => (date.getUTCDay() + 6) % 7;

const FIELDS = {
  year: ({ year = NaN }) => year,
  'month-in-year': ({ month = NaN }) => month,
  'day-in-month': ({ day = NaN }) => day,
  'day-in-year': ofDate(dayInYear),
  'day-in-week': ofDate((date) => date.getUTCDay() + 1),
  'day-of-week-in-month': ofDate((date) => Math.ceil(date.getUTCDate() / 7)),
  // ISO 8601: a week belongs to the year of its Thursday.
  'week-in-year': ofDate((date) =>
    Math.ceil(dayInYear(new Date(date.getTime() + (3 - daysSinceMonday(date)) * DAY * 1000)) / 7),
  ),
  'week-in-month': ofDate((date) => Math.ceil((date.getUTCDate() + 6 - daysSinceMonday(date)) / 7)),
  'hour-in-day': ({ time = NaN }) => clockOf(time)[0],
  'minute-in-hour': ({ time = NaN }) => clockOf(time)[1],
  'second-in-minute': ({ time = NaN }) => clockOf(time)[2],
} satisfies Record<string, Field>;

const monthName = (moment: Moment): string => MONTHS[FIELDS['month-in-year'](moment) - 1] ?? '';
const dayName = (moment: Moment): string => DAYS[FIELDS['day-in-week'](moment) - 1] ?? '';

/** The clock is asked only when an argument is left out. */
function now(caller: Caller): string {
  const date = caller.now();
  const offset = -60 * date.getTimezoneOffset();
  const zone = (offset < 0 ? '-' : '+') + writeMoment({ time: Math.abs(offset), zone: '' }).slice(0, 5);
  return writeMoment(momentAt(Math.floor(date.getTime() / 1000) + offset, offset ? zone : 'Z'));
}

const reading = (
  returns: LibraryFunction['returns'],
  read: (moment: Moment) => string | number | boolean,
): LibraryFunction =>
  fn('|s', returns, (caller, text: string = now(caller)) => read(readMoment(text) ?? { zone: '' }));

const ofTwo = (combine: (first: string, second: string) => string): LibraryFunction =>
  fn('ss', 'string', (_, first: string, second: string) => combine(first, second));

/** EXSLT's dates-and-times module. */
export const DATES: Library = {
  ...each(Object.keys(FIELDS).join(' '), (name) => reading('number', FIELDS[name as keyof typeof FIELDS])),
  'date-time': fn('', 'string', now),
  date: reading('string', (moment) =>
    moment.year && moment.day ? writeMoment({ ...moment, time: undefined }) : '',
  ),
  time: reading('string', ({ time, zone }) => (time === undefined ? '' : writeMoment({ time, zone }))),
  'leap-year': reading('unknown', ({ year }) =>
    year ? calendarDayOf({ year, month: 2, day: 29 }).getUTCDate() === 29 : NaN,
  ),
  'month-name': reading('string', monthName),
  'month-abbreviation': reading('string', (moment) => monthName(moment).slice(0, 3)),
  'day-name': reading('string', dayName),
  'day-abbreviation': reading('string', (moment) => dayName(moment).slice(0, 3)),
  seconds: fn('|s', 'number', (caller, text: string = now(caller)) => seconds(text)),
  duration: fn('|n', 'string', (caller, length: number = seconds(now(caller))) =>
    writeDuration({ months: 0, seconds: length }),
  ),
  sum: fn('o', 'string', ({ textOf }, nodes: Node[]) => (nodes.length ? sum(nodes.map(textOf)) : '')),
  'add-duration': ofTwo((...texts) => sum(texts)),
  add: ofTwo(add),
  difference: ofTwo(difference),
  'format-date': ofTwo(formatDate),
};

function seconds(text: string): number {
  const [moment, duration] = [readMoment(text), readDuration(text)];
  return moment?.year ? secondsOf(moment) : duration && !duration.months ? duration.seconds : NaN;
}

function sum(texts: string[]): string {
  const durations = texts.map((text) => readDuration(text) ?? { months: 0, seconds: NaN });
  return writeDuration(
    durations.reduce((a, b) => ({ months: a.months + b.months, seconds: a.seconds + b.seconds })),
  );
}

/** The result has the parts of the start, and those finer ones that are not at their least. */
function add(start: string, length: string): string {
  const [from, duration] = [readMoment(start), readDuration(length)];
  if (!from?.year || !duration) return '';
  const month = (from.month ?? 1) + duration.months;
  const day = Math.min(from.day ?? 1, midnightOf({ year: from.year, month: month + 1, day: 0 }).getUTCDate());
  const to = momentAt(secondsOf({ ...from, month, day, zone: '' }) + duration.seconds, from.zone);
  const hasTime = from.time !== undefined || to.time > 0;
  const hasDay = hasTime || from.day !== undefined || to.day > 1;
  const hasMonth = hasDay || from.month !== undefined || to.month > 1;
  if (Number.isNaN(to.year)) return '';
  return writeMoment({
    ...to,
    month: hasMonth ? to.month : undefined,
    day: hasDay ? to.day : undefined,
    time: hasTime ? to.time : undefined,
  });
}

/** At the precision of the coarser of the two. */
function difference(start: string, end: string): string {
  const [from, to] = [readMoment(start), readMoment(end)];
  if (!from?.year || !to?.year) return '';
  const months = (to.year - from.year) * 12 + (from.month && to.month ? to.month - from.month : 0);
  if (!from.day || !to.day) return writeDuration({ months, seconds: 0 });
  const coarse = from.time === undefined || to.time === undefined ? { time: 0, zone: '' } : {};
  return writeDuration({
    months: 0,
    seconds: secondsOf({ ...to, ...coarse }) - secondsOf({ ...from, ...coarse }),
  });
}

/** The pattern is that of Java's SimpleDateFormat. */
function formatDate(text: string, pattern: string): string {
  const moment = readMoment(text);
  if (!moment) return '';
  const hour = FIELDS['hour-in-day'](moment) || 0;
  const second = FIELDS['second-in-minute'](moment) || 0;
  const numbers: Record<string, number | undefined> = {
    y: moment.year,
    M: moment.month,
    d: moment.day,
    D: FIELDS['day-in-year'](moment),
    F: FIELDS['day-of-week-in-month'](moment),
    w: FIELDS['week-in-year'](moment),
    W: FIELDS['week-in-month'](moment),
    H: hour,
    k: hour || 24,
    K: hour % 12,
    h: hour % 12 || 12,
    m: FIELDS['minute-in-hour'](moment) || 0,
    s: Math.floor(second),
    S: Math.round((second % 1) * 1000),
  };
  const offset = moment.zone.replace(/^Z?$/, '+00:00');
  return pattern.replace(/'((?:[^']|'')*)'|([A-Za-z])\2*/g, (run, quoted?: string, letter?: string) => {
    const shortened = (name: string): string => (run.length > 3 ? name : name.slice(0, 3));
    if (letter === undefined) return quoted ? quoted.replaceAll("''", "'") : "'";
    if (letter === 'M' && run.length > 2) return shortened(monthName(moment));
    if (letter === 'E') return shortened(dayName(moment));
    if (letter === 'a') return hour < 12 ? 'AM' : 'PM';
    if (letter === 'G') return Number(moment.year) < 0 ? 'BC' : 'AD';
    if (letter === 'z') return offset === '+00:00' ? 'GMT' : `GMT${offset}`;
    if (letter === 'Z') return offset.replace(':', '');
    const digits = Number.isNaN(Number(numbers[letter]))
      ? ''
      : String(numbers[letter]).padStart(run.length, '0');
    return run === 'yy' ? digits.slice(-2) : digits;
  });
}
