// Scores for how well a column suits each role, such as the title or the key. 0 or less means that it does not.
import { parseDate } from '../values/dates.js';
import { nameOfField } from '../fields.js';
import {
  anyOf,
  GIVEN_NAME,
  findMeanings,
  means,
  findRole,
  findSubject,
  meaningfulWords,
  type Meaning,
  type Role,
} from '../words.js';
import { scorePosition, isNamed, matchRatio, type Column } from './columns.js';

/** A column with the meaning of its name. Its `words` also include `subject` and the English `meanings`. */
export interface KnownColumn extends Column {
  subject: string[];
  meanings: Meaning[];
  role?: Role;
}

const TITLE = anyOf('.*title titel titre t[ií]tulo titolo tytu[lł] otsikko headline 245a название заголовок');
const NAME = anyOf('.*name nm nom nombre nome naam nazwa n[aá]zev namn navn nimi bezeichnung наименование');
const WEAK_TITLE = anyOf('label caption heading common model product text subject');
const WRAPPED = anyOf('text value main content style span string language');
/** Words that mark a name or title as not the item's main one, as in author_name or subtitle. */
const OTHER_THING =
  /^(sub|secondary|short|sort|alt|original|series|first|last|sur|given|family|file|user|pkg|package|author|creator|contributor|artist|brand|vendor|manufacturer|publisher|seller|shop|merchant|category|genre|image|link|source|related|journal|parent)/;
const OTHER_PARTY = anyOf('contact agent agency office owner studio supplier');
const KEY = anyOf(
  'id guid uuid uid sku isbn\\d* ean gtin upc asin key code identifier number nr no ref reference slug 001 .*_?id',
);
const TEXT = anyOf(
  'description desc summary abstract content synopsis annotation about details notes? text body beschreibung descripci[oó]n descrizione 520a',
);
const IMAGE = anyOf(
  'image img picture pic photo cover thumbnail thumb icon logo poster bild imgurl imageurl',
);
const CATEGORY = anyOf(
  'categor.* kategorie genre type kind class group brand vendor manufacturer publisher author artist language lang country region colou?r format status availability condition subject studio',
);

const ADDRESS = /^(\w+:\/\/|www\.|\.{0,2}\/)\S*$/;
export const IMAGE_ADDRESS = /^[^<>"]*\.(jpe?g|png|gif|webp|avif|svg)([?#]\S*)?$/i;
/** Identifiers such as "0ad.desktop" or "SKU-12". */
const CODE = /^([a-z\d_.:+-]+|(?=.*\d)[\w.:/+-]+)$/;
const IDENTIFIER =
  anyOf(`id ids idrefs? guid uuid uid sku isbn\\d* ean gtin upc asin key code role c[oó]digo kodu? identifi.* ref reference
  slug ид .{3,}(?<![aeiou]|[aeiou][lr])id\\d?`);
/** Fields that describe the record or its file, and not the thing that the record is about. */
const BOOKKEEPING =
  anyOf(`added import.* .*created creation .*modified modification updated changed last(?!name).* timestamp bytes path file.*
  url uri link href hash crc sha\\d* md5 version lang currenc.* offset ind\\d index position order sequence sort.* parent
  .*schema.* packing persistent gmt utc`);
/** The limit on a fact's mean length. */
const LONGEST_FACT = 45;
const VARIANT = anyOf('o orig.* alt.* old short sub.* local sort.* album list msrp min max purchase.*');
const FILE_OR_TYPE = /\S\.[a-z][a-z\d]{1,3}$|^[a-z]+\/[\w.+-]+(;.*)?$|\S\\\S/;
const PLACEHOLDER = /^([-0.,:\s]+|false|none|null|n\/a|unknown)$/i;
const NOTHING = /^([-.,:?\s]+|0000[-0: ]*|none|null|nil|n\/?a|unknown)$/i;
const YEAR = /(?<!\d)(1\d|20)\d\d(?!\d)/;
/** A coordinate, or another measurement that is too exact to read at a glance. */
const EXACT = /^-?\d+[.,]\d{4,}([, ]+-?\d+\.\d+)*$/;
const COORDINATE = anyOf('lat lon lng latitud[eo]? longitud[eo]? coord.* geo');
const YES_OR_NO = /^([01]|true|false|yes|no)$/i;
/** Values that mean nothing to a reader, such as 03, a long serial number or a hash. */
const OPAQUE = /^(0\d+|-?\d{9,}|(?=.*\d)[\w:+/=-]{16,}|(?=.{14})(?!.*\p{L}{4})(\D{0,6}\d){10}.*)$/u;
/** Serialised data, such as JSON or RTF. */
const SERIALISED = /^(\w:\d+:)?\{/;
/** Two plain words in a row, or a script without spaces. */
export const SENTENCE = /(^|[\s>])\p{L}+,? \p{L}+([\s,.<]|$)|\p{Lo}{6}/u;

export function addMeanings(column: Column): KnownColumn {
  const subject = findSubject(column.field);
  const meanings = findMeanings(subject);
  const { length } = column.values;
  return {
    ...column,
    subject,
    meanings,
    role: findRole(subject),
    words: [...new Set([...meaningfulWords(nameOfField(column.field)), ...subject, ...meanings])],
    depth: Math.max(column.depth, Number(column.field.startsWith('['))),
    // Rescale, so that a column whose values are all the same has a variety of 0 even in a small sample.
    variety: length > 1 ? (column.variety * length - 1) / (length - 1) : 1,
  };
}

/** Converts a column of ids to what a visitor sees: its label, and the names of the records that the ids refer to. */
export function asReference(column: KnownColumn, label: string, values: string[]): KnownColumn {
  const subject = meaningfulWords(label);
  const meanings = findMeanings(subject);
  const meanLength = values.join('').length / values.length;
  const words = [...subject, ...meanings];
  return { ...column, subject, meanings, words, role: findRole(subject), values, meanLength, amounts: 0 };
}

function has({ meanings }: KnownColumn, meaning: Meaning): boolean {
  return meanings.includes(meaning);
}

export function isName(column: KnownColumn): boolean {
  return has(column, 'title') || has(column, 'name');
}

export function scoreTitle(column: Column): number {
  const { presence, variety, meanLength, depth, words: own, outerWords } = column;
  if (presence < 0.5 || matchRatio(column, ADDRESS) > 0.5 || matchRatio(column, IMAGE_ADDRESS) > 0.5)
    return 0;
  // A wrapper's name counts for what it wraps, as in <title><text>.
  const names = isNamed(column, WRAPPED) ? [...own, ...outerWords] : own;
  const has = (pattern: RegExp): boolean => names.some((word) => pattern.test(word));
  const isShortText = has(/^short$/) && has(TEXT);
  const named = has(TITLE) ? 12 : has(NAME) ? 8 : has(WEAK_TITLE) || isShortText ? 3 : 0;
  const isOfOther =
    (!isShortText && [...own, ...outerWords].some((word) => OTHER_THING.test(word))) ||
    isNamed(column, /^(type|code|id|lang)$/);
  const forPeople = 1 - Math.max(matchRatio(column, CODE), column.amounts);
  // A value that most items share cannot tell them apart, whatever the field is called.
  const tellsApart = Math.min(1, 2 * variety);
  const score =
    4 +
    named * tellsApart * (0.3 + 0.7 * forPeople) +
    5 * variety * forPeople +
    3 * presence +
    2 * scorePosition(column);
  const tooLong = Math.max(0, meanLength - (named ? 120 : 50)) / 15;
  return score - (isOfOther ? 8 : 0) - 0.7 * Math.max(0, depth - 1) - tooLong;
}

export function scoreKey(column: Column): number {
  const isUsable =
    column.presence === 1 && column.variety === 1 && column.values.every(({ length }) => length <= 120);
  if (!isUsable || !(isNamed(column, KEY) || (isNamed(column, NAME) && matchRatio(column, CODE) > 0.8)))
    return 0;
  return 5 + scorePosition(column) - column.depth / 2 - column.meanLength / 100;
}

export function scoreImage(column: Column): number {
  const isCalledSo = [...column.words, ...column.outerWords].some((word) => IMAGE.test(word));
  const urls = isCalledSo ? matchRatio(column, /^https?:\/\/\S+$/) : 0;
  const share = Math.max(matchRatio(column, IMAGE_ADDRESS), urls);
  return share < 0.6 || column.presence < 0.2
    ? 0
    : 3 * column.presence + column.variety + Number(isCalledSo) + scorePosition(column) / 2;
}

function scoreText(column: Column): number {
  const { presence, meanLength } = column;
  const isCalledSo = isNamed(column, TEXT);
  const isTooShort = !isCalledSo && (meanLength < 60 || matchRatio(column, / /) < 0.8);
  if (presence < 0.2 || matchRatio(column, ADDRESS) > 0.5 || isTooShort) return 0;
  return 3 * Number(isCalledSo) + 3 * presence + column.variety + Math.min(meanLength, 200) / 200;
}

function scoreFilter(column: Column): number {
  const { presence, variety, distinct, meanLength, amounts, depth, values } = column;
  const isCalledSo = isNamed(column, CATEGORY);
  const repeats = variety <= (isCalledSo ? 0.85 : 0.4) || (isCalledSo && values.length < 6);
  if (
    presence < 0.5 ||
    new Set(values).size < 2 ||
    distinct > (isCalledSo ? 80 : 20) ||
    !repeats ||
    meanLength > 40 ||
    matchRatio(column, ADDRESS) > 0.2
  )
    return 0;
  const isDetail = depth > 0 && column.field.includes('@') && !isCalledSo;
  return (
    3 +
    4 * Number(isCalledSo) +
    presence -
    variety -
    2 * amounts -
    0.7 * depth -
    3 * Number(isDetail) +
    scorePosition(column) / 2
  );
}

export function scoreHeadline(column: KnownColumn): number {
  const score = scoreTitle(column);
  const isPlain = column.subject.length === 1 && isName(column);
  const isOther =
    column.role !== undefined ||
    isNamed(column, BOOKKEEPING) ||
    isNamed(column, /^(o|orig|local)$/) ||
    isOfSomeoneElse(column);
  // A value that all items share is never a title. Two or three items may share one by chance.
  const isShared = column.variety === 0 && (column.values.length > 3 || !isName(column));
  return score > 0 && !isShared ? Math.max(0.1, score + Number(isPlain) - 4 * Number(isOther)) : 0;
}

function isOfSomeoneElse({ words, outerWords }: KnownColumn): boolean {
  return words.length > 1 && [...words, ...outerWords].some((word) => OTHER_PARTY.test(word));
}

/** Whether a reader could tell the items apart by this column alone. */
export function isTitle(column: KnownColumn): boolean {
  const isCalledSo = isName(column) || isNamed(column, /^(label|caption|subject|short)$/);
  const isForPeople = Math.max(matchRatio(column, OPAQUE), column.amounts) < 0.5;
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

export function scoreDescription(column: KnownColumn): number {
  const isLong = column.meanLength > LONGEST_FACT && column.presence > 0.5;
  const score = Math.max(scoreText(column), Number(isLong));
  const isFiller =
    (column.variety === 0 && !has(column, 'description')) ||
    column.amounts > 0.5 ||
    matchRatio(column, SENTENCE) < 0.4 ||
    matchRatio(column, SERIALISED) > 0.5 ||
    !hasName(column);
  const isInPart = !means(findSubject(column.field.replace(/\/.*/, '')), 'description') && column.depth > 1;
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

/** Whether a column is informative to a reader, unlike ids, URLs, file names and placeholders. */
export function isInformative(column: KnownColumn): boolean {
  const isDate = shareOfDates(column) > 0.5;
  return (
    !isNamed(column, IDENTIFIER) &&
    ![...column.words, ...column.outerWords].some((word) => BOOKKEEPING.test(word)) &&
    hasName(column) &&
    matchRatio(column, ADDRESS) < 0.2 &&
    matchRatio(column, FILE_OR_TYPE) < 0.5 &&
    matchRatio(column, PLACEHOLDER) <= 0.7 &&
    (isDate || matchRatio(column, OPAQUE) < 0.5) &&
    !(isNamed(column, /^(size|time)$/) && matchRatio(column, /^\d{5,}$/) > 0.5)
  );
}

function shareOfDates({ values, role }: KnownColumn): number {
  return values.filter((value) => parseDate(value, role === 'date')).length / values.length;
}

/** Scores a column as a fact, which is a short value shown beside the title in a list. */
export function scoreFact(column: KnownColumn): number {
  const { presence, distinct, meanLength, depth, values, field, role } = column;
  const isConstant = distinct < 2 && values.length > (role ? 5 : 1) && role !== 'price';
  if (
    !isInformative(column) ||
    presence < 0.4 ||
    presence * (1 - matchRatio(column, NOTHING)) < 0.25 ||
    meanLength > LONGEST_FACT ||
    isNamed(column, COORDINATE) ||
    isConstant
  )
    return 0;
  const isDetail = /\/@(?!value$|name$|label$)/.test(field);
  return (
    6 +
    2 * presence +
    3 * Number(isNamed(column, CATEGORY)) +
    3 * Number(has(column, 'place') || has(column, 'series')) +
    2 * scorePosition(column) -
    depth -
    2 * Number(isDetail) -
    2 * Number(column.perItem > 2) -
    2 * matchRatio(column, /^(?=.*\d)(?=.*\p{L})\S+$/u) -
    3 * Math.max(matchRatio(column, YES_OR_NO), matchRatio(column, PLACEHOLDER)) -
    3 * Number(role !== 'price' && matchRatio(column, EXACT) > 0.5) -
    2 * Number(meanLength < 3 && column.amounts < 0.5)
  );
}

/** Whether a column is suitable for a plain table, which shows the fields in the file's order without ranking them. */
export function suitsTableCell(column: KnownColumn): boolean {
  const { presence, distinct, values, meanLength } = column;
  const isConstant = distinct < 2 && values.length > 1;
  return presence >= 0.4 && !isConstant && meanLength <= LONGEST_FACT && matchRatio(column, ADDRESS) < 0.2;
}

/** Returns a scorer for the creator or the date, which come first among the facts, along with the price. */
export function scoreLeading(role: Role): (column: KnownColumn) => number {
  return (column) => {
    if (column.role !== role || !valuesFit(column, role)) return 0;
    const distinct = role === 'date' ? column.distinct : 2;
    const score = scoreFact({ ...column, words: column.subject, distinct });
    if (!score) return 0;
    const isVariant = isNamed(column, VARIANT) || isNamed(column, GIVEN_NAME);
    return score + 3 * Number(has(column, 'author')) - 3 * Number(isVariant) + 1 / column.subject.length;
  };
}

function valuesFit(column: KnownColumn, role: Role): boolean {
  if (role === 'creator') return column.amounts < 0.5;
  return shareOfDates(column) > 0.5 || (matchRatio(column, YEAR) > 0.5 && !column.subject.includes('start'));
}

export function scoreFacet(column: KnownColumn): number {
  const variety = new Set(column.values.map((value) => value.toLowerCase())).size / column.values.length;
  const words = has(column, 'place') ? [...column.words, 'region'] : column.words;
  const isForPeople =
    isInformative(column) &&
    matchRatio(column, YES_OR_NO) < 1 &&
    shareOfDates(column) < 0.5 &&
    column.role !== 'price' &&
    !isNamed(column, GIVEN_NAME) &&
    !isNamed(column, /^(last|family|sur)name$/);
  const score = isForPeople && variety < 1 ? scoreFilter({ ...column, variety, words }) : 0;
  return score && score - matchRatio(column, CODE);
}
