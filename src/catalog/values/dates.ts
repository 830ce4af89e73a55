/** A date as it was written, without converting its time zone. */
interface WrittenDate {
  year: number;
  month: number;
  day: number;
  /** The time of day with its zone, for display. Empty if there is none, or it is midnight. */
  time: string;
  /** In milliseconds. A time with no zone is taken as UTC, so that the order is the same on every server. */
  instant: number;
  /** Whether the month was written as a word in a language other than English. */
  isForeign: boolean;
}

export const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

const WEEKDAY = String.raw`(?:\p{L}{2,13}(?:-feira)?\.?,? )?`;
const CLOCK = String.raw`(?:,?(?: at)? (?<time>\d\d?:\d\d(?::\d\d)?)(?: ?(?<half>[AaPp][Mm]))?(?: ?(?<zone>[A-Z]{1,4}|(?:GMT)?[-+]\d\d:?\d\d))?)?`;
const FORMATS = [
  /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)(?:[T ](?<time>\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?\s?(?<zone>Z|UTC|[-+]\d\d:?\d\d)?$/,
  /^(?<year>\d{4})[/.年] ?(?<month>\d\d?)[/.月] ?(?<day>\d\d?)日?$/,
  // Dates in email and feeds may have a two-digit year, which is accepted if a time follows.
  new RegExp(
    String.raw`^${WEEKDAY}(?<day>\d\d?)(?:\.|st|nd|rd|th|er|º)?[ -](?:de |of )?(?<month>\p{L}{3,12})\.?,?[ -](?:de )?(?<year>\d{4}|\d\d(?= \d))(?: ?[гr]\.?| года)?${CLOCK}$`,
    'u',
  ),
  new RegExp(
    String.raw`^${WEEKDAY}(?<month>\p{L}{3,12})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})${CLOCK}$`,
    'u',
  ),
];
const COMPACT =
  /^(?<year>[12]\d{3})(?<month>\d\d)(?<day>\d\d)(?:T?(?<time>\d{4}|\d{6}))?\s?(?<zone>Z|[-+]\d{4})?$/;
const LOCAL = /^(\d\d?)([./-])(\d\d?)\2(\d{4})(?!\d)/;
const DURATION = /^\d{1,3}(:[0-5]\d){1,2}$/;
const LONGEST = 60;
/** Offsets from UTC, in hours. */
const ZONES: Record<string, number | undefined> = {
  EST: -5,
  EDT: -4,
  CST: -6,
  CDT: -5,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
  BST: 1,
  CET: 1,
  CEST: 2,
  EET: 2,
  EEST: 3,
  MSK: 3,
  JST: 9,
  AEST: 10,
  AEDT: 11,
};
const ENGLISH_MONTHS =
  'january february march april may june july august september october november december'.split(' ');

let foreignMonths: Map<string, number> | undefined;

/** A compact date such as 20080701 is accepted only if `isExpected`. 01/02/2008 never is, because it is ambiguous. */
export function parseDate(text: string, isExpected: boolean): WrittenDate | undefined {
  if (text.length < 8 || text.length > LONGEST) return undefined;
  const parts = (isExpected ? [...FORMATS, COMPACT] : FORMATS)
    .find((form) => form.test(text))
    ?.exec(text)?.groups;
  if (!parts) return undefined;
  const { time = '', half = '', zone = '', month: written = '', year: digits = '' } = parts;
  // Two-digit years follow RFC 5322, section 4.3.
  const year = Number(digits) + (digits.length > 2 ? 0 : Number(digits) < 50 ? 2000 : 1900);
  const day = Number(parts.day);
  const known =
    Number(written) || ENGLISH_MONTHS.findIndex((name) => name.startsWith(written.toLowerCase())) + 1;
  const month = known || parseForeignMonth(written);
  const midnight = new Date(new Date(0).setUTCFullYear(year, month - 1, day));
  if (!year || midnight.getUTCMonth() !== month - 1 || midnight.getUTCDate() !== day) return undefined;
  const clock = time
    .replace(/^(\d\d)(\d\d)(\d\d)?$/, '$1:$2:$3')
    .replace(/^(\d\d?:\d\d):(00(\.0+)?)?$/, '$1');
  const [hour = 0, minutes = 0, seconds = 0] = clock.split(':').map(Number);
  const hours = half ? (hour % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const shown = [clock, half, zone.replace(/^(Z|\+00:?00)$/, 'UTC')].filter(Boolean).join(' ');
  return {
    year,
    month,
    day,
    time: /[1-9]/.test(clock) ? shown : '',
    instant: midnight.getTime() + 1000 * (60 * (60 * hours + minutes - parseZoneOffset(zone)) + seconds),
    isForeign: !known,
  };
}

/** A zone's offset from UTC, in minutes. */
function parseZoneOffset(zone: string): number {
  const [, sign, hours, minutes] = /([-+])(\d\d):?(\d\d)/.exec(zone) ?? [];
  return sign ? Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) : 60 * (ZONES[zone] ?? 0);
}

function parseForeignMonth(word: string): number {
  foreignMonths ??= new Map(
    'de es fr it nl pl pt ru tr'.split(' ').flatMap((language) =>
      (['long', 'short'] as const).flatMap((length) => {
        const format = new Intl.DateTimeFormat(language, { day: 'numeric', month: length, timeZone: 'UTC' });
        return MONTHS.map((_, n) => {
          const name =
            format.formatToParts(Date.UTC(2000, n, 15)).find(({ type }) => type === 'month')?.value ?? '';
          return [name.toLowerCase().replace('.', ''), n + 1] as const;
        });
      }),
    ),
  );
  return foreignMonths.get(word.toLowerCase()) ?? NaN;
}

/** Sort keys for a column of durations, or of dates such as 25/7/2020. Returns undefined for any other column. */
export function parseLocalTimes(texts: string[]): number[] | undefined {
  const mostAre = (...forms: RegExp[]): boolean =>
    2 * texts.filter((text) => forms.some((form) => form.test(text))).length > texts.length;
  if (mostAre(DURATION)) return texts.map(parseDuration);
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

function parseDuration(text: string): number {
  return DURATION.test(text) ? text.split(':').reduce((sum, part) => 60 * sum + Number(part), 0) : NaN;
}
