// The owner's own labels. They replace the view's captions, and change nothing else about how a catalog is read.
import { toPairName } from './fields.js';
import { expandValueLists, type Pair } from './pairs.js';
import type { Records } from './records.js';
import type { Vocabulary } from './vocabulary.js';

export function hasLabelsFor({ root, labels }: Vocabulary, rootName: string): boolean {
  return labels !== undefined && root?.includes(rootName) === true;
}

/** The label of each field. If several vocabularies label a field, the first one wins. */
export function collectLabels(vocabularies: Vocabulary[], rootName: string): Map<string, string> {
  const fitting = vocabularies.filter((vocabulary) => hasLabelsFor(vocabulary, rootName));
  return new Map(fitting.reverse().flatMap(({ labels = {} }) => Object.entries(labels)));
}

/** Maps the nodes that hold an item's values to their labels. `pairs` are the item's name/value pairs. */
export function findLabelledNodes(records: Records, item: number, pairs: Pair[]): Map<number, string> {
  const byNode = new Map<number, string>();
  for (const [field, label] of records.legend.labels ?? []) {
    const own = records.nodesOf(field, item);
    const paired = pairs.flatMap(({ name, values }) => (name === toPairName(field) ? values : []));
    for (const node of own.length ? own : expandValueLists(records.tree, paired)) byNode.set(node, label);
  }
  return byNode;
}
