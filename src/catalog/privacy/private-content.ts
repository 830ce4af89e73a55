// Decides what the built-in view, JSON and CSV leave out of a catalog. docs/public.md has the rules.
import { Tree, type TreeData } from '../../engine/xml/tree.js';
import { splitAlternatives, parseFields, nameOfField } from '../fields.js';
import type { ItemRule } from '../index/item-index.js';
import type { Vocabulary } from '../vocabulary.js';
import { meaningfulWords } from '../words.js';
import { findPrivateFields } from './fields.js';
import type { Finding, Reason } from './finding.js';
import { findPersonalLists } from './lists.js';
import { findMarked } from './marks.js';

export interface PrivateContent {
  nodes: Uint32Array;
  /** What was removed and why, for the log. */
  leftOut: { name: string; reason: Reason }[];
  /** The timestamp at which the next embargo starts or ends. */
  changesAt: number;
}

export function findPrivateContent(
  data: TreeData,
  rule: ItemRule,
  vocabularies: Vocabulary[],
): PrivateContent {
  const tree = new Tree(data);
  const { findings: marked, carriers, changesAt } = findMarked(tree, vocabularies);
  const shown = new Set(rule.show?.flatMap(comparableNames));
  // A field that the rule puts on the page is published. Records that the field marks as private still are not.
  const { title = '', image, text, price, key, facts, sort, filter } = rule;
  const placed = [parseFields(title), image, text, price, key, facts, sort, filter].flatMap(
    (one) => one ?? [],
  );
  const onPage = new Set(placed.flatMap(comparableNames));
  const isShown = ({ names, reason }: Finding): boolean =>
    names.map(toComparable).some((name) => shown.has(name) || (reason !== 'marked' && onPage.has(name)));
  // Report a node that a vocabulary marks only under the vocabulary's name, so that one `show` entry publishes it.
  const byName = findPrivateFields(tree).map((finding) => ({
    ...finding,
    nodes: finding.nodes.filter((node) => !carriers.has(node)),
  }));
  const findings = [...marked, ...findPersonalLists(tree, rule.item), ...byName].filter(
    (finding) => !isShown(finding),
  );

  const isDropped = new Uint8Array(tree.size);
  const leftOut: PrivateContent['leftOut'] = [];
  for (const { names, reason, nodes } of findings) {
    const [name = ''] = names;
    if (nodes.some((node) => !isDropped[node]) && !leftOut.some((other) => other.name === name))
      leftOut.push({ name, reason });
    for (const node of nodes) isDropped.fill(1, node, tree.endOf(node));
  }
  return { nodes: Uint32Array.from(findings.flatMap(({ nodes }) => nodes)), leftOut, changesAt };
}

function comparableNames(field: string): string[] {
  return splitAlternatives(field).flatMap((one) => [one, nameOfField(one)].map(toComparable));
}

/** Makes unit_cost, UnitCost and [Unit cost] compare as equal. */
function toComparable(name: string): string {
  return meaningfulWords(name).join('');
}
