/** A date or time of XML Schema, with the parts that were written. */
export interface Moment {
  year?: number;
  month?: number;
  day?: number;
  /** Seconds since midnight. */
  time?: number;
  /** As written: "Z", "+02:00" or empty. */
  zone: string;
}

export interface Duration {
  months: number;
  seconds: number;
}

export const DAY = 86_400;

const TIME = '(?<hour>[01]\\d|2[0-3]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d(?:\\.\\d+)?)';
const FORMS = [
  `(?<year>-?(?:\\d{4}|[1-9]\\d{4,8}))(?:-(?<month>\\d\\d)(?:-(?<day>\\d\\d)(?:T${TIME})?)?)?`,
  '--(?<month>\\d\\d)(?:--|-(?<day>\\d\\d))?',
  '---(?<day>\\d\\d)',
  TIME,
].map((form) => new RegExp(`^${form}(?<zone>Z|[-+]\\d\\d:\\d\\d|)$`));
const DURATION =
  /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?|\.\d+)S)?)?$/;

export function readMoment(text: string): Moment | undefined {
  const parts = FORMS.map((form) => form.exec(text.trim())?.groups).find(Boolean);
  if (!parts) return undefined;
  const [year, month, day, hour] = [parts.year, parts.month, parts.day, parts.hour].map((part) =>
    part ? Number(part) : undefined,
  );
  const time =
    hour === undefined ? undefined : hour * 3600 + Number(parts.minute) * 60 + Number(parts.second);
  const moment = { year, month, day, time, zone: parts.zone ?? '' };
  // A day that does not exist rolls over into another month.
  return year !== 0 && calendarDayOf(moment).getUTCMonth() + 1 === (month ?? 1) ? moment : undefined;
}

export function writeMoment({ year, month, day, time, zone }: Moment): string {
  const pad = (number: number, digits = 2): string =>
    String(number).replace(/\d+/, (whole) => whole.padStart(digits, '0'));
  const date = [year === undefined ? year : pad(year, 4), month && pad(month), day && pad(day)]
    .filter(Boolean)
    .join('-');
  const clock =
    time === undefined
      ? ''
      : clockOf(time)
          .map((part) => pad(part))
          .join(':');
  return [date, clock].filter(Boolean).join('T') + zone;
}

export function clockOf(seconds: number): [hours: number, minutes: number, seconds: number] {
  return [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, Number((seconds % 60).toFixed(6))];
}

/** The start of a moment's day, with its zone ignored. A missing year is a leap year. */
export function midnightOf({ year = 2000, month = 1, day = 1 }: Partial<Moment>): Date {
  const date = new Date(0);
  date.setUTCFullYear(astronomical(year), month - 1, day);
  return date;
}

/** The same day in a year with the same calendar that a Date can hold. The calendar repeats every 400 years. */
export function calendarDayOf({ year = 2000, month, day }: Partial<Moment>): Date {
  return midnightOf({ year: 2000 + (astronomical(year) % 400), month, day });
}

/** XML Schema 1.0 has no year 0. */
function astronomical(year: number): number {
  return year < 0 ? year + 1 : year;
}

/** Seconds since 1970. With no zone, the moment is in UTC. */
export function secondsOf(moment: Moment): number {
  const [hours = 0, minutes = 0] = moment.zone.slice(1).split(':').map(Number);
  const offset = (moment.zone.startsWith('-') ? -60 : 60) * (hours * 60 + minutes);
  return midnightOf(moment).getTime() / 1000 + (moment.time ?? 0) - offset;
}

/** The moment that a clock in `zone` shows as this many seconds since 1970. */
export function momentAt(localSeconds: number, zone: string): Required<Moment> {
  const days = Math.floor(localSeconds / DAY);
  const date = new Date(days * DAY * 1000);
  return {
    year: date.getUTCFullYear() - Number(date.getUTCFullYear() < 1),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    time: localSeconds - days * DAY,
    zone,
  };
}

export function readDuration(text: string): Duration | undefined {
  const [, minus, ...parts] = DURATION.exec(text.trim()) ?? [];
  if (minus === undefined) return undefined;
  const [years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = parts.map(
    (part) => (minus ? -1 : 1) * (Number(part) || 0),
  );
  return { months: years * 12 + months, seconds: days * DAY + hours * 3600 + minutes * 60 + seconds };
}

/** Empty, if the months and the seconds point opposite ways. */
export function writeDuration({ months, seconds }: Duration): string {
  if (months * seconds < 0 || !(Math.abs(seconds) <= Number.MAX_SAFE_INTEGER)) return '';
  const units = (amounts: number[], letters: string): string =>
    amounts.map((amount, n) => (amount ? `${amount}${letters.charAt(n)}` : '')).join('');
  const [span, length] = [Math.abs(months), Math.abs(seconds)];
  const date = units([Math.floor(span / 12), span % 12, Math.floor(length / DAY)], 'YMD');
  const time = units(clockOf(length % DAY), 'HMS');
  return `${months < 0 || seconds < 0 ? '-' : ''}P${date}${time && `T${time}`}`.replace(/P$/, 'P0D');
}
