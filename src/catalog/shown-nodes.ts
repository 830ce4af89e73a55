import { ATTRIBUTE } from '../engine/xml/tree.js';
import { parseSteps, splitAlternatives } from './fields.js';
import type { Reading } from './reading.js';
import { findMeaning, type Records } from './records.js';
import { listInactivePriceNodes, listInactiveSaleNodes } from './values/prices.js';

const qualifiers = new WeakMap<Reading, Set<string>>();

/** Returns a test for the nodes of an item that the view shows, so that JSON and CSV expose no more than the pages. */
export function createShownNodeTest(records: Records, item: number): (node: number) => boolean {
  const { tree, isIgnored, legend } = records;
  const { reading } = legend;
  if (!reading) return () => true;
  const isQualifier = (node: number): boolean => listQualifiers(reading).has(tree.nameOf(node).local);
  if (!reading.shown) return (node) => !isIgnored(node) || isQualifier(node);
  const isValue = new Uint8Array(tree.endOf(item) - item);
  const holders = new Set<number>();
  const inactive = new Set([
    ...listInactivePriceNodes(records, item),
    ...listInactiveSaleNodes(records, item),
  ]);
  for (const field of reading.shown)
    for (const node of listValueNodes(records, field, item).filter(
      (one) => one > item && !inactive.has(one),
    )) {
      isValue.fill(1, node - item, tree.endOf(node) - item);
      for (let above = tree.parentOf(node); above > item; above = tree.parentOf(above)) holders.add(above);
    }
  return (node) => {
    if (isValue[node - item]) return !isIgnored(node);
    const explainsValue = tree.kindOf(node) === ATTRIBUTE || isQualifier(node);
    return holders.has(node) || (explainsValue && holders.has(tree.parentOf(node)));
  };
}

function listValueNodes(records: Records, field: string, item: number): number[] {
  const meaning = findMeaning(records.legend, field);
  const nodes = records.nodesOf(field, item).filter((node) => records.qualifies(node, meaning));
  if (!meaning?.parts) return nodes;
  return nodes.flatMap((node) =>
    records.tree.childrenOf(node).length ? records.partsOf(node, meaning) : node,
  );
}

/** The names of the elements that say what a value beside them means, such as its currency or its type. */
function listQualifiers(reading: Reading): Set<string> {
  let names = qualifiers.get(reading);
  if (!names) {
    const narrowings = (reading.shown ?? []).flatMap(parseSteps).flatMap(({ where }) => where?.field ?? []);
    const conditions = [...reading.meanings.values()].flatMap(({ only = {} }) => Object.keys(only));
    const { currency = [], salePeriod = [], pricePer = [] } = reading.prices ?? {};
    const fields = [narrowings, conditions, currency, salePeriod, pricePer].flat().flatMap(splitAlternatives);
    names = new Set(fields.flatMap((field) => parseSteps(field).at(-1)?.name ?? []));
    qualifiers.set(reading, names);
  }
  return names;
}
