import { ATTRIBUTE, ELEMENT, type Tree } from '../../engine/xml/tree.js';
import { tidy } from '../fields.js';
import { meaningfulWords, means } from '../words.js';

const MOST_GROUPS = 2;
const LONGEST_NAME = 80;

/** The fields that name the groups around the items, as in <route name="Harbour">, nearest first. */
export function findGroupFields(tree: Tree, items: number[]): string[] {
  const [first = 0, last = 0] = [items[0], items.at(-1)];
  const fields: string[] = [];
  const names = new Set<string>();
  // An ancestor that holds the last item too is the list itself.
  for (
    let group = tree.parentOf(first);
    group > 0 && tree.endOf(group) <= last;
    group = tree.parentOf(group)
  ) {
    const { local } = tree.nameOf(group);
    const naming = names.size < names.add(local).size ? findNamingNode(tree, group, first) : undefined;
    if (naming === undefined) continue;
    const axis = tree.kindOf(naming) === ATTRIBUTE ? '@' : '';
    fields.push(`ancestor::${local}/${axis}${tree.nameOf(naming).local}`);
  }
  return fields.slice(0, MOST_GROUPS);
}

function findNamingNode(tree: Tree, group: number, item: number): number | undefined {
  const attributes = tree.childrenOf(group, ATTRIBUTE);
  const children = tree.childrenOf(
    group,
    ELEMENT,
    (child) => tree.endOf(child) <= item && !tree.childrenOf(child).length,
  );
  const nodes = [...attributes, ...children].filter((node) => {
    const { length } = tidy(tree.textOf(node));
    return length > 0 && length <= LONGEST_NAME;
  });
  const rankOf = (node: number): number => {
    const words = meaningfulWords(tree.nameOf(node).local);
    const isLabel = /^(label|text|caption|heading)$/.test(words.join());
    if (isLabel || means(words, 'title') || means(words, 'name')) return 2;
    const isOnlyWord = nodes.length === 1 && /\p{L}{3}/u.test(tree.textOf(node));
    return Number(isOnlyWord || means(words, 'date') || means(words, 'category'));
  };
  return nodes.filter(rankOf).sort((a, b) => rankOf(b) - rankOf(a))[0];
}
