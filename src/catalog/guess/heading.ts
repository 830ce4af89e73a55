import { ATTRIBUTE, Tree, type TreeData } from '../../engine/xml/tree.js';
import { tidy } from '../fields.js';
import { anyOf, means, meaningfulWords } from '../words.js';

const HEAD = /head|info|meta|channel|properties|catalog|about|^(shop|store)$/i;
const COLLECTION = anyOf('catalog(ue)? collection library list shop store site feed document display');
const LONGEST = 120;
/** Only this many children are searched, because a title comes near the start of its parent. */
const MOST_CHILDREN = 60;

/** Finds a document's title on the elements that enclose all its items, or in a header element inside them. */
export function findHeading(tree: Tree, items: ArrayLike<number>): string | undefined {
  const [first, last] = [items[0], items[items.length - 1] ?? 0];
  const holders: number[] = [];
  const start = first === undefined ? tree.root() : tree.parentOf(first);
  for (let node = start; node > 0; node = tree.parentOf(node))
    if (tree.endOf(node) > last) holders.unshift(node);

  const childrenOf = (parent: number): number[] => {
    const children: number[] = [];
    const end = tree.endOf(parent);
    for (let node = parent + 1; node < end && children.length < MOST_CHILDREN; node = tree.endOf(node))
      if (tree.kindOf(node) <= ATTRIBUTE) children.push(node);
    return children.filter(
      (node) => first === undefined || tree.nameNumberOf(node) !== tree.nameNumberOf(first),
    );
  };
  const headsIn = (parents: number[]): number[] =>
    parents
      .flatMap(childrenOf)
      .filter((node) => HEAD.test(tree.nameOf(node).local) && !holders.includes(node))
      .filter((node, _, found) =>
        found.every((other) => other === node || tree.nameNumberOf(other) !== tree.nameNumberOf(node)),
      );
  const heads = headsIn(holders);
  const nodes = [...holders, ...heads, ...headsIn(heads)]
    .flatMap(childrenOf)
    .filter((node) => isPlainText(tree, node));
  const called = (meaning: 'title' | 'name'): number[] =>
    nodes.filter((node) => {
      const words = meaningfulWords(tree.nameOf(node).local);
      const isOwn =
        words.slice(0, -1).every((word) => COLLECTION.test(word)) &&
        !/^(sub|file|user)/.test(words.at(-1) ?? '');
      return isOwn && means(words.slice(-1), meaning);
    });
  // If the root has both a description and a name, the name is usually an identifier, so prefer the description.
  const described = childrenOf(tree.root()).filter(
    (node) => tree.kindOf(node) === ATTRIBUTE && tree.nameOf(node).local === 'description',
  );
  const texts = [...called('title'), ...described, ...called('name')].map((node) => tidy(tree.textOf(node)));
  return texts
    .find((text) => /\p{L}/u.test(text) && !/^(sheet|tabelle|feuil|hoja|лист) ?\d+$/i.test(text))
    ?.slice(0, LONGEST);
}

type Catalog = [tree: TreeData, items: ArrayLike<number>];

/** Reads the heading from a catalog's translated copy. A heading that `findHeading` did not supply is kept as it is. */
export function translateHeading(
  heading: string | undefined,
  whole: Catalog,
  copy: Catalog,
): string | undefined {
  const findIn = ([data, items]: Catalog): string | undefined => findHeading(new Tree(data), items);
  return heading !== undefined && findIn(whole) === heading ? (findIn(copy) ?? heading) : heading;
}

function isPlainText(tree: Tree, node: number): boolean {
  return tree.endOf(node) - node < 10 && tree.childrenOf(node).length < 2;
}
