// Removes hidden fields before anything else reads a document. Missing one is a leak, so matching is generous.
import { ATTRIBUTE, ELEMENT, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { findCellInColumn, listCellContent } from './cells.js';
import {
  splitAlternatives,
  fieldOfPair,
  createFinder,
  createNameTest,
  nameOfField,
  nextElement,
  toPairName,
  parseSteps,
  tidy,
} from './fields.js';
import { findTranslatedNames } from './language-suffixes.js';
import { findTables, type Table } from './sheets.js';
import { namesValue } from './values/spellings.js';
import { without } from './without.js';

const MOST_NODES_FOR_NAMES = 5000;

export interface Hidden {
  nodes: Uint32Array;
  /** The fields that the document lacks. */
  unmatched: string[];
}

/** Fields are matched below every element, so they are also hidden in variants and in other kinds of record. */
export function findHiddenFields(data: TreeData, fields: string[]): Hidden {
  const tree = new Tree(data);
  const tables = fields.length ? findTables(tree) : [];
  // The view shows note_en and note_de as the one field note, so that name must hide them.
  const withTranslations = (field: string): string[] => [
    field,
    ...findTranslatedNames(tree, nameOfField(field)).map(fieldOfPair),
  ];
  const found = fields.map((field) =>
    splitAlternatives(field)
      .flatMap(withTranslations)
      .flatMap((one) => [
        ...findByPath(tree, one),
        ...findByPairName(tree, one),
        ...findByColumn(tree, tables, one),
      ]),
  );
  return {
    nodes: Uint32Array.from(found.flat().filter((node) => node > tree.root())),
    unmatched: fields.filter((_, n) => !found[n]?.length),
  };
}

/** Returns `data` itself if it has none of the fields. */
export function hideFields(data: TreeData, fields: string[]): TreeData {
  const { nodes } = findHiddenFields(data, fields);
  return nodes.length ? without(new Tree(data), nodes) : data;
}

function findByPath(tree: Tree, field: string): number[] {
  const [first, second] = parseSteps(field);
  if (!first || toPairName(field) !== field) return [];
  const isFirst = createNameTest(tree, first.name);
  const find = createFinder(tree, field);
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
  return [...nodes, ...(first.place ? matched.flatMap((cell) => listCellContent(tree, cell)) : matched)];
}

/** Finds the name/value pairs whose name is the field. */
function findByPairName(tree: Tree, field: string): number[] {
  const name = toPairName(field).toLowerCase();
  const { length } = Buffer.from(name);
  const nodes: number[][] = [];
  for (let node = 1; node < tree.size; node += 1) {
    const size = tree.startOf(node + 1) - tree.startOf(node);
    if (size < length || size > 4 * length + 100 || tree.kindOf(node) > TEXT) continue;
    if (tidy(tree.valueOf(node)).toLowerCase() !== name) continue;
    const isAttribute = tree.kindOf(node) === ATTRIBUTE;
    const holder = isAttribute ? node : tree.parentOf(node);
    const spelling = namesValue(tree, holder);
    if (spelling && !(isAttribute && definesColumn(tree, tree.parentOf(node))))
      nodes.push(spelling === 'key' ? [holder, ...nextElement(tree, holder)] : [tree.parentOf(holder)]);
  }
  return nodes.flat();
}

/** Matches <field name="cost" type="number"/>. It holds no value, and removing it would shift the later columns. */
function definesColumn(tree: Tree, element: number): boolean {
  const describes = (attribute: number): boolean =>
    /^(name|label|title|type|emptyok|maxrepeat|width)$/i.test(tree.nameOf(attribute).local);
  return (
    !tree.textOf(element).trim() &&
    !tree.childrenOf(element).length &&
    tree.childrenOf(element, ATTRIBUTE).every(describes)
  );
}

function findByColumn(tree: Tree, tables: Table[], field: string): number[] {
  const name = toPairName(field).toLowerCase();
  return tables.flatMap(({ rows, headers }) => {
    const columns = headers.flatMap((header, n) => (header.toLowerCase() === name ? n + 1 : []));
    const cells = rows.flatMap((row) =>
      columns.flatMap((column) => findCellInColumn(tree, tree.childrenOf(row), column)),
    );
    return cells.flatMap((cell) => listCellContent(tree, cell));
  });
}

/** The names that `hide` could take for a document: those of its elements, attributes, pairs and columns. */
export function listFieldNames(data: TreeData): string[] {
  const tree = new Tree(data);
  const names = new Set([
    ...tree.names.map(({ local }) => local),
    ...findTables(tree).flatMap(({ headers }) => headers),
  ]);
  for (let node = tree.root() + 1; node < Math.min(tree.size, MOST_NODES_FOR_NAMES); node += 1)
    if (tree.kindOf(node) <= ATTRIBUTE && namesValue(tree, node)) names.add(tidy(tree.textOf(node)));
  return [...names].filter((name) => name && name.length < 80).map(fieldOfPair);
}
