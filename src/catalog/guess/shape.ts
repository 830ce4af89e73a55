import { ATTRIBUTE, ELEMENT, type Tree } from '../../engine/xml/tree.js';

/** All the elements that have the same path from the root. */
export class Group {
  readonly children = new Map<number, Group>();
  readonly attributes = new Set<number>();
  count = 0;
  /** Whether any one parent has more than one of these elements. */
  repeats = false;
  lastParent = -1;
  /** The approximate size of the elements' subtrees, in bytes. */
  size = 0;
  /** The first few elements. */
  readonly samples: number[] = [];

  constructor(
    readonly name: string,
    readonly parent?: Group,
  ) {}
}

const DEEPEST = 8;
const MOST_SAMPLES = 100;

/** Summarises a document's structure as a tree of groups, and returns the root's group. */
export function measureShape(tree: Tree): Group {
  const root = new Group(tree.nameOf(tree.root()).local);
  addElement(tree, tree.root(), root, 0);
  return root;
}

function addElement(tree: Tree, element: number, group: Group, depth: number): void {
  const end = tree.endOf(element);
  group.count += 1;
  group.size += 8 * (end - element) + tree.startOf(end) - tree.startOf(element);
  group.repeats ||= group.lastParent === tree.parentOf(element);
  group.lastParent = tree.parentOf(element);
  if (group.samples.length < MOST_SAMPLES) group.samples.push(element);
  for (let node = element + 1; node < end && depth < DEEPEST; node = tree.endOf(node)) {
    const kind = tree.kindOf(node);
    if (kind > ATTRIBUTE) continue;
    const name = tree.nameNumberOf(node);
    if (kind !== ELEMENT) {
      group.attributes.add(name);
      continue;
    }
    let child = group.children.get(name);
    if (!child) group.children.set(name, (child = new Group(tree.nameOf(node).local, group)));
    addElement(tree, node, child, depth + 1);
  }
}

export function groupsBelow(group: Group): Group[] {
  return [...group.children.values()].flatMap((child) => [child, ...groupsBelow(child)]);
}

export function countFields({ children, attributes }: Group): number {
  return children.size + attributes.size;
}

export function isWithin({ parent }: Group, outer: Group): boolean {
  return parent !== undefined && (parent === outer || isWithin(parent, outer));
}

export function pathOf({ name, parent }: Group): string {
  return parent?.parent ? `${pathOf(parent)}/${name}` : name;
}
