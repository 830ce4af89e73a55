// Collects a catalog's lists and fields for the fields page, with sample values. Private fields are included.
import { TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { parseFields, splitAlternatives } from './fields.js';
import { fieldsOf, sampleItems } from './guess/columns.js';
import { matchVocabulary } from './guess/described.js';
import type { Schema } from './guess/schema.js';
import { groupsBelow, measureShape, pathOf } from './guess/shape.js';
import { Statistics } from './guess/statistics.js';
import { findItems } from './items.js';
import { findPairPath } from './pairs.js';
import { getCaption, Records } from './records.js';
import { createShownNodeTest } from './shown-nodes.js';
import { shortened } from './values/prose.js';
import type { Vocabulary } from './vocabulary.js';

export interface SurveyJob {
  /** The whole catalog, with its private and hidden fields. */
  tree: TreeData;
  /** The list whose fields are wanted. */
  main: Schema;
  /** The lists that the view finds by itself. */
  kinds: Schema[];
  vocabularies: Vocabulary[];
}

export interface Survey {
  /** The name of the document's known format. */
  format?: string;
  lists: { item: string; count: number }[];
  fields: SurveyedField[];
}

export interface SurveyedField {
  field: string;
  /** Other ways to write the field, which select the same nodes. */
  aliases: string[];
  caption: string;
  samples: string[];
  /** The share of the items that have it. */
  presence: number;
  /** One value node for each sampled item, used to tell whether the field was removed as hidden or private. */
  nodes: number[];
  /** The format's vocabulary keeps the field off the pages. */
  isUnused: boolean;
}

const MOST_LISTS = 20;
const MOST_SAMPLES = 3;
const LONGEST_SAMPLE = 60;

export function surveyCatalog({ tree: data, main, kinds, vocabularies }: SurveyJob): Survey {
  const tree = new Tree(data);
  const { item } = main.rule;
  const lists = listRecords(tree, [main, ...kinds]);
  if (item === undefined) return { lists, fields: [] };
  return {
    format: matchVocabulary(tree, vocabularies, () => item)?.name,
    lists,
    fields: listFields(tree, item, main),
  };
}

/** The view's own lists, and then any other repeated element that has fields, in case the view is wrong. */
function listRecords(tree: Tree, kinds: Schema[]): Survey['lists'] {
  const own = kinds.flatMap(({ rule: { item }, count }) => (item === undefined ? [] : { item, count }));
  const repeated = groupsBelow(measureShape(tree))
    .filter((group) => group.repeats && (group.children.size > 0 || group.attributes.size > 1))
    .sort((a, b) => b.size - a.size)
    .map((group) => ({ item: pathOf(group), count: group.count }));
  const seen = new Set<string>();
  return [...own, ...repeated].slice(0, MOST_LISTS).filter(({ item }) => {
    const { nodes } = findItems(tree, item);
    return seen.size < seen.add([nodes[0], nodes.length].join()).size;
  });
}

/** In document order. A field is spelled as in the rule or the vocabulary, if one of them names it. */
function listFields(tree: Tree, item: string, { rule, reading }: Schema): SurveyedField[] {
  const statistics = new Statistics(tree, item);
  const { naming, id } = statistics.records.legend;
  const items = sampleItems(statistics.items.slice(naming.sheet?.skipped));
  const paths = new Map<string, string>();
  const records = new Records(tree, { id, naming, paths, reading });
  const { title = '', image, text, price, facts, filter, key } = rule;
  const placed = [parseFields(title), image, text, price, facts, filter, key].flatMap((one) => one || []);
  const described = [...reading.meanings].flatMap(([field, { label }]) => (label ? field : []));
  const shownTests = new Map(items.map((one) => [one, createShownNodeTest(records, one)]));
  const owners = new Map<number, SurveyedField>();
  const firstNodes = new Map<SurveyedField, number>();
  for (const field of new Set([
    ...placed,
    ...described,
    ...statistics.groups,
    ...fieldsOf(statistics.columns),
  ])) {
    const isPlain = items.some((one) => statistics.records.nodesOf(field, one).length);
    const path = isPlain ? undefined : findPairPath(tree, items, naming, field);
    if (path) paths.set(field, path);
    const found = items.flatMap((one) =>
      records
        .find(field, one)
        .map((value) => ({ ...value, item: one }))
        .slice(0, 1),
    );
    if (!found.length) continue;
    const [owner, other] = new Set(found.map(({ node }) => owners.get(node)));
    if (owner && !other && found.every(({ node }) => owners.has(node)) && !placed.includes(field)) {
      owner.aliases.push(field);
      continue;
    }
    const texts = new Set(found.slice(0, 10 * MOST_SAMPLES).map((value) => records.textAt(value)));
    const surveyed = {
      field,
      aliases: splitAlternatives(field),
      caption: getCaption(records.legend, field),
      samples: [...texts]
        .filter(Boolean)
        .slice(0, MOST_SAMPLES)
        .map((one) => shortened(one, LONGEST_SAMPLE)),
      presence: found.length / items.length,
      nodes: found.map(({ node }) => findText(tree, node)),
      isUnused: found.every(({ node, item: one }) => node > one && !shownTests.get(one)?.(node)),
    };
    firstNodes.set(surveyed, found[0]?.node ?? 0);
    for (const { node } of found) owners.set(node, surveyed);
  }
  return [...firstNodes].sort(([, a], [, b]) => a - b).map(([field]) => field);
}

/** An element's first text, because hiding a sheet's column removes the text and keeps the cell. */
function findText(tree: Tree, node: number): number {
  for (let at = node + 1; at < tree.endOf(node); at += 1)
    if (tree.kindOf(at) === TEXT && !tree.isSpace(at)) return at;
  return node;
}
