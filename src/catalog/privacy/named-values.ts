// Finds every way in which a document names a value: by an element, an attribute, a pair or a sheet's column.
import { ATTRIBUTE, ELEMENT, TEXT, type Tree } from '../../engine/xml/tree.js';
import { findCellInColumn, listCellContent } from '../cells.js';
import { findAttributes, nextElement, tidy } from '../fields.js';
import { findTables } from '../sheets.js';
import { KEY, namesValue, NAMING_ATTRIBUTE, PAIR, parsePair } from '../values/spellings.js';
import { classifyName, holdsPrices, type NameKind } from './names.js';

export interface NamedValue {
  /** The node whose text is the value. */
  value: number;
  /** The element that the value describes. */
  owner: number;
  /** The nodes to drop in order to remove the value, if not just `value`. */
  nodes?: number[];
}

/** All the values of one name. */
export interface NamedField {
  name: string;
  kind: NameKind;
  values: NamedValue[];
  /** Set if the field is a sheet's column: the element that holds the rows. */
  table?: number;
}

/** Attributes that qualify their element's name, as in <price type="cost">. */
const QUALIFIER = /^(type|kind|class|role|code|id|price_?type)$/i;
const NAMING_CHILD = /(name|key|label|code|наименование)$/i;
const LONGEST_NAME_BYTES = 80;
const MOST_NAMES_REMEMBERED = 50_000;

/** Classifying a name is slow, and the same names recur within a document and from one to the next. */
const kinds = new Map<string, NameKind | undefined>();

function classify(name: string): NameKind | undefined {
  if (!kinds.has(name)) {
    if (kinds.size === MOST_NAMES_REMEMBERED) kinds.clear();
    kinds.set(name, classifyName(name));
  }
  return kinds.get(name);
}

/** The fields whose names matter for privacy. */
export function findNamedFields(tree: Tree): NamedField[] {
  const fields = new Map<string, NamedField>();
  const add = (name: string, kind: NameKind, value: NamedValue, table?: number): void => {
    const key = `${table ?? ''} ${kind} ${name}`;
    const field = fields.get(key);
    if (field) field.values.push(value);
    else fields.set(key, { name, kind, values: [value], table });
  };

  // These tables by name number keep the loop cheap, since it visits every node of the document.
  const locals = tree.names.map(({ local }) => local);
  const ownKinds = locals.map(classify);
  const isPriceHolder = locals.map(holdsPrices);
  const isQualifier = locals.map((local) => QUALIFIER.test(local));
  const isNamingAttribute = locals.map((local) => NAMING_ATTRIBUTE.test(local));
  const isNamingChild = locals.map((local) => NAMING_CHILD.test(local) || KEY.test(local));
  const isPair = locals.map((local) => PAIR.test(local) || /^(tag|entry|setting|option|add)$/i.test(local));
  const readName = (node: number): string =>
    tree.startOf(tree.endOf(node)) - tree.startOf(node) > LONGEST_NAME_BYTES ? '' : tree.textOf(node).trim();

  for (let node = tree.root() + 1; node < tree.size; node += 1) {
    const nodeKind = tree.kindOf(node);
    if (nodeKind !== ELEMENT && nodeKind !== ATTRIBUTE) continue;
    const [number, parent] = [tree.nameNumberOf(node), tree.parentOf(node)];
    const local = locals[number] ?? '';
    const isInPrice = isPriceHolder[tree.nameNumberOf(parent)] === true;
    const kind = ownKinds[number] ?? (isInPrice ? ifPrivateAmount(classify(`${local} price`)) : undefined);
    if (kind) add(local, kind, { value: node, owner: parent });

    if (nodeKind === ATTRIBUTE && (isNamingAttribute[number] || isQualifier[number])) {
      const name = readName(node);
      const inPair = isPair[tree.nameNumberOf(parent)] === true;
      // In <game name="Password">, the name is a title and names no field.
      if (!name || !(inPair || isInPrice || isNamingAttribute[number] || local === 'type')) continue;
      const named = isInPrice ? ifPrivateAmount(classify(`${name} price`)) : classify(name);
      if (!named || !(inPair || isInPrice || isFieldOfRecord(tree, parent))) continue;
      const [value = parent] = findAttributes(tree, parent, /^(value|val|content|v|amount)$/i);
      add(name, named, { value, owner: tree.parentOf(parent), nodes: [parent] });
    } else if (nodeKind === ELEMENT && (isNamingChild[number] || (isInPrice && isQualifier[number]))) {
      const isKey = local !== 'name' && KEY.test(local);
      if (!isKey && !isInPrice && !isPair[tree.nameNumberOf(parent)] && !hasFewNodes(tree, parent)) continue;
      // Check the markup before the name, since a text may have thousands of different names of people.
      const isPart = isInPrice || parsePair(tree, parent)?.named === node;
      const [next] = !isPart && namesValue(tree, node) === 'key' ? nextElement(tree, node) : [];
      const name = isPart || next !== undefined ? readName(node) : '';
      const named = name && (isInPrice ? ifPrivateAmount(classify(`${name} price`)) : classify(name));
      if (!named) continue;
      if (next === undefined)
        add(name, named, {
          value: findSiblingValue(tree, node),
          owner: tree.parentOf(parent),
          nodes: [parent],
        });
      else add(name, named, { value: next, owner: parent, nodes: [node, next] });
    }
  }

  for (const { table, rows, headers, skipped } of findTables(tree))
    for (const [n, name] of headers.entries()) {
      const kind = name.length > LONGEST_NAME_BYTES ? undefined : classify(name);
      if (!kind) continue;
      const cellsOf = (row: number): number[] => findCellInColumn(tree, tree.childrenOf(row), n + 1);
      for (const row of rows.slice(skipped))
        for (const cell of cellsOf(row))
          add(name, kind, { value: cell, owner: row, nodes: listCellContent(tree, cell) }, table);
      // Remove the header along with the first value, so that the column's name is not published either.
      const header = rows.slice(0, skipped).slice(-1).flatMap(cellsOf);
      const first = fields.get(`${table} ${kind} ${name}`)?.values[0];
      first?.nodes?.push(...header.flatMap((cell) => listCellContent(tree, cell)));
    }
  return [...fields.values()];
}

function ifPrivateAmount(kind: NameKind | undefined): NameKind | undefined {
  return kind === 'cost' || kind === 'purchase price' || kind === 'internal' ? kind : undefined;
}

/** A name/value pair has few nodes, so this cheaply rules out most records before their names are read. */
function hasFewNodes(tree: Tree, element: number): boolean {
  return tree.endOf(element) - element < 14;
}

/** Whether an element holds one value, and is inside a record and not a member of the root's list. */
function isFieldOfRecord(tree: Tree, element: number): boolean {
  const parent = tree.parentOf(element);
  const isListed = (holder: number): boolean =>
    holder === tree.root() || tree.nameOf(holder).local.startsWith(tree.nameOf(element).local);
  const isInRecord = !isListed(parent) || tree.parentOf(parent) > tree.root();
  return isInRecord && !tree.childrenOf(element).length && tree.childrenOf(element, TEXT).length > 0;
}

function findSiblingValue(tree: Tree, name: number): number {
  const others = tree.childrenOf(tree.parentOf(name), ELEMENT, (child) => child !== name);
  return others.find((child) => /\d/.test(tree.textOf(child))) ?? others[0] ?? name;
}

export function readValue(tree: Tree, { value }: NamedValue): string {
  return tidy(tree.textOf(value));
}
