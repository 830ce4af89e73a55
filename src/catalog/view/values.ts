// Dates and amounts as people like to read them. No digit is changed or guessed at.
import { dateIn } from '../values/dates.js';
import { tidy } from '../fields.js';
import { anyOf, FAMILY_NAME, GIVEN_NAME, means, roleOf, meaningfulWords } from '../words.js';
import { ATTRIBUTE } from '../../engine/xml/tree.js';
import { Wording } from '../../common/wording.js';
import type { Found, Records } from '../records.js';

/** Other long numbers may be codes, which are not written in groups. */
const QUANTITY = anyOf(
  'population area count total amount weight size mileage km distance length salary revenue budget votes views downloads',
);
const LONGEST = 40;
const NO_DATE = /^[-0.:\sT]+$/;
/** With no mark before exactly three digits, which might part thousands. */
const PLAIN_NUMBER = /^(\D{0,4}?-?)([1-9]\d*|0)([.,](?:\d\d?|\d{4,}))?(\s?[^\d.,]{1,4})?$/;
const CURRENCY = /^([A-Za-z]{3}|\S{0,2}\p{Sc})$/u;

/** `words` are those of the field's name. A placeholder gives nothing. */
export function readable(
  text: string,
  words: string[],
  { withTime, wording = Wording.of() }: { withTime: boolean; wording?: Wording },
): string {
  const role = roleOf(words);
  if (role === 'date' && NO_DATE.test(text)) return '';
  const isMoment = words.length === 1 && /^(start|stop|end)$/.test(words[0] ?? '');
  const date = dateIn(text, role === 'date' || isMoment);
  // English may be only the default, and a catalog in German should keep its German months.
  if (date?.isForeign && wording.isEnglish) return text;
  if (date) {
    const day = wording.day(date);
    return date.time && (withTime || isMoment) ? `${day}, ${date.time}` : day;
  }
  const isQuantity = role === 'price' || words.some((word) => QUANTITY.test(word));
  const [, before = '', whole, fraction = '', after = ''] =
    (isQuantity && text.length <= LONGEST && PLAIN_NUMBER.exec(text)) || [];
  if (whole === undefined) return text;
  // Beside 12,50 a 1,299 would be misread.
  if (whole.length < 5 && !fraction) return text;
  const { group, decimal } =
    wording.isEnglish && fraction.startsWith(',') ? { group: '\xa0', decimal: ',' } : wording.marks;
  const isMoney = role === 'price' && fraction !== '' && !/\p{L}/u.test(after.replace(/[A-Z]{3}/, ''));
  const decimals = isMoney ? fraction.padEnd(3, '0').replace(/^(.\d\d)0+$/, '$1') : fraction;
  return before + whole.replace(/\B(?=(\d{3}){1,10}$)/g, group) + decimals.replace(/^./, decimal) + after;
}

/** A creator's name, with the given name that stands beside it if this is a family name. */
export function wholeNameOf(records: Records, found: Found): string {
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

/** The currency of a bare amount: the nearest that its item names. It may be empty. */
export function currencyOf(records: Records, price: number, item: number): string {
  const { tree } = records;
  if (/[^\d\s.,-]/.test(tree.textOf(price))) return '';
  const isCurrency = (node: number): boolean =>
    means(meaningfulWords(tree.nameOf(node).local), 'currency') && CURRENCY.test(tidy(tree.textOf(node)));
  for (let holder = price; holder >= item; holder = tree.parentOf(holder)) {
    const [described] = records.textsOf(records.legend.reading?.prices?.currency, holder);
    if (described) return described;
    const found = [...tree.childrenOf(holder, ATTRIBUTE), ...tree.childrenOf(holder)].find(isCurrency);
    if (found !== undefined) return tidy(tree.textOf(found));
  }
  return '';
}
