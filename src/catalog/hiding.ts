// Takes fields out of a document before anything else reads it. A field that is missed is a leak, so in doubt more is taken.
import { ATTRIBUTE, ELEMENT, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { cellInColumn, PLACING } from './cells.js';
import { alternativesOf, finderOf, nameTest, nextElement, pairNameIn, stepsOf, tidy } from './fields.js';
import { sheetOf } from './sheets.js';
import { namesValue } from './spellings.js';
import { without } from './without.js';

export interface Hidden {
  /** Missing, if the document has none of the fields. */
  tree?: TreeData;
  /** The fields that it lacks. */
  unmatched: string[];
}

/** A field is looked for from every element, so that it is hidden in variants and in other kinds of record too. */
export function hideFields(data: TreeData, fields: string[]): Hidden {
  const tree = new Tree(data);
  const found = fields.map((field) =>
    alternativesOf(field).flatMap((one) => [...byPath(tree, one), ...byName(tree, one)]),
  );
  const nodes = found.flat().filter((node) => node > tree.root());
  return {
    tree: nodes.length ? without(tree, nodes) : undefined,
    unmatched: fields.filter((_, n) => !found[n]?.length),
  };
}

function byPath(tree: Tree, field: string): number[] {
  const [first, second] = stepsOf(field);
  if (!first || pairNameIn(field) !== field) return [];
  const isFirst = nameTest(tree, first.name);
  const find = finderOf(tree, field);
  const isPlain = !second && !first.where && !first.place;
  const name = first.name.toLowerCase();
  const isCalledSo = tree.names.map(({ local, qualified }) =>
    [local.toLowerCase(), qualified.toLowerCase()].includes(name),
  );
  const [nodes, parents] = [[] as number[], new Set<number>()];
  for (let node = 1; node < tree.size; node += 1) {
    const kind = tree.kindOf(node);
    if (kind !== ELEMENT && kind !== ATTRIBUTE) continue;
    if (isPlain && isCalledSo[tree.nameNumberOf(node)] && (kind === ATTRIBUTE || !first.isAttribute))
      nodes.push(node);
    else if (!isPlain && isFirst(node)) parents.add(first.isAncestor ? node + 1 : tree.parentOf(node));
  }
  const matched = [...parents].flatMap(find);
  return [...nodes, ...(first.place ? matched.flatMap((cell) => contentOf(tree, cell)) : matched)];
}

/** The pairs of name and value that have the name, and the cells under it. */
function byName(tree: Tree, field: string): number[] {
  const name = pairNameIn(field).toLowerCase();
  const { length } = Buffer.from(name);
  const nodes: number[][] = [];
  const sheets = new Set<number>();
  for (let node = 1; node < tree.size; node += 1) {
    const size = tree.startOf(node + 1) - tree.startOf(node);
    if (
      size < length ||
      size > 4 * length + 100 ||
      tree.kindOf(node) > TEXT ||
      tidy(tree.valueOf(node)).toLowerCase() !== name
    )
      continue;
    const isAttribute = tree.kindOf(node) === ATTRIBUTE;
    const holder = isAttribute ? node : tree.parentOf(node);
    const spelling = namesValue(tree, holder);
    if (spelling && !(isAttribute && definesColumn(tree, tree.parentOf(node))))
      nodes.push(spelling === 'key' ? [holder, ...nextElement(tree, holder)] : [tree.parentOf(holder)]);
    // The name may head a column, in a cell of a row or in a list of columns beside the rows.
    for (let above = holder, steps = 0; above > 0 && steps < 5; steps += 1)
      sheets.add((above = tree.parentOf(above)));
  }
  const tables = [...sheets].flatMap((node) =>
    node > 0 ? [node, ...tree.childrenOf(node).slice(0, 20)] : [],
  );
  return [...nodes.flat(), ...[...new Set(tables)].flatMap((table) => cellsUnder(tree, table, name))];
}

/** As in <field name="cost" type="number"/>. It holds no value, and a list of columns must keep its length. */
function definesColumn(tree: Tree, element: number): boolean {
  const describes = (attribute: number): boolean =>
    /^(name|label|title|type|emptyok|maxrepeat|width)$/i.test(tree.nameOf(attribute).local);
  return (
    !tree.textOf(element).trim() &&
    !tree.childrenOf(element).length &&
    tree.childrenOf(element, ATTRIBUTE).every(describes)
  );
}

/** The cells stay, so that those after them keep their columns. */
function cellsUnder(tree: Tree, table: number, name: string): number[] {
  const children = tree.childrenOf(table);
  const last = children.findLast((child) => tree.childrenOf(child).length > 1);
  const rows = children.filter(
    (child) => last !== undefined && tree.nameNumberOf(child) === tree.nameNumberOf(last),
  );
  const sheet = sheetOf(tree, rows);
  const columns = sheet?.headers.flatMap((header, n) => (header.toLowerCase() === name ? n + 1 : [])) ?? [];
  return rows.flatMap((row) =>
    columns.flatMap((column) =>
      cellInColumn(tree, tree.childrenOf(row), column).flatMap((cell) => contentOf(tree, cell)),
    ),
  );
}

/** All that a cell holds, but for the attributes that tell where it is. */
function contentOf(tree: Tree, cell: number): number[] {
  const inner = Array.from({ length: tree.endOf(cell) - cell - 1 }, (_, n) => cell + 1 + n);
  return inner.filter(
    (node) =>
      tree.parentOf(node) === cell &&
      !(tree.kindOf(node) === ATTRIBUTE && PLACING.test(tree.nameOf(node).local)),
  );
}
