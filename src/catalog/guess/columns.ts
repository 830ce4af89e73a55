import { ATTRIBUTE, type Tree } from '../../engine/xml/tree.js';
import { parseAmounts } from '../values/amounts.js';
import {
  fieldOfPair,
  findAttributes,
  hasOwnText,
  holdsParagraphs,
  nameOfField,
  toPairName,
  parseSteps,
  tidy,
  splitWords,
} from '../fields.js';
import { expandValueLists, createPairReader, type Naming } from '../pairs.js';

/** Statistics of one field over a sample of the items. */
export interface Column {
  field: string;
  /** The field's position, in order of first appearance. */
  rank: number;
  depth: number;
  /** The words of the field's name, and those of the earlier steps in its path. */
  words: string[];
  outerWords: string[];
  /** The first value in each item that has one. */
  values: string[];
  presence: number;
  /** The mean number of values per item, among the items that have one. */
  perItem: number;
  variety: number;
  /** The number of different values, counting every value of an item and not only the first. */
  distinct: number;
  meanLength: number;
  /** The share of the values that are numbers, prices or dates. */
  amounts: number;
}

/** Attributes that say what their element's value means, as in <field name="price">. */
export const NAMING_ATTRIBUTE = /^(name|tag|code|key|rel|property|itemprop|dictRef|type)$/i;

const MOST_SAMPLES = 200;
const DEEPEST = 4;
const MOST_COLUMNS = 1500;
const LONGEST_VALUE = 500;

export function matchRatio({ values }: Pick<Column, 'values'>, pattern: RegExp): number {
  return values.filter((value) => pattern.test(value)).length / values.length;
}

export function isNamed({ words }: Column, pattern: RegExp): boolean {
  return words.some((word) => pattern.test(word));
}

/** A score that is 1 for the first field and falls towards 0 for later ones. */
export function scorePosition({ rank }: Column): number {
  return 1 / (1 + rank / 3);
}

/** The columns that score above 0, the best first. */
export function rankColumns<One extends Column>(columns: One[], score: (column: One) => number): One[] {
  return columns
    .map((column) => ({ column, score: score(column) }))
    .filter((entry) => entry.score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ column }) => column);
}

export function fieldsOf(columns: Column[]): string[] {
  return columns.map(({ field }) => field);
}

/** Keeps only the first of several fields that would have the same name in a URL. */
export function withDistinctNames(fields: string[], reserved: string[] = []): string[] {
  const names = new Set(reserved);
  return fields.filter((field) => names.size < names.add(nameOfField(field)).size);
}

/** Records that a node holds a value of a field. */
type Note = (field: string, node: number) => void;

/** The columns for the items' elements and attributes. */
export function measureColumns(tree: Tree, items: number[]): Column[] {
  const samples = sampleItems(items);
  const naming = new Map<string, string>();
  for (const item of samples) findNaming(tree, item, naming, 0);
  return collectColumns(tree, samples, (item, note) => {
    visitValues(tree, item, [], naming, note);
  });
}

/** Adds a column for each name/value pair, and removes the columns of the markup that the pairs are written in. */
export function withPairs(tree: Tree, items: number[], plain: Column[], naming: Naming): Column[] {
  const { spellings, sheet } = naming;
  if (!sheet && !spellings.length) return plain;
  const read = createPairReader(tree, naming);
  const starts = new Set(
    plain.flatMap(({ field }) => [field.replace(/\/.*/, ''), field.replace(/][^\]]*$/, ']')]),
  );
  const pairs = collectColumns(tree, sampleItems(items.slice(sheet?.skipped)), (item, note) => {
    for (const { name, values, path } of read(item)) {
      const field = starts.has(name) ? `[${name}]` : fieldOfPair(name);
      // Skip a pair that is already a plain field with a predicate, such as field[@name='price'].
      if (toPairName(field) !== name || starts.has(path.replace(/][^\]]*$/, ']'))) continue;
      for (const node of expandValueLists(tree, values)) note(field, node);
    }
  });
  // A key's value may be any sibling, so all of them go. In a sheet with a header, row attributes are only formatting.
  const spelled = spellings.map(({ element, name }) =>
    name === '.' ? element.replace(/[^/]*$/, '') : `${element}/`,
  );
  const isOwn = (field: string): boolean =>
    field.startsWith('@')
      ? !sheet?.headers.length
      : !sheet && !spelled.some((path) => `${field}/`.startsWith(path));
  const kept = plain.filter(({ field }) => isOwn(field));
  return [...kept, ...pairs].map((column, rank) => ({ ...column, rank }));
}

/** Samples runs of ten neighbours across the catalog, because a fixed stride could line up with a pattern in it. */
export function sampleItems(items: number[]): number[] {
  const size = Math.min(items.length, MOST_SAMPLES);
  return Array.from(
    { length: size },
    (_, n) => items[Math.floor(((n - (n % 10)) * items.length) / size) + (n % 10)] ?? 0,
  );
}

function collectColumns(tree: Tree, samples: number[], visit: (item: number, note: Note) => void): Column[] {
  const found = new Map<string, { values: string[]; all: string[]; lastItem: number }>();
  for (const item of samples) {
    visit(item, (field, node) => {
      const value = tidy(tree.textOf(node).slice(0, LONGEST_VALUE));
      if (!value) return;
      if (!found.has(field) && found.size < MOST_COLUMNS)
        found.set(field, { values: [], all: [], lastItem: -1 });
      const column = found.get(field);
      if (column && column.lastItem !== item) Object.assign(column, { lastItem: item }).values.push(value);
      column?.all.push(value);
    });
  }
  return Array.from(found, ([field, { values, all }], rank) => {
    const steps = parseSteps(field);
    const words = splitWords(nameOfField(field));
    return {
      field,
      rank,
      depth: steps.filter(({ isAttribute }) => !isAttribute).length,
      words,
      outerWords: steps.flatMap(({ name }) => splitWords(name)).filter((word) => !words.includes(word)),
      values,
      presence: values.length / samples.length,
      variety: new Set(values).size / values.length,
      perItem: all.length / values.length,
      distinct: new Set(all).size,
      meanLength: values.reduce((sum, { length }) => sum + length, 0) / values.length,
      amounts: parseAmounts(values).filter((amount) => !Number.isNaN(amount)).length / values.length,
    };
  });
}

/** Fills `naming`, which maps an element name to the attribute that tells siblings of that name apart. */
function findNaming(tree: Tree, parent: number, naming: Map<string, string>, depth: number): void {
  const seen = new Map<string, string>();
  for (const child of depth < DEEPEST ? tree.childrenOf(parent) : []) {
    const element = tree.nameOf(child).local;
    const candidates = findAttributes(tree, child, NAMING_ATTRIBUTE);
    const attribute = candidates.find((node) => tree.nameOf(node).local !== 'type') ?? candidates[0];
    if (attribute !== undefined) {
      const [name, value] = [tree.nameOf(attribute).local, tree.valueOf(attribute)];
      const holdsMore = tree.endOf(child) > child + 2;
      if (holdsMore && (seen.get(element) ?? value) !== value && !naming.has(element))
        naming.set(element, name);
      seen.set(element, value);
    }
    findNaming(tree, child, naming, depth + 1);
  }
}

function visitValues(
  tree: Tree,
  element: number,
  path: string[],
  naming: Map<string, string>,
  note: Note,
): void {
  const own = path.length ? naming.get(tree.nameOf(element).local) : undefined;
  const isProse = path.length > 0 && holdsParagraphs(tree, element);
  if (isProse || hasOwnText(tree, element)) note(path.join('/') || '.', element);
  for (const node of tree.childrenOf(element, ATTRIBUTE))
    if (tree.nameOf(node).local !== own) note([...path, `@${tree.nameOf(node).local}`].join('/'), node);
  if (isProse || path.length === DEEPEST) return;
  for (const child of tree.childrenOf(element))
    visitValues(tree, child, [...path, stepTo(tree, child, naming)], naming, note);
}

function stepTo(tree: Tree, element: number, naming: Map<string, string>): string {
  const { local } = tree.nameOf(element);
  const name = naming.get(local) ?? '';
  const [attribute] = tree.childrenOf(element, ATTRIBUTE, (node) => tree.nameOf(node).local === name);
  const value = attribute === undefined ? '' : tree.valueOf(attribute);
  return value && !/['"[\]]/.test(value) ? `${local}[@${name}='${value}']` : local;
}
