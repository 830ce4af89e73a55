import { ATTRIBUTE, TEXT, type Tree } from '../../xml/tree.js';
import { amountsOf } from '../amounts.js';
import { nameOfField, stepsOf, tidy, wordsOf } from '../fields.js';

/** What one field holds in a sample of the items. Shares are from 0 to 1. */
export interface Column {
  field: string;
  /** Its place among the fields, as they first appear. */
  rank: number;
  depth: number;
  /** Of its name, and of the steps before that. */
  words: string[];
  outerWords: string[];
  /** The first value in each item that has one. */
  values: string[];
  presence: number;
  variety: number;
  /** How many different values there are, counting an item's further ones too. */
  distinct: number;
  meanLength: number;
  /** The share of the values that are numbers, prices or dates. */
  amounts: number;
}

/** One that tells what its element's value means, as in <field name="price">. */
export const NAMING_ATTRIBUTE = /^(name|tag|code|key|rel|property|itemprop|dictRef|type)$/i;

const MOST_SAMPLES = 200;
const DEEPEST = 4;
const MOST_COLUMNS = 1500;
const LONGEST_VALUE = 500;

export function shareOf({ values }: Pick<Column, 'values'>, pattern: RegExp): number {
  return values.filter((value) => pattern.test(value)).length / values.length;
}

export function columnsOf(tree: Tree, items: number[]): Column[] {
  const size = Math.min(items.length, MOST_SAMPLES);
  // Runs of neighbours, spread over the catalog: a fixed stride could fall in step with a pattern in it.
  const samples = Array.from(
    { length: size },
    (_, n) => items[Math.floor(((n - (n % 10)) * items.length) / size) + (n % 10)] ?? 0,
  );
  const naming = new Map<string, string>();
  for (const item of samples) findNaming(tree, item, naming, 0);

  const found = new Map<string, { values: string[]; all: Set<string>; lastItem: number }>();
  for (const item of samples) {
    visitValues(tree, item, [], naming, (field, value) => {
      if (!found.has(field) && found.size < MOST_COLUMNS)
        found.set(field, { values: [], all: new Set(), lastItem: -1 });
      const column = found.get(field);
      if (column && column.lastItem !== item) Object.assign(column, { lastItem: item }).values.push(value);
      column?.all.add(value);
    });
  }
  return Array.from(found, ([field, { values, all }], rank) => {
    const steps = stepsOf(field);
    const words = wordsOf(nameOfField(field));
    return {
      field,
      rank,
      depth: steps.filter(({ isAttribute }) => !isAttribute).length,
      words,
      outerWords: steps.flatMap(({ name }) => wordsOf(name)).filter((word) => !words.includes(word)),
      values,
      presence: values.length / size,
      variety: new Set(values).size / values.length,
      distinct: all.size,
      meanLength: values.reduce((sum, { length }) => sum + length, 0) / values.length,
      amounts: amountsOf(values).filter((amount) => !Number.isNaN(amount)).length / values.length,
    };
  });
}

/** Notes, by element name, the attribute that tells siblings of that name apart. */
function findNaming(tree: Tree, parent: number, naming: Map<string, string>, depth: number): void {
  const seen = new Map<string, string>();
  for (const child of depth < DEEPEST ? tree.childrenOf(parent) : []) {
    const element = tree.nameOf(child).local;
    const candidates = tree
      .childrenOf(child, ATTRIBUTE)
      .filter((node) => NAMING_ATTRIBUTE.test(tree.nameOf(node).local));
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
  visit: (field: string, value: string) => void,
): void {
  const note = (steps: string[], node: number): void => {
    const value = tidy(tree.textOf(node).slice(0, LONGEST_VALUE));
    if (value) visit(steps.join('/') || '.', value);
  };
  const children = tree.childrenOf(element);
  const own = path.length ? naming.get(tree.nameOf(element).local) : undefined;
  const hasText = tree.childrenOf(element, TEXT).some((node) => !tree.isSpace(node));
  const isProse =
    path.length > 0 &&
    children.length > 0 &&
    children.every((child) => /^(p|ul|ol|div|br)$/.test(tree.nameOf(child).local));
  if (hasText || isProse) note(path, element);
  for (const node of tree.childrenOf(element, ATTRIBUTE))
    if (tree.nameOf(node).local !== own) note([...path, `@${tree.nameOf(node).local}`], node);
  if (isProse || path.length === DEEPEST) return;
  for (const child of children)
    visitValues(tree, child, [...path, stepTo(tree, child, naming)], naming, visit);
}

function stepTo(tree: Tree, element: number, naming: Map<string, string>): string {
  const { local } = tree.nameOf(element);
  const attribute = tree
    .childrenOf(element, ATTRIBUTE)
    .find((node) => tree.nameOf(node).local === naming.get(local));
  const value = attribute === undefined ? '' : tree.valueOf(attribute);
  return value && !/['"[\]]/.test(value) ? `${local}[@${naming.get(local) ?? ''}='${value}']` : local;
}
