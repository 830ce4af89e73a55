// The fields that are private by their names or values, and the records that a field of their own marks as private.
import { isRepeated } from '../fields.js';
import { groupBy } from '../group-by.js';
import { ATTRIBUTE, ELEMENT, TEXT, type Tree } from '../../engine/xml/tree.js';
import { isContainer } from '../words.js';
import type { Finding, Reason } from './finding.js';
import { findNamedFields, readValue, type NamedField, type NamedValue } from './named-values.js';
import { isInternalName, isPrivateStatus, parseFlag } from './names.js';
import { checkSecret, SHORTEST_SECRET } from './values.js';

/** A PEM key is some kilobytes long, and nothing longer is tested. */
const LONGEST_SECRET = 8000;

export function findPrivateFields(tree: Tree): Finding[] {
  const fields = findNamedFields(tree);
  const hasOtherPrice = createPriceTest(tree, fields);
  return [...fields.flatMap((field) => judgeField(tree, field, hasOtherPrice)), ...findSecretValues(tree)];
}

function judgeField(tree: Tree, field: NamedField, hasOtherPrice: PriceTest): Finding[] {
  const { name, kind, values } = field;
  if (kind === 'price') return [];
  const read = (value: NamedValue): string => readValue(tree, value);
  const dropField = (reason: Reason, applies?: (value: NamedValue) => boolean): Finding[] => {
    const found = applies ? values.filter(applies) : values;
    // A blank or boolean value reveals nothing, as in <password/> or <private_tour>true</private_tour>.
    const tells = (value: NamedValue): boolean =>
      reason === 'cost' ? /[1-9]/.test(read(value)) : hasContent(tree, value);
    return found.some(tells)
      ? [{ names: [name], reason, nodes: found.flatMap(({ value, nodes }) => nodes ?? value) }]
      : [];
  };
  const dropRecords = (label: string, marked: NamedValue[]): Finding[] => {
    const nodes = marked
      .map(({ owner }) => findMarkedRecord(tree, owner))
      .filter((node) => node > tree.root());
    return nodes.length ? [{ names: [label], reason: 'marked', nodes }] : [];
  };

  if (kind === 'credential') return dropField('credential', (value) => !isListEntry(tree, name, value));
  if (kind === 'internal') return dropField('internal');
  if (kind === 'purchase price') return dropField('cost');
  if (kind === 'cost') return dropField('cost', (value) => hasOtherPrice(field, value));
  if (kind === 'status') {
    const byStatus = groupBy(values, (value) => read(value).toLowerCase());
    return [...byStatus].flatMap(([status, found]) =>
      isPrivateStatus(status) ? dropRecords(status, found) : [],
    );
  }
  // A field is a flag only if all its values are blank or boolean, unlike a boat's <draft> or a book's <published>.
  const isFlag = !values.some((value) => hasContent(tree, value));
  if (!isFlag && isInternalName(name)) return dropField('internal');
  const isMarked = (value: NamedValue): boolean => parseFlag(read(value)) === (kind === 'private flag');
  return isFlag ? dropRecords(name, values.filter(isMarked)) : [];
}

function hasContent(tree: Tree, named: NamedValue): boolean {
  const text = readValue(tree, named);
  if (text) return parseFlag(text) === undefined;
  // An element with no text may keep its values in attributes.
  for (let node = named.value + 1; !named.nodes && node < tree.endOf(named.value); node += 1)
    if (tree.kindOf(node) === ATTRIBUTE && !tree.nameOf(node).uri && tree.valueOf(node)) return true;
  return false;
}

/** Repeated <token> or <secret> siblings are a list of things, such as words or coins, and not credentials. */
function isListEntry(tree: Tree, name: string, { value, nodes }: NamedValue): boolean {
  return (
    !nodes && tree.kindOf(value) === ELEMENT && /^(token|secret)$/i.test(name) && isRepeated(tree, value)
  );
}

/** A flag inside a wrapper such as <meta> or <properties> applies to the record around the wrapper. */
function findMarkedRecord(tree: Tree, owner: number): number {
  const { local } = tree.nameOf(owner);
  const isWrapper = /^(meta|flags)$/i.test(local) || (isContainer(local) && !/record$/i.test(local));
  return isWrapper && tree.parentOf(tree.parentOf(owner)) > 0 && !isRepeated(tree, owner)
    ? tree.parentOf(owner)
    : owner;
}

type PriceTest = (cost: NamedField, value: NamedValue) => boolean;

/**
 * Returns a test for whether a cost's record also has a selling price. It compares element names and not single
 * records, so that an item whose price is missing does not expose its cost instead.
 */
function createPriceTest(tree: Tree, fields: NamedField[]): PriceTest {
  const prices = fields.filter(
    ({ kind, values }) => kind === 'price' && values.some((value) => /\d/.test(readValue(tree, value))),
  );
  const pricedTables = new Set(prices.map(({ table }) => table));
  const isPriced = new Uint8Array(tree.names.length);
  const around = (owner: number): number[] =>
    [tree.parentOf(owner), tree.parentOf(tree.parentOf(owner))].filter((node) => node > tree.root());
  for (const { values, table } of prices)
    for (const { owner } of table === undefined ? values : []) {
      const number = tree.nameNumberOf(owner);
      if (isPriced[number] === 2) continue;
      for (const node of around(owner).slice(0, 1)) isPriced[tree.nameNumberOf(node)] ||= 1;
      isPriced[number] = 2;
    }
  // 2 marks the elements that have a price themselves, and 1 their parents, as with <product><prices><retail>.
  return ({ table }, { owner }) =>
    table === undefined
      ? isPriced[tree.nameNumberOf(owner)] !== 0 ||
        around(owner).some((node, n) => (isPriced[tree.nameNumberOf(node)] ?? 0) > n)
      : pricedTables.has(table);
}

/** One checksum in ten passes by chance, so a field counts only if most of its candidates pass. */
function findSecretValues(tree: Tree): Finding[] {
  const byName = new Map<string, { nodes: number[]; failed: number }>();
  for (let node = tree.root() + 1; node < tree.size; node += 1) {
    const length = tree.startOf(node + 1) - tree.startOf(node);
    if (length < SHORTEST_SECRET || length > LONGEST_SECRET) continue;
    const kind = tree.kindOf(node);
    const isSecret = kind === TEXT || kind === ATTRIBUTE ? checkSecret(tree.valueOf(node).trim()) : undefined;
    if (isSecret === undefined) continue;
    const { local } = tree.nameOf(kind === TEXT ? tree.parentOf(node) : node);
    const found = byName.get(local) ?? { nodes: [], failed: 0 };
    byName.set(local, found);
    if (isSecret) found.nodes.push(node);
    else found.failed += 1;
  }
  return Array.from(byName).flatMap(([name, { nodes, failed }]) =>
    nodes.length > failed && !/^(id|sku|ean|gtin|upc|barcode|mpn)$/i.test(name)
      ? { names: [name], reason: 'credential', nodes }
      : [],
  );
}
