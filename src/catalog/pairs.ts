import { ATTRIBUTE, TEXT, type Tree } from '../engine/xml/tree.js';
import { findColumnSpans } from './cells.js';
import {
  createFinder,
  hasOwnText,
  holdsOneKind,
  createNameTest,
  toPairName,
  quoteXPath,
  parseSteps,
  tidy,
} from './fields.js';
import { detectSheet, type Sheet } from './sheets.js';
import { detectSpellings, type Spelling } from './values/spellings.js';

/** How a catalog names values other than by element names: in name/value pairs, or in a sheet's columns. */
export interface Naming {
  spellings: Spelling[];
  sheet?: Sheet;
}

export interface Pair {
  name: string;
  /** The element that holds the pair, or the key element if the value is its sibling. */
  element: number;
  /** The nodes that hold its value. */
  values: number[];
  /** The pair's other attributes, children and text, such as a unit. */
  rest: number[];
  /** The path from the item to the pair's values, written as a field. */
  path: string;
}

export function detectNaming(tree: Tree, items: ArrayLike<number>): Naming {
  const spellings = detectSpellings(tree, items);
  const namesChildren = spellings.some(({ element }) => !element.includes('/'));
  return { spellings, sheet: namesChildren ? undefined : detectSheet(tree, items) };
}

/** Returns a function that reads an item's pairs. A column with no header is named by its path, such as cell[3]. */
export function createPairReader(tree: Tree, { spellings, sheet }: Naming): (item: number) => Pair[] {
  const readers = spellings.map((spelling) => createMarkupPairReader(tree, spelling));
  if (sheet) readers.push(createCellPairReader(tree, sheet));
  return (item) => readers.flatMap((read) => read(item));
}

function createMarkupPairReader(tree: Tree, spelling: Spelling): (item: number) => Pair[] {
  const findElements = createFinder(tree, spelling.element);
  const findName = createFinder(tree, spelling.name);
  const findValue = createFinder(tree, spelling.value);
  const toValue = spelling.value === '.' ? '' : `/${spelling.value}`;
  return (item) =>
    findElements(item).flatMap((element) => {
      const [named] = findName(element);
      const text = named === undefined ? '' : tree.textOf(named);
      const name = tidy(text);
      const path = `${spelling.element}[${spelling.name}=${quoteXPath(spelling.name.startsWith('@') ? text : name)}]${toValue}`;
      const values = findValue(element);
      const texts = named === element ? [] : tree.childrenOf(element, TEXT, (node) => !tree.isSpace(node));
      const content = toValue ? [...texts, ...tree.childrenOf(element)] : [];
      const parts = [...tree.childrenOf(element, ATTRIBUTE), ...content];
      const rest = parts.filter((node) => node !== named && !values.includes(node));
      // Without a value, whatever else the element holds is read as ordinary fields.
      return name && (values.length || !rest.length) ? { name, element, values, rest, path } : [];
    });
}

function createCellPairReader(tree: Tree, { cell, headers }: Sheet): (item: number) => Pair[] {
  const findCells = createFinder(tree, cell);
  return (item) =>
    findColumnSpans(tree, findCells(item)).flatMap(({ cell: element, first, last }) =>
      Array.from({ length: Math.max(1, Math.min(last, headers.length) - first + 1) }, (_, n) => {
        const path = `${cell}[${first + n}]`;
        return { name: headers[first + n - 1] || path, element, values: [element], rest: [], path };
      }),
    );
}

/** As in <array><string>a</string><string>b</string></array>, which is two values. */
function isListOfValues(tree: Tree, node: number): boolean {
  return holdsOneKind(tree, node) && !hasOwnText(tree, node);
}

/** Replaces each node that is a list of values with its children. */
export function expandValueLists(tree: Tree, nodes: number[]): number[] {
  return nodes.flatMap((node) => (isListOfValues(tree, node) ? tree.childrenOf(node) : node));
}

/** The path of the pair that a field names, or undefined if no item has such a pair. */
export function findPairPath(
  tree: Tree,
  items: Iterable<number>,
  naming: Naming,
  field: string,
): string | undefined {
  const [read, wanted] = [createPairReader(tree, naming), toPairName(field)];
  if (!naming.sheet && !naming.spellings.length) return undefined;
  for (const item of items) {
    const pair = read(item).find(({ name }) => name === wanted);
    if (pair)
      return pair.values.some((node) => isListOfValues(tree, node)) && !naming.sheet
        ? `${pair.path}/*`
        : pair.path;
  }
  return undefined;
}

/** Returns a test for nodes that only name a value or format a cell, and so are not part of an item's text. */
export function createNamingTest(
  tree: Tree,
  { spellings, sheet }: Naming,
): ((node: number) => boolean) | undefined {
  const tests = spellings.map(({ element, name }) => {
    const isElement = createNameTest(tree, parseSteps(element).at(-1)?.name ?? '');
    const isName = createNameTest(tree, name.replace('@', ''));
    return name === '.' ? isElement : (node: number) => isName(node) && isElement(tree.parentOf(node));
  });
  if (sheet?.headers.length) tests.push((node) => tree.kindOf(node) === ATTRIBUTE);
  return tests.length ? (node) => tests.some((test) => test(node)) : undefined;
}
