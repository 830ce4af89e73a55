import { ATTRIBUTE, DECLARATION, type Tree } from '../engine/xml/tree.js';

/** The attributes that determine which columns a cell occupies. */
const POSITION_ATTRIBUTE = /^(Index|colspan|MergeAcross)$|repeated$/;

/** The range of columns that a cell fills, counted from 1. */
interface Span {
  cell: number;
  first: number;
  last: number;
}

/** Spreadsheets omit blank cells, so a cell may state its own column index, or stand for several columns. */
export function findColumnSpans(tree: Tree, cells: number[]): Span[] {
  let next = 1;
  return cells.map((cell) => {
    const numberIn = (name: RegExp): number => {
      const [attribute] = tree.childrenOf(cell, ATTRIBUTE, (node) => name.test(tree.nameOf(node).local));
      return attribute === undefined ? 0 : Number(tree.valueOf(attribute)) || 0;
    };
    const first = numberIn(/^Index$/) || next;
    const last = first + (numberIn(/repeated$/) || 1 + numberIn(/^Span$/)) - 1;
    next = last + (numberIn(/^colspan$/) || 1 + numberIn(/^MergeAcross$/));
    return { cell, first, last };
  });
}

export function findCellInColumn(tree: Tree, cells: number[], column: number): number[] {
  return findColumnSpans(tree, cells).flatMap(({ cell, first, last }) =>
    first <= column && column <= last ? cell : [],
  );
}

/** The nodes to drop to empty a cell. The cell and its position attributes stay, so later cells keep their columns. */
export function listCellContent(tree: Tree, cell: number): number[] {
  const content: number[] = [];
  for (let node = cell + 1; node < tree.endOf(cell); node = tree.endOf(node)) {
    const kind = tree.kindOf(node);
    if (kind !== DECLARATION && !(kind === ATTRIBUTE && POSITION_ATTRIBUTE.test(tree.nameOf(node).local)))
      content.push(node);
  }
  return content;
}
