/** A date as it was written: no zone is converted. */
export interface WrittenDate {
  year: number;
  month: number;
  day: number;
  /** With its zone, or empty. */
  time: string;
}

export const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

const ISO =
  /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)(?:[T ](?<time>\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?\s?(?<zone>Z|UTC|[-+]\d\d:?\d\d)?$/;
const MAIL =
  /^(?:\w{3,9}, )?(?<day>\d\d?) (?<month>[A-Z][a-z]{2}) (?<year>\d{4})(?: (?<time>\d\d?:\d\d(?::\d\d)?)(?: (?<zone>[A-Z]{1,4}|[-+]\d\d:?\d\d))?)?$/;
const MONTH_FIRST = /^(?<month>[A-Z][a-z]{2})[a-z]*\.? (?<day>\d\d?), (?<year>\d{4})$/;
const YEAR_FIRST = /^(?<year>\d{4})\/(?<month>\d\d?)\/(?<day>\d\d?)$/;
const COMPACT =
  /^(?<year>[12]\d{3})(?<month>\d\d)(?<day>\d\d)(?:T?(?<time>\d{4}|\d{6}))?\s?(?<zone>Z|[-+]\d{4})?$/;
const LOCAL = /^(\d\d?)([./-])(\d\d?)\2(\d{4})(?!\d)/;
const DURATION = /^\d{1,3}(:[0-5]\d){1,2}$/;

/** Only in a field that is known for one is 20080701 a date. 01/02/2008 is none, as it could be either of two. */
export function dateIn(text: string, isExpected: boolean): WrittenDate | undefined {
  const forms = [ISO, MAIL, MONTH_FIRST, YEAR_FIRST, ...(isExpected ? [COMPACT] : [])];
  const parts = forms.find((form) => form.test(text))?.exec(text)?.groups;
  if (!parts) return undefined;
  const { time = '', zone = '', month: written = '' } = parts;
  const [year, day] = [Number(parts.year), Number(parts.day)];
  const month = MONTHS.indexOf(written) + 1 || Number(written);
  const checked = new Date(Date.UTC(2000 + (year % 400), month - 1, day));
  if (!year || checked.getUTCMonth() !== month - 1 || checked.getUTCDate() !== day) return undefined;
  const clock = time
    .replace(/^(\d\d)(\d\d)(\d\d)?$/, '$1:$2:$3')
    .replace(/^(\d\d?:\d\d):(00(\.0+)?)?$/, '$1');
  const zoneName = zone.replace(/^(Z|\+00:?00)$/, 'UTC');
  return { year, month, day, time: /[1-9]/.test(clock) ? `${clock} ${zoneName}`.trim() : '' };
}

/** Numbers that sort as a column of durations does, or of dates such as 25/7/2020. Nothing, for any other column. */
export function localTimesOf(texts: string[]): number[] | undefined {
  const mostAre = (...forms: RegExp[]): boolean =>
    2 * texts.filter((text) => forms.some((form) => form.test(text))).length > texts.length;
  if (mostAre(DURATION)) return texts.map(secondsIn);
  if (mostAre(MONTH_FIRST, YEAR_FIRST))
    return texts
      .map((text) => dateIn(text, true))
      .map((date) => (date ? Date.UTC(date.year, date.month - 1, date.day) : NaN));
  if (!mostAre(LOCAL)) return undefined;
  const dates = texts.map((text) => LOCAL.exec(text));
  const isMonthFirst = dates.some((date) => Number(date?.[3]) > 12);
  const isDayFirst = dates.some((date) => date?.[2] === '.' || Number(date?.[1]) > 12);
  if (isMonthFirst === isDayFirst) return undefined;
  return dates.map((date) => {
    const [, first, , second, year] = Array.from(date ?? [], Number);
    const [month = NaN, day] = isMonthFirst ? [first, second] : [second, first];
    return Date.UTC(year ?? NaN, month - 1, day);
  });
}

function secondsIn(text: string): number {
  return DURATION.test(text) ? text.split(':').reduce((sum, part) => 60 * sum + Number(part), 0) : NaN;
}
