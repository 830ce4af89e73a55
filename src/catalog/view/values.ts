// Formats dates and amounts for display, without rounding or guessing at any digit.
import { parseDate } from '../values/dates.js';
import { tidy } from '../fields.js';
import { anyOf, captionOfName, FAMILY_NAME, GIVEN_NAME, findRole, meaningfulWords } from '../words.js';
import { findCurrency, findPeriodAndUnit } from '../values/price-terms.js';
import { Wording } from '../../common/wording.js';
import type { Found, Records } from '../records.js';

/** Only these fields get thousands separators, because other long numbers may be codes. */
const QUANTITY = anyOf(
  'population area count total amount weight size mileage km distance length salary revenue budget votes views downloads',
);
const LONGEST = 40;
const NO_DATE = /^[-0.:\sT]+$/;
/** Does not match a mark before exactly three digits, because that could be a thousands separator. */
const PLAIN_NUMBER = /^(\D{0,4}?-?)([1-9]\d*|0)([.,](?:\d\d?|\d{4,}))?(\s?[^\d.,]{1,4})?$/;

/** Formats a value according to the `words` of its field's name. A placeholder date such as 0000-00-00 becomes "". */
export function readable(
  text: string,
  words: string[],
  { withTime, wording = Wording.of() }: { withTime: boolean; wording?: Wording },
): string {
  const role = findRole(words);
  if (role === 'date' && NO_DATE.test(text)) return '';
  const isMoment = words.length === 1 && /^(start|stop|end)$/.test(words[0] ?? '');
  const date = parseDate(text, role === 'date' || isMoment);
  // English may be only the default language, and a catalog in German should keep its German month names.
  if (date?.isForeign && wording.isEnglish) return text;
  if (date) {
    const day = wording.day(date);
    return date.time && (withTime || isMoment) ? `${day}, ${date.time}` : day;
  }
  const isQuantity = role === 'price' || words.some((word) => QUANTITY.test(word));
  const [, before = '', whole, fraction = '', after = ''] =
    (isQuantity && text.length <= LONGEST && PLAIN_NUMBER.exec(text)) || [];
  if (whole === undefined) return text;
  // Leave four-digit integers alone: next to a value such as 12,50, "1,299" would be misread as a fraction.
  if (whole.length < 5 && !fraction) return text;
  const { group, decimal } =
    wording.isEnglish && fraction.startsWith(',') ? { group: '\xa0', decimal: ',' } : wording.marks;
  const isMoney = role === 'price' && fraction !== '' && !/\p{L}/u.test(after.replace(/[A-Z]{3}/, ''));
  const decimals = isMoney ? fraction.padEnd(3, '0').replace(/^(.\d\d)0+$/, '$1') : fraction;
  return before + whole.replace(/\B(?=(\d{3}){1,10}$)/g, group) + decimals.replace(/^./, decimal) + after;
}

/** A creator's name. If the field is a family name, the given name from a sibling field is put before it. */
export function readFullName(records: Records, found: Found): string {
  const [{ tree }, { node }] = [records, found];
  const wordsAt = (at: number): string[] => meaningfulWords(tree.nameOf(at).local);
  const own = wordsAt(node);
  const isGivenName = (other: number): boolean => {
    const words = wordsAt(other);
    return GIVEN_NAME.test(words.at(-1) ?? '') && words.slice(0, -1).join() === own.slice(0, -1).join();
  };
  const [given] = FAMILY_NAME.test(own.at(-1) ?? '')
    ? tree.childrenOf(tree.parentOf(node), tree.kindOf(node), isGivenName)
    : [];
  return tidy(`${given === undefined ? '' : tree.textOf(given)} ${records.textAt(found)}`);
}

/** An amount with its currency, and with the period or unit that it is for. */
export function readAmount(records: Records, found: Found, item: number, wording: Wording): string {
  const written = records.textAt(found);
  if (/^(N\/A|null)$/i.test(written)) return '';
  const text = readable(written, ['price'], { withTime: false, wording });
  if (!/\d/.test(text)) return text;
  const currency = /[^\d\s.,-]/.test(written) ? '' : findCurrency(records, found.node, item);
  const per = findPeriodAndUnit(records, found.node, item).map((one) => {
    const value = records.textAt(one);
    // A number alone, as in period="3", would read as a division.
    return /\p{L}/u.test(value)
      ? `/ ${value}`
      : `(${captionOfName(records.tree.nameOf(one.node).local)} ${value})`;
  });
  return [text, currency, ...per].filter(Boolean).join(' ');
}
