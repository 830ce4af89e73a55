// Items that are rows of cells, whose columns a header may name.
import { ELEMENT, type Tree } from '../engine/xml/tree.js';
import { parseAmounts } from './values/amounts.js';
import { findColumnSpans } from './cells.js';
import { findAttributes, tidy } from './fields.js';
import { findMeanings, meaningfulWords } from './words.js';

export interface Sheet {
  /** The name of the cells' elements. */
  cell: string;
  /** The name of each column. Empty if the sheet has no header. */
  headers: string[];
  /** How many rows come before the first record: the header, and any titles above it. */
  skipped: number;
}

const ROW = /^(.*row|tr|r)$/i;
const CELL = /^(.*cell|col|column|c|t[dh]|value|v)$/i;
const MOST_SAMPLES = 30;
const MOST_ABOVE_HEADER = 5;
const MOST_COLUMNS = 500;
const LONGEST_HEADER = 80;
/** How many nodes before the first row to search for column definitions. */
const FARTHEST_DEFINITIONS = 20_000;

export function detectSheet(tree: Tree, items: ArrayLike<number>): Sheet | undefined {
  const rows = Array.from({ length: Math.min(items.length, MOST_SAMPLES) }, (_, n) =>
    tree.childrenOf(items[n] ?? 0),
  );
  const [first = 0, second] = rows.findLast(({ length }) => length > 1) ?? [];
  const cell = tree.nameOf(first).local;
  if (second === undefined || tree.nameOf(second).local !== cell) return undefined;
  if (!CELL.test(cell) && !ROW.test(tree.nameOf(items[0] ?? 0).local)) return undefined;
  // Cells that carry their own names, as in a database dump, are pairs and have no header row.
  if (findAttributes(tree, first, /^name$/i).length) return undefined;
  if (!rows.flat().every((node) => tree.nameOf(node).local === cell || !tidy(tree.textOf(node))))
    return undefined;

  const texts = rows.map((cells) => readRowTexts(tree, cells));
  const defined = findColumnDefinitions(tree, items[0] ?? 0, Math.max(...rows.map(({ length }) => length)));
  if (defined) return { cell, headers: defined, skipped: 0 };
  const filled = texts.map((row) => row.filter(Boolean).length);
  const at = filled
    .slice(0, MOST_ABOVE_HEADER)
    .findIndex((count) => count > Math.max(...filled) / 2 && (count > 1 || Math.max(...filled) === 1));
  const headers = texts[at] ?? [];
  return isHeader(
    headers,
    texts.slice(at + 1),
    at >= 0 && hasEmptiedColumn(tree, rows.slice(at), texts.slice(at)),
  )
    ? { cell, headers, skipped: at + 1 }
    : { cell, headers: [], skipped: 0 };
}

/** A sheet whose columns have names. `table` is the element that holds its rows. */
export interface Table extends Sheet {
  table: number;
  rows: number[];
}

/** Finds every sheet in a document, at any depth. If no header is recognised, the first row is used as one. */
export function findTables(tree: Tree): Table[] {
  const isRow = tree.names.map(({ local }) => ROW.test(local));
  const isCell = tree.names.map(({ local }) => CELL.test(local));
  if (!isRow.includes(true) && !isCell.includes(true)) return [];
  const rowNames = new Map<number, number>();
  for (let node = tree.root() + 1; node < tree.size; node += 1) {
    if (tree.kindOf(node) !== ELEMENT) continue;
    const number = tree.nameNumberOf(node);
    const row = isRow[number] ? node : isCell[number] ? tree.parentOf(node) : 0;
    // A row's own name is better evidence than a child such as <Column>.
    if (row > tree.root() && (row === node || !rowNames.has(tree.parentOf(row))))
      rowNames.set(tree.parentOf(row), tree.nameNumberOf(row));
  }
  return Array.from(rowNames).flatMap(([table, name]) => {
    const rows = tree.childrenOf(table, ELEMENT, (child) => tree.nameNumberOf(child) === name);
    const sheet = detectSheet(tree, rows);
    if (!sheet) return [];
    const firstRow = { headers: readRowTexts(tree, tree.childrenOf(rows[0] ?? 0)), skipped: 1 };
    return { table, rows, ...sheet, ...(!sheet.headers.length && firstRow) };
  });
}

function readRowTexts(tree: Tree, cells: number[]): string[] {
  const texts: string[] = [];
  for (const { cell, first, last } of findColumnSpans(tree, cells)) {
    const text = tidy(tree.textOf(cell));
    for (let column = first; text && column <= Math.min(last, MOST_COLUMNS); column += 1)
      texts[column - 1] = text;
  }
  return Array.from(texts, (text?: string) => text ?? '');
}

function areNames(texts: string[]): boolean {
  return (
    new Set(texts).size === texts.length &&
    texts.every((text) => text !== '' && text.length <= LONGEST_HEADER) &&
    2 * texts.filter((text) => /^\p{L}/u.test(text)).length >= texts.length
  );
}

/** Whether a column has cells but no content, as a hidden or private one has. */
function hasEmptiedColumn(tree: Tree, [header = []]: number[][], texts: string[][]): boolean {
  return findColumnSpans(tree, header).some(
    ({ cell, first }) => !tree.childNodesOf(cell).length && texts.every((row) => !row[first - 1]),
  );
}

/**
 * Whether a row looks like a header: it has a word above a column of numbers, or a common field name. Hiding a column
 * may remove the only such evidence, so with `lacksColumn` it is enough that no cell has a digit or recurs below.
 */
function isHeader(row: string[], below: string[][], lacksColumn: boolean): boolean {
  const isAmount = (text: string): boolean => !Number.isNaN(parseAmounts([text])[0]);
  const standsOut = (text: string, n: number): boolean => {
    const values = below.map((other) => other[n] ?? '').filter(Boolean);
    const isOverNumbers = !isAmount(text) && values.length > 0 && values.every(isAmount);
    const words = meaningfulWords(text);
    return (
      text !== '' &&
      !values.includes(text) &&
      (isOverNumbers || (words.length < 3 && findMeanings(words).length > 0))
    );
  };
  const isLabel = (text: string, n: number): boolean =>
    !text || (!/\d/.test(text) && below.every((other) => other[n] !== text));
  return (
    below.length > 0 &&
    areNames(row.filter(Boolean)) &&
    (row.some(standsOut) || (lacksColumn && row.every(isLabel)))
  );
}

/** Finds column names defined before the rows, one for each cell, as in <fields><field name="Title"/>…</fields>. */
function findColumnDefinitions(tree: Tree, firstRow: number, width: number): string[] | undefined {
  const nameIn = (definition: number): string => {
    const [name = definition] = findAttributes(tree, definition, /^(name|label|title)$/i);
    return tidy(tree.textOf(name));
  };
  const ancestorNames = new Set<number>();
  for (let node = tree.parentOf(firstRow); node > 0; node = tree.parentOf(node))
    ancestorNames.add(tree.nameNumberOf(node));
  for (let node = 1; node < firstRow; node += 1) {
    if (tree.kindOf(node) !== ELEMENT || tree.endOf(node) > firstRow) continue;
    // An earlier sheet of a workbook has headers of its own, which say nothing of these rows.
    if (ancestorNames.has(tree.nameNumberOf(node)) || tree.endOf(node) < firstRow - FARTHEST_DEFINITIONS) {
      node = tree.endOf(node) - 1;
      continue;
    }
    const children = tree.childrenOf(node);
    const areDefinitions =
      children.length === width &&
      children.every((child) => /field|col|head|cell|^th$/i.test(tree.nameOf(child).local));
    const names = areDefinitions ? children.map(nameIn) : [];
    // Blank names are allowed, because hiding a column removes its name.
    if (names.some(Boolean) && areNames(names.filter(Boolean))) return names;
  }
  return undefined;
}
