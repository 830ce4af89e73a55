// A route's query selects some of a document's records. The rest are removed, so that no later step can expose them.
import { randomUUID } from 'node:crypto';
import { notFound } from '../../engine/errors.js';
import { Tree, type TreeData } from '../../engine/xml/tree.js';
import { createFinder, namesOfField, tidy } from '../fields.js';
import { measureColumns, fieldsOf, rankColumns, withPairs } from '../guess/columns.js';
import { findGroupFields } from '../guess/groups.js';
import { findCandidates } from '../guess/items.js';
import { scoreKey } from '../guess/roles.js';
import type { ItemRule } from './item-index.js';
import { findItems } from '../items.js';
import { POSITION } from './keys.js';
import { detectNaming, findPairPath } from '../pairs.js';
import type { Reading } from '../reading.js';
import { Records } from '../records.js';

export interface Restriction {
  /** For each field, by its name in URLs, the values of which a record must have at least one. */
  fields: [name: string, values: string[]][];
  /** The key of the one record that is wanted. */
  key?: string;
  /** The kind of record that the route names, if not the default. */
  kind?: string;
}

/** The records that fail a restriction. If the rule has no `item`, it applies to every list that has its fields. */
export function findExcluded(
  data: TreeData,
  restriction: Restriction,
  rule: ItemRule,
  reading?: Reading,
): Uint32Array {
  const tree = new Tree(data);
  const paths = rule.item === undefined ? findCandidates(tree).map(({ item }) => item) : [rule.item];
  const judge = (items: number[]): Verdict => judgeList(tree, items, restriction, rule, reading);
  // A document that is not a list counts as a single record.
  if (!paths.length && judge([tree.root()]).excluded.length)
    throw notFound("The document does not match the route's query");
  const verdicts = paths.map((path) => judge(findItems(tree, path).nodes));
  const applying = verdicts.filter(({ hasFields }) => hasFields);
  return Uint32Array.from((applying.length ? applying : verdicts).flatMap(({ excluded }) => excluded));
}

interface Verdict {
  hasFields: boolean;
  excluded: number[];
}

function judgeList(
  tree: Tree,
  items: number[],
  { fields, key }: Restriction,
  rule: ItemRule,
  reading?: Reading,
): Verdict {
  const naming = detectNaming(tree, items);
  const plain = measureColumns(tree, items);
  const known = [
    ...(rule.filter ?? []),
    ...fieldsOf(withPairs(tree, items, plain, naming)),
    ...findGroupFields(tree, items),
  ];
  const paths = new Map<string, string>();
  const records = new Records(tree, { id: randomUUID(), naming, paths, reading });
  const exists = (field: string): boolean => {
    const find = createFinder(tree, field);
    if (items.some((item) => find(item).length)) return true;
    const path = findPairPath(tree, items, naming, field);
    return path !== undefined && paths.set(field, path).has(field);
  };
  const resolve = (name: string): string | undefined =>
    [...known.filter((field) => namesOfField(field).includes(name)), name, `@${name}`]
      .sort((a, b) => Number(a !== name) - Number(b !== name))
      .find(exists);

  const tests = fields.map(([name, values]) => ({ field: resolve(name), values }));
  const keyField = rule.key ?? rankColumns(plain, scoreKey)[0]?.field ?? POSITION;
  if (key !== undefined)
    tests.push({ field: keyField === POSITION || exists(keyField) ? keyField : undefined, values: [key] });
  const valuesOf = (field: string, item: number, position: number): string[] =>
    field === POSITION
      ? [String(position + 1)]
      : records.find(field, item).flatMap((found) => [tidy(tree.textOf(found.node)), records.textAt(found)]);
  const passes = (item: number, position: number): boolean =>
    tests.every(
      ({ field, values }) =>
        field !== undefined &&
        valuesOf(field, item, position).some((value) => value && values.includes(value)),
    );
  const headerRows = naming.sheet?.skipped ?? 0;
  return {
    hasFields: tests.every(({ field }) => field !== undefined),
    excluded: items.filter((item, position) => position >= headerRows && !passes(item, position)),
  };
}
