// Reads the dates between which a price or a sale applies.
import { LRUCache } from 'lru-cache';
import { parseDate } from './dates.js';

const DAY_MS = 24 * 3600 * 1000;
const NO_DATE = /^([-0.:/\sT]*|null|none|false|n\/a)$/i;
const UNIX_TIME = /^\d{9,10}$/;
const LOCAL = /^(\d\d?)([./-])(\d\d?)\2(\d{4})(.*)$/;
/** Two dates in one value, as in 2020-01-01/2020-02-01 and 2020010120200201. */
const RANGE = /^(\d{8})(\d{8})$|^([^/]{8,})\/([^/]{8,})$/;

/** Sorting reads the dates of every item, and few of them differ. */
const dates = new LRUCache<string, [date: ReturnType<typeof parseDate>]>({
  max: 2000,
  memoMethod: (text) => [parseDate(toIsoOrder(text.trim()), true)],
});

export function isBlankDate(text: string): boolean {
  return NO_DATE.test(text);
}

/** The timestamp at which a period starts: -Infinity if it has no start, and NaN if the date cannot be read. */
export function parseStart(text = ''): number {
  return isBlankDate(text) ? -Infinity : parseLimit(splitRange(text)[0] ?? text, 0);
}

/** Like `parseStart`. An end date without a time includes that whole day. */
export function parseEnd(text = ''): number {
  return isBlankDate(text) ? Infinity : parseLimit(splitRange(text)[1] ?? text, DAY_MS);
}

function splitRange(text: string): string[] {
  return RANGE.exec(text)?.slice(1).filter(Boolean) ?? [];
}

function parseLimit(text: string, wholeDay: number): number {
  if (UNIX_TIME.test(text)) return 1000 * Number(text);
  const [date] = dates.memo(text);
  return date ? date.instant + (date.time ? 0 : wholeDay) : NaN;
}

/** Rewrites 1.2.2020 and 25/7/2020 with the year first. 1/2/2020 stays as it is, because it is ambiguous. */
function toIsoOrder(text: string): string {
  const [, first = '', mark, second = '', year, time = ''] = LOCAL.exec(text) ?? [];
  const isDayFirst = mark === '.' || Number(first) > 12 || first === second;
  if (!year || (!isDayFirst && Number(second) <= 12)) return text;
  const [month, day] = isDayFirst ? [second, first] : [first, second];
  return `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}${time}`;
}
