// How well a column suits each role. 0 or less means that it does not.
import { nameOfField, wordsOf } from '../fields.js';
import { shareOf, type Column } from './columns.js';

const words = (list: string): RegExp => new RegExp(`^(${list.replaceAll(' ', '|')})$`, 'u');

const TITLE = words('.*title titel titre t[ií]tulo titolo tytu[lł] otsikko headline 245a название заголовок');
const NAME = words('.*name nm nom nombre nome naam nazwa n[aá]zev namn navn nimi bezeichnung наименование');
const WEAK_TITLE = words('label caption heading common model product text subject');
const WRAPPED = words('text value main content style span string language');
/** The name of one of these is not the item's own. */
const OTHER_THING =
  /^(sub|secondary|short|sort|alt|original|series|first|last|sur|given|family|file|user|pkg|package|author|creator|contributor|artist|brand|vendor|manufacturer|publisher|seller|shop|merchant|category|genre|image|link|source|related|journal|parent)/;
const KEY = words(
  'id guid uuid uid sku isbn\\d* ean gtin upc asin key code identifier number nr no ref reference slug 001 .*_?id',
);
const TEXT = words(
  'description desc summary abstract content synopsis annotation about details notes? text body beschreibung descripci[oó]n descrizione 520a',
);
const IMAGE = words(
  'image img picture pic photo cover thumbnail thumb icon logo poster bild imgurl imageurl',
);
const BY_VALUE = words(
  'price cost preis prix precio prezzo cena .*year.* jahr date pubdate published issued released updated rating rank score mass weight',
);
const CATEGORY = words(
  'categor.* kategorie genre type kind class group brand vendor manufacturer publisher author artist language lang country region colou?r format status availability condition subject studio',
);

const CREATOR = words(
  'authors? artists? creator composer director performer maker brand manufacturer vendor autor autore auteur interpret artista hersteller marca marque 100a автор',
);
const PRICE = words('price cost preis prix precio prezzo pre[cç]o prijs pris cena hinta цена');
const DATE = words(
  '.*year jahr a[nñ]o anno ann[eé]e rok год date datum fecha pubdate published issued released?',
);
/** These tell of the record or its file, not of the thing. */
const BOOKKEEPING = words(
  'added created modified updated changed last timestamp time size bytes path file location url uri hash crc sha\\d* md5 version lang currency width height offset ind\\d',
);

const ADDRESS = /^(\w+:\/\/|www\.|\.{0,2}\/)\S*$/;
const IMAGE_ADDRESS = /^[^<>"]*\.(jpe?g|png|gif|webp|avif|svg)([?#]\S*)?$/i;
const FILE_OR_TYPE = /\S\.[a-z][a-z\d]{1,3}$|^[a-z]+\/[\w.+-]+(;.*)?$/;
/** Such as "0ad.desktop" or "SKU-12": made for programs. */
const CODE = /^([a-z\d_.:+-]+|(?=.*\d)[\w.:/+-]+)$/;

const isNamed = (column: Column, pattern: RegExp): boolean => column.words.some((word) => pattern.test(word));
const isEarly = ({ rank }: Column): number => 1 / (1 + rank / 3);

export function asTitle(column: Column): number {
  const { presence, variety, meanLength, depth, words: own, outerWords } = column;
  if (presence < 0.5 || shareOf(column, ADDRESS) > 0.5 || shareOf(column, IMAGE_ADDRESS) > 0.5) return 0;
  // A wrapper's name counts for what it wraps, as in <title><text>.
  const names = isNamed(column, WRAPPED) ? [...own, ...outerWords] : own;
  const has = (pattern: RegExp): boolean => names.some((word) => pattern.test(word));
  const isShortText = has(/^short$/) && has(TEXT);
  const named = has(TITLE) ? 12 : has(NAME) ? 8 : has(WEAK_TITLE) || isShortText ? 3 : 0;
  const isOfOther =
    (!isShortText && [...own, ...outerWords].some((word) => OTHER_THING.test(word))) ||
    isNamed(column, /^(type|code|id|lang)$/);
  const forPeople = 1 - Math.max(shareOf(column, CODE), column.amounts);
  // What most items share cannot tell them apart, whatever it is called.
  const tellsApart = Math.min(1, 2 * variety);
  const score =
    4 +
    named * tellsApart * (0.3 + 0.7 * forPeople) +
    5 * variety * forPeople +
    3 * presence +
    2 * isEarly(column);
  const tooLong = Math.max(0, meanLength - (named ? 120 : 50)) / 15;
  return score - (isOfOther ? 8 : 0) - 0.7 * Math.max(0, depth - 1) - tooLong;
}

export function asKey(column: Column): number {
  const isUsable =
    column.presence === 1 && column.variety === 1 && column.values.every(({ length }) => length <= 120);
  if (!isUsable || !(isNamed(column, KEY) || (isNamed(column, NAME) && shareOf(column, CODE) > 0.8)))
    return 0;
  return 5 + isEarly(column) - column.depth / 2 - column.meanLength / 100;
}

export function asImage(column: Column): number {
  const isCalledSo = [...column.words, ...column.outerWords].some((word) => IMAGE.test(word));
  const share = Math.max(
    shareOf(column, IMAGE_ADDRESS),
    isCalledSo ? shareOf(column, /^https?:\/\/\S+$/) : 0,
  );
  return share < 0.6 || column.presence < 0.2
    ? 0
    : 3 * column.presence + column.variety + Number(isCalledSo) + isEarly(column) / 2;
}

export function asText(column: Column): number {
  const { presence, meanLength } = column;
  const isCalledSo = isNamed(column, TEXT);
  if (
    presence < 0.2 ||
    shareOf(column, ADDRESS) > 0.5 ||
    (!isCalledSo && (meanLength < 60 || shareOf(column, / /) < 0.8))
  )
    return 0;
  return 3 * Number(isCalledSo) + 3 * presence + column.variety + Math.min(meanLength, 200) / 200;
}

export function asSort(column: Column): number {
  const { presence, amounts, distinct, depth } = column;
  if (
    presence < 0.5 ||
    amounts < 0.8 ||
    distinct < 2 ||
    isNamed(column, KEY) ||
    isNamed(column, /^(width|height|offset|ind\d)$/)
  )
    return 0;
  return (
    3 +
    (isNamed(column, /^(price|cost|preis|prix|precio|prezzo|cena)$/) ? 6 : 0) +
    (isNamed(column, BY_VALUE) ? 4 : 0) +
    column.variety +
    isEarly(column) -
    1.5 * depth
  );
}

/** Whether it is worth a place beside the title. */
export function asFact(column: Column): number {
  const { presence, distinct, meanLength, depth, values, field } = column;
  const isForPeople =
    !isNamed(column, KEY) &&
    !isNamed(column, BOOKKEEPING) &&
    shareOf(column, ADDRESS) < 0.2 &&
    shareOf(column, FILE_OR_TYPE) < 0.5;
  const isBlank = shareOf(column, /^(0+([.,]0+)?|false|none|null)$/i) > 0.7;
  if (!isForPeople || isBlank || presence < 0.4 || meanLength > 45 || (distinct < 2 && values.length > 5))
    return 0;
  const isDetail = depth > 0 && field.includes('@');
  return (
    6 +
    2 * presence +
    3 * Number(isNamed(column, CATEGORY)) +
    2 * isEarly(column) -
    depth -
    2 * Number(isDetail)
  );
}

export function asCreator(column: Column): number {
  const names =
    isNamed(column, NAME) || isNamed(column, WRAPPED)
      ? [...column.words, ...column.outerWords]
      : column.words;
  const isMaker = names.some((word) => CREATOR.test(word)) && column.amounts < 0.5;
  return isMaker ? asFact({ ...column, distinct: 2 }) : 0;
}

export function asPrice(column: Column): number {
  return isNamed(column, PRICE) && column.amounts > 0.5 ? asFact({ ...column, distinct: 2 }) : 0;
}

export function asDate(column: Column): number {
  return isNamed(column, DATE) && column.amounts > 0.5 ? asFact(column) : 0;
}

/** What a field is by its name, as far as that changes how it is shown. */
export function roleOf(field: string): 'creator' | 'price' | 'date' | undefined {
  const own = wordsOf(nameOfField(field));
  if (own.some((word) => PRICE.test(word))) return 'price';
  if (own.some((word) => DATE.test(word))) return 'date';
  return wordsOf(field).some((word) => CREATOR.test(word)) ? 'creator' : undefined;
}

export function asFilter(column: Column): number {
  const { presence, variety, distinct, meanLength, amounts, depth, values } = column;
  const isCalledSo = isNamed(column, CATEGORY);
  const repeats = variety <= (isCalledSo ? 0.85 : 0.4) || (isCalledSo && values.length < 6);
  if (
    presence < 0.5 ||
    new Set(values).size < 2 ||
    distinct > (isCalledSo ? 80 : 20) ||
    !repeats ||
    meanLength > 40 ||
    shareOf(column, ADDRESS) > 0.2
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
    isEarly(column) / 2
  );
}
