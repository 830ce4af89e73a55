// Guesses the key, sorts and filters that a catalog has always answered to. People keep links that hold them, so no result of this file may change.
// A score says how well a column suits a role, and 0 or less that it does not.
import type { Tree } from '../../engine/xml/tree.js';
import { readerOf } from '../fields.js';
import type { ItemRule } from '../item-index.js';
import { LONGEST_KEY, POSITION } from '../keys.js';
import { anyOf } from '../words.js';
import { fieldsOf, isEarly, isNamed, ranked, shareOf, withDistinctNames, type Column } from './columns.js';
import type { Vocabulary } from '../vocabulary.js';

export interface Circumstances {
  /** Names that a filter cannot have in a URL. */
  reserved: string[];
  /** Whether an image's address leads anywhere. */
  isReachable: (address: string) => boolean;
  /** The site's own vocabularies, and then the built-in ones. */
  vocabularies?: Vocabulary[];
}

export type Addresses = Required<Pick<ItemRule, 'key' | 'sort' | 'filter'>>;

const MOST_SORTS = 3;
const MOST_FILTERS = 3;
/** Each is tried on the whole catalog. */
const MOST_KEYS_TRIED = 3;

const TITLE = anyOf('.*title titel titre t[ií]tulo titolo tytu[lł] otsikko headline 245a название заголовок');
const NAME = anyOf('.*name nm nom nombre nome naam nazwa n[aá]zev namn navn nimi bezeichnung наименование');
const WEAK_TITLE = anyOf('label caption heading common model product text subject');
const WRAPPED = anyOf('text value main content style span string language');
/** The name of one of these is not the item's own. */
const OTHER_THING =
  /^(sub|secondary|short|sort|alt|original|series|first|last|sur|given|family|file|user|pkg|package|author|creator|contributor|artist|brand|vendor|manufacturer|publisher|seller|shop|merchant|category|genre|image|link|source|related|journal|parent)/;
const KEY = anyOf(
  'id guid uuid uid sku isbn\\d* ean gtin upc asin key code identifier number nr no ref reference slug 001 .*_?id',
);
const TEXT = anyOf(
  'description desc summary abstract content synopsis annotation about details notes? text body beschreibung descripci[oó]n descrizione 520a',
);
const IMAGE = anyOf(
  'image img picture pic photo cover thumbnail thumb icon logo poster bild imgurl imageurl',
);
const BY_VALUE = anyOf(
  'price cost preis prix precio prezzo cena .*year.* jahr date pubdate published issued released updated rating rank score mass weight',
);
export const CATEGORY = anyOf(
  'categor.* kategorie genre type kind class group brand vendor manufacturer publisher author artist language lang country region colou?r format status availability condition subject studio',
);

export const ADDRESS = /^(\w+:\/\/|www\.|\.{0,2}\/)\S*$/;
export const IMAGE_ADDRESS = /^[^<>"]*\.(jpe?g|png|gif|webp|avif|svg)([?#]\S*)?$/i;
/** Such as "0ad.desktop" or "SKU-12": made for programs. */
export const CODE = /^([a-z\d_.:+-]+|(?=.*\d)[\w.:/+-]+)$/;

export function addressesOf(
  tree: Tree,
  items: number[],
  columns: Column[],
  given: ItemRule,
  { reserved, isReachable }: Circumstances,
): Addresses {
  const taken: (string | undefined)[] = [];
  const best = (score: (column: Column) => number): Column[] =>
    ranked(columns, (column) => (taken.includes(column.field) ? 0 : score(column)));

  const title = [given.title ?? best(asTitle)[0]?.field ?? []].flat();
  const keys = [...fieldsOf(best(asKey)).slice(0, MOST_KEYS_TRIED), ...title];
  const key = given.key ?? keys.find((field) => isUnique(tree, items, field)) ?? POSITION;
  const image = given.image ?? firstReachable(best(asImage), isReachable);
  taken.push(...title, key, image);
  taken.push(given.text ?? best(asText)[0]?.field);
  return {
    key,
    sort: given.sort ?? withDistinctNames([...title, ...fieldsOf(best(asSort))]).slice(0, 1 + MOST_SORTS),
    filter: given.filter ?? withDistinctNames(fieldsOf(best(asFilter)), reserved).slice(0, MOST_FILTERS),
  };
}

/** The first field whose pictures are there. */
export function firstReachable(
  columns: Column[],
  isReachable: Circumstances['isReachable'],
): string | undefined {
  return columns.find(({ values }) => values.slice(0, 5).some(isReachable))?.field;
}

/** A key goes into links, which must be short for a phone. */
function isUnique(tree: Tree, items: number[], field: string): boolean {
  const [read, seen] = [readerOf(tree, field), new Set<string>()];
  return items.every((item) => {
    const [value = ''] = read(item);
    return (
      value !== '' && encodeURIComponent(value).length <= LONGEST_KEY && seen.size < seen.add(value).size
    );
  });
}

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

function asSort(column: Column): number {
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
