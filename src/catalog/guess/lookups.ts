// Finds the lists in a document that other records may refer to by id.
import type { Tree } from '../../engine/xml/tree.js';
import { tidy } from '../fields.js';
import { rankColumns } from './columns.js';
import { nameKind } from './items.js';
import type { Lookup } from './references.js';
import { scoreKey } from './roles.js';
import { Statistics } from './statistics.js';
import { chooseTitle, isTitled } from './titles.js';

const MOST_LISTS = 20;
const DEEPEST = 5;

/** Looks among `known`, the lists that have statistics already, and among the lists that get no pages of their own. */
export function findLookups(tree: Tree, known: Statistics[]): Lookup[] {
  const isKnown = (first: number): boolean =>
    known.some(({ items: [item = 0] }) => first <= item && item < tree.endOf(first));
  const others = findOutermostLists(tree, tree.root(), [])
    .filter(({ first }) => !isKnown(first))
    .slice(0, MOST_LISTS);
  return [...known, ...others.map(({ path }) => new Statistics(tree, path))].flatMap(toLookup);
}

function findOutermostLists(tree: Tree, parent: number, outer: string[]): { path: string; first: number }[] {
  const firsts = new Map<number, number>();
  const repeated = new Set<number>();
  for (const child of outer.length < DEEPEST ? tree.childrenOf(parent) : []) {
    const name = tree.nameNumberOf(child);
    if (firsts.has(name)) repeated.add(name);
    else firsts.set(name, child);
  }
  return [...firsts].flatMap(([name, first]) => {
    const path = [...outer, tree.nameOf(first).local];
    return repeated.has(name) ? { path: path.join('/'), first } : findOutermostLists(tree, first, path);
  });
}

function toLookup(list: Statistics): Lookup[] {
  const { tree, item, items, records, plainColumns } = list;
  const [key] = rankColumns(plainColumns, scoreKey);
  const { fields } = chooseTitle(list, {});
  if (!key || !isTitled(list) || fields.includes(key.field) || !fields.every(list.has)) return [];
  let ids: Set<string> | undefined;
  const readId = (one: number): string[] =>
    records.nodesOf(key.field, one).map((node) => tidy(tree.textOf(node)));
  return [
    {
      name: nameKind(item).name,
      refers: { to: item, key: key.field, name: fields.join(' ') },
      samples: key.values,
      readIds: () => (ids ??= new Set(items.flatMap(readId))),
    },
  ];
}
