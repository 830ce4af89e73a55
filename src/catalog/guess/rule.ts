import { Tree, type TreeData } from '../../xml/tree.js';
import { nameOfField, readerOf } from '../fields.js';
import { POSITION, type ItemRule } from '../item-index.js';
import { findItems } from '../items.js';
import { columnsOf, type Column } from './columns.js';
import { guessItem } from './items.js';
import {
  asCreator,
  asDate,
  asFact,
  asFilter,
  asImage,
  asKey,
  asPrice,
  asSort,
  asText,
  asTitle,
} from './scores.js';

export interface Circumstances {
  /** Names that a filter cannot have in a URL. */
  reserved: string[];
  /** Whether an image's address leads anywhere. */
  isReachable: (address: string) => boolean;
}

const MOST_SORTS = 3;
const MOST_FILTERS = 3;
const FACTS_ON_CARD = 3;
const FACTS_IN_TABLE = 5;
/** Each is tried on the whole catalog. */
const MOST_KEYS_TRIED = 3;

/** A rule with what it leaves out guessed from the document. It has no `item` if the document is no list. */
export function completed(data: TreeData, given: ItemRule, circumstances: Circumstances): ItemRule {
  const tree = new Tree(data);
  const item = given.item ?? guessItem(tree);
  if (item === undefined) return { key: POSITION, ...given };
  const items = findItems(tree, item).nodes;
  const columns = columnsOf(tree, items);
  const taken: (string | undefined)[] = [];
  const best = (score: (column: Column) => number): Column[] =>
    columns
      .map((column) => ({ column, score: taken.includes(column.field) ? 0 : score(column) }))
      .filter((entry) => entry.score > 0)
      .sort((a, b) => b.score - a.score)
      .map(({ column }) => column);
  const fieldsOf = (found: Column[]): string[] => found.map(({ field }) => field);

  const title = given.title ?? best(asTitle)[0]?.field;
  const keys = [...fieldsOf(best(asKey)).slice(0, MOST_KEYS_TRIED), ...(title ? [title] : [])];
  const key = given.key ?? keys.find((field) => isUnique(tree, items, field)) ?? POSITION;
  const image =
    given.image ??
    best(asImage).find(({ values }) => values.slice(0, 5).some(circumstances.isReachable))?.field;
  taken.push(title, key, image);
  const text = given.text ?? best(asText)[0]?.field;
  taken.push(text);
  const sort =
    given.sort ??
    withDistinctNames([...(title ? [title] : []), ...fieldsOf(best(asSort))], []).slice(0, 1 + MOST_SORTS);
  const filter =
    given.filter ??
    withDistinctNames(fieldsOf(best(asFilter)), circumstances.reserved).slice(0, MOST_FILTERS);
  // Each of these leads once; any other field that tells items apart may follow.
  const leading = [asCreator, asPrice, asDate].flatMap((score) => fieldsOf(best(score)).slice(0, 1));
  const facts =
    given.facts ??
    withDistinctNames([...leading, ...fieldsOf(best(asFact))], []).slice(
      0,
      image ? FACTS_ON_CARD : FACTS_IN_TABLE,
    );
  return { ...given, item, key, title, image, text, sort, filter, facts };
}

/** A key goes into links, which must be short for a phone. */
function isUnique(tree: Tree, items: number[], field: string): boolean {
  const [read, seen] = [readerOf(tree, field), new Set<string>()];
  return items.every((item) => {
    const [value = ''] = read(item);
    return value !== '' && encodeURIComponent(value).length <= 150 && seen.size < seen.add(value).size;
  });
}

function withDistinctNames(fields: string[], reserved: string[]): string[] {
  const names = new Set(reserved);
  return fields.filter((field) => names.size < names.add(nameOfField(field)).size);
}
