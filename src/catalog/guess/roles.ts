// How well a column suits each place on a page. 0 or less means that it does not.
import { dateIn } from '../dates.js';
import { nameOfField } from '../fields.js';
import {
  anyOf,
  GIVEN_NAME,
  meaningsOf,
  means,
  roleOf,
  subjectOf,
  meaningfulWords,
  type Meaning,
  type Role,
} from '../words.js';
import { ADDRESS, asFilter, asText, asTitle, CATEGORY, CODE } from './addresses.js';
import { isEarly, isNamed, shareOf, type Column } from './columns.js';

/** A column whose `words` include their meanings in English, and the name of what a wrapper holds. */
export interface KnownColumn extends Column {
  subject: string[];
  meanings: Meaning[];
  role?: Role;
}

const IDENTIFIER =
  anyOf(`id ids idrefs? guid uuid uid sku isbn\\d* ean gtin upc asin key code role c[oó]digo identifier ref reference
  slug ид .{3,}(?<![aeiou]|[aeiou][lr])id\\d?`);
/** Fields that tell of the record or its file, not of the thing. */
const BOOKKEEPING =
  anyOf(`added import.* .*created creation .*modified modification updated changed last(?!name).* timestamp bytes path file.*
  url uri link href hash crc sha\\d* md5 version lang currenc.* offset ind\\d index position order sequence sort.* parent
  .*schema.* packing persistent gmt utc`);
/** On average. */
const LONGEST_FACT = 45;
const VARIANT = anyOf('o orig.* alt.* old short sub.* local sort.* album list msrp min max purchase.*');
const FILE_OR_TYPE = /\S\.[a-z][a-z\d]{1,3}$|^[a-z]+\/[\w.+-]+(;.*)?$|\S\\\S/;
const PLACEHOLDER = /^([-0.,:\s]+|false|none|null|n\/a|unknown)$/i;
const NOTHING = /^([-.,:?\s]+|0000[-0: ]*|none|null|nil|n\/?a|unknown)$/i;
const YEAR = /(?<!\d)(1\d|20)\d\d(?!\d)/;
const YES_OR_NO = /^([01]|true|false|yes|no)$/i;
/** Such as 03, 7001371 or a hash: people learn nothing from it. */
const OPAQUE = /^(0\d+|-?\d{9,}|(?=.*\d)[\w:+/=-]{16,}|(?=.{14})(?!.*\p{L}{4})(\D{0,6}\d){10}.*)$/u;
/** Such as JSON or RTF. */
const SERIALISED = /^(\w:\d+:)?\{/;
/** Two plain words in a row, or a script without spaces. */
const SENTENCE = /(^|[\s>])\p{L}+,? \p{L}+([\s,.<]|$)|\p{Lo}{6}/u;

export function known(column: Column): KnownColumn {
  const subject = subjectOf(column.field);
  const meanings = meaningsOf(subject);
  const { length } = column.values;
  return {
    ...column,
    subject,
    meanings,
    role: roleOf(subject),
    words: [...new Set([...meaningfulWords(nameOfField(column.field)), ...subject, ...meanings])],
    depth: Math.max(column.depth, Number(column.field.startsWith('['))),
    // One value in two items is no variety at all.
    variety: length > 1 ? (column.variety * length - 1) / (length - 1) : 1,
  };
}

function has({ meanings }: KnownColumn, meaning: Meaning): boolean {
  return meanings.includes(meaning);
}

export function asHeadline(column: KnownColumn): number {
  const score = asTitle(column);
  const isPlain = column.subject.length === 1 && (has(column, 'title') || has(column, 'name'));
  const isOther =
    column.role !== undefined ||
    isNamed(column, BOOKKEEPING) ||
    isNamed(column, /^(o|orig|local)$/) ||
    isOfSomeoneElse(column);
  return score > 0 ? Math.max(0.1, score + Number(isPlain) - 4 * Number(isOther)) : 0;
}

function isOfSomeoneElse({ words, outerWords }: KnownColumn): boolean {
  return (
    [...words, ...outerWords].some((word) =>
      /^(contact|agent|agency|office|owner|studio|supplier)$/.test(word),
    ) && words.length > 1
  );
}

/** Whether people could tell items apart by it alone. */
export function isTitle(column: KnownColumn): boolean {
  const isCalledSo =
    has(column, 'title') || has(column, 'name') || isNamed(column, /^(label|caption|subject|short)$/);
  const isForPeople = Math.max(shareOf(column, OPAQUE), column.amounts) < 0.5;
  if (isCalledSo) return column.variety > 0 && !isOfSomeoneElse(column);
  return (
    isForPeople &&
    column.perItem < 1.5 &&
    column.depth < 3 &&
    !column.field.includes('/@') &&
    column.variety > 0.6 &&
    column.meanLength < 50 &&
    !isNamed(column, IDENTIFIER) &&
    !has(column, 'place')
  );
}

export function asDescription(column: KnownColumn): number {
  const score = Math.max(asText(column), Number(column.meanLength > LONGEST_FACT && column.presence > 0.5));
  const isFiller =
    (column.variety === 0 && !has(column, 'description')) ||
    column.amounts > 0.5 ||
    shareOf(column, SENTENCE) < 0.4 ||
    shareOf(column, SERIALISED) > 0.5 ||
    !hasName(column);
  const isInPart = !means(subjectOf(column.field.replace(/\/.*/, '')), 'description') && column.depth > 1;
  const isOfOther =
    isInPart &&
    (column.perItem > 1.5 || column.outerWords.some((word) => /^(links?|images?|categor.*)$/.test(word)));
  return score <= 0 || isFiller || isOfOther
    ? 0
    : score + 2 * Number(has(column, 'description')) - column.depth / 2;
}

function hasName({ subject, meanings, depth }: KnownColumn): boolean {
  return subject.some((word) => /\p{L}{2}/u.test(word)) || meanings.length > 0 || depth < 2;
}

/** Whether a column says something of the thing that a person would want to know. */
export function isTelling(column: KnownColumn): boolean {
  const isDate = shareOfDates(column) > 0.5;
  return (
    !isNamed(column, IDENTIFIER) &&
    ![...column.words, ...column.outerWords].some((word) => BOOKKEEPING.test(word)) &&
    hasName(column) &&
    shareOf(column, ADDRESS) < 0.2 &&
    shareOf(column, FILE_OR_TYPE) < 0.5 &&
    shareOf(column, PLACEHOLDER) <= 0.7 &&
    (isDate || shareOf(column, OPAQUE) < 0.5) &&
    !(isNamed(column, /^(size|time)$/) && shareOf(column, /^\d{5,}$/) > 0.5)
  );
}

function shareOfDates({ values, role }: KnownColumn): number {
  return values.filter((value) => dateIn(value, role === 'date')).length / values.length;
}

/** How much a column deserves a place beside the title. */
export function asFact(column: KnownColumn): number {
  const { presence, distinct, meanLength, depth, values, field, role } = column;
  const isConstant = distinct < 2 && values.length > (role ? 5 : 1) && role !== 'price';
  if (
    !isTelling(column) ||
    presence < 0.4 ||
    presence * (1 - shareOf(column, NOTHING)) < 0.25 ||
    meanLength > LONGEST_FACT ||
    isConstant
  )
    return 0;
  const isDetail = /\/@(?!value$|name$|label$)/.test(field);
  return (
    6 +
    2 * presence +
    3 * Number(isNamed(column, CATEGORY)) +
    3 * Number(has(column, 'place') || has(column, 'series')) +
    2 * isEarly(column) -
    depth -
    2 * Number(isDetail) -
    2 * Number(column.perItem > 2) -
    2 * shareOf(column, /^(?=.*\d)(?=.*\p{L})\S+$/u) -
    3 * Math.max(shareOf(column, YES_OR_NO), shareOf(column, PLACEHOLDER)) -
    2 * Number(meanLength < 3 && column.amounts < 0.5)
  );
}

/** The creator and the date lead, beside the price. */
export function asLeading(role: Role): (column: KnownColumn) => number {
  return (column) => {
    if (column.role !== role || !valuesFit(column, role)) return 0;
    const score = asFact({
      ...column,
      words: column.subject,
      distinct: role === 'date' ? column.distinct : 2,
    });
    return (
      score &&
      score +
        3 * Number(has(column, 'author')) -
        3 * Number(isNamed(column, VARIANT) || isNamed(column, GIVEN_NAME)) +
        1 / column.subject.length
    );
  };
}

function valuesFit(column: KnownColumn, role: Role): boolean {
  if (role === 'creator') return column.amounts < 0.5;
  return shareOfDates(column) > 0.5 || (shareOf(column, YEAR) > 0.5 && !column.subject.includes('start'));
}

export function asFacet(column: KnownColumn): number {
  const variety = new Set(column.values.map((value) => value.toLowerCase())).size / column.values.length;
  const words = has(column, 'place') ? [...column.words, 'region'] : column.words;
  const isForPeople =
    isTelling(column) &&
    shareOf(column, YES_OR_NO) < 1 &&
    shareOfDates(column) < 0.5 &&
    column.role !== 'price' &&
    !isNamed(column, GIVEN_NAME) &&
    !isNamed(column, /^(last|family|sur)name$/);
  const score = isForPeople && variety < 1 ? asFilter({ ...column, variety, words }) : 0;
  return score && score - shareOf(column, CODE);
}

/** Whether a few more items, or a few less, could make a filter of it. */
export function mightFilter(column: KnownColumn): boolean {
  const { presence, variety, meanLength, values, role } = column;
  const repeats =
    variety <= 0.7 || isNamed(column, CATEGORY) || column.meanings.includes('category') || values.length < 3;
  return (
    repeats &&
    presence >= 0.2 &&
    meanLength <= 60 &&
    role !== 'price' &&
    !isNamed(column, IDENTIFIER) &&
    shareOf(column, ADDRESS) < 0.5
  );
}
