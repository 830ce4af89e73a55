// Finds lists of customers, orders and user accounts, other than the document's main list.
import { findAttributes, holdsOneKind } from '../fields.js';
import { ATTRIBUTE, ELEMENT, Tree } from '../../engine/xml/tree.js';
import { SETTINGS } from '../guess/items.js';
import { countFields, measureShape, type Group } from '../guess/shape.js';
import { findItems } from '../items.js';
import { without } from '../without.js';
import { meaningfulWords, findMeanings } from '../words.js';
import type { Finding } from './finding.js';
import { classifyList } from './names.js';

interface PersonalList extends Finding {
  kind: 'buyers' | 'users';
  /** Whether the list is inside the records of another list. */
  isNested: boolean;
}

/** Generic elements whose real name is in an attribute, as in <table name="customers">. */
const TABLE = /table|sheet|list|entity|collection|resultset|^(object|record)s?$/i;
/** A nested list must have such a field to be private: <orders> may be taxonomic ranks, and <clients> programs. */
const PERSONAL_FIELD = /mail|phone|tel|addr|adres|total|amount|price|qty|quantity|customer|buyer|paid|date/i;

/** `item` is set if a rule says which list is the main one. */
export function findPersonalLists(tree: Tree, item?: string): Finding[] {
  const lists = findCandidates(tree);
  if (!lists.length) return [];
  if (item === undefined) {
    const main = chooseMain(tree, lists);
    return lists.filter((list) => list !== main);
  }
  const [first = 0] = findItems(tree, item).nodes;
  const holdsItems = (node: number): boolean => node <= first && first < tree.endOf(node);
  return lists.filter(({ nodes }) => !nodes.some(holdsItems));
}

function findCandidates(tree: Tree): PersonalList[] {
  const kinds = tree.names.map(({ local }) => classifyList(local));
  const isTable = tree.names.map(({ local }) => TABLE.test(local));
  if (!kinds.some(Boolean) && !isTable.some(Boolean)) return [];
  const lists = new Map<string, PersonalList>();
  const visit = (parent: number, isNested: boolean): void => {
    const children = tree.childrenOf(parent);
    const counts = new Map<number, number>();
    for (const child of children)
      counts.set(tree.nameNumberOf(child), (counts.get(tree.nameNumberOf(child)) ?? 0) + 1);
    for (const child of children) {
      if (tree.endOf(child) - child < 3) continue;
      const number = tree.nameNumberOf(child);
      const repeats = (counts.get(number) ?? 0) > 1;
      const label = isTable[number] ? readLabel(tree, child) : undefined;
      const kind = label === undefined ? kinds[number] : classifyList(label);
      const isRecord = repeats && label === undefined;
      const isPrivate = isNested
        ? kind === 'buyers' && (repeats || holdsOneKind(tree, child)) && hasPersonalField(tree, child)
        : kind !== undefined;
      if (kind && isPrivate) {
        const name = label ?? tree.nameOf(child).local;
        const member = !isRecord && label === undefined ? tree.childrenOf(child).slice(0, 1) : [];
        const names = [name, ...member.map((node) => tree.nameOf(node).local)];
        const key = `${String(isNested)} ${name}`;
        const list = lists.get(key) ?? { names, reason: 'personal list', nodes: [], kind, isNested };
        lists.set(key, list);
        list.nodes.push(child);
      } else visit(child, isNested || isRecord);
    }
  };
  visit(tree.root(), false);
  return [...lists.values()];
}

function readLabel(tree: Tree, element: number): string | undefined {
  const [name] = findAttributes(tree, element, /^(name|type)$/i);
  return name === undefined ? undefined : tree.valueOf(name);
}

function hasPersonalField(tree: Tree, element: number): boolean {
  for (let node = element + 1; node < tree.endOf(element); node += 1) {
    const kind = tree.kindOf(node);
    if ((kind === ELEMENT || kind === ATTRIBUTE) && PERSONAL_FIELD.test(tree.nameOf(node).local)) return true;
  }
  return false;
}

/**
 * The largest personal list is the main one if the document has no other kind of list. So is a list of users that is
 * larger than all the rest, if the other lists have no titles or prices, as in a staff directory with departments.
 */
function chooseMain(tree: Tree, lists: PersonalList[]): PersonalList | undefined {
  const sizeOf = ({ nodes }: PersonalList): number =>
    nodes.reduce((sum, node) => sum + tree.endOf(node) - node, 0);
  const [largest] = lists.filter(({ isNested }) => !isNested).sort((a, b) => sizeOf(b) - sizeOf(a));
  if (!largest) return undefined;
  const personal = lists.flatMap(({ nodes }) => nodes);
  const rest = new Tree(without(tree, personal));
  const others = findLists(measureShape(rest));
  const describesContent = (name = ''): boolean =>
    findMeanings(meaningfulWords(name)).some((meaning) => /title|price|description/.test(meaning));
  const isContent = ({ children, attributes }: Group): boolean =>
    [...children.values()].some(({ name, repeats }) => repeats || describesContent(name)) ||
    [...attributes].some((number) => describesContent(rest.names[number]?.local));
  const isDirectory = largest.kind === 'users' && sizeOf(largest) > rest.size && !others.some(isContent);
  return !others.length || isDirectory ? largest : undefined;
}

function findLists(holder: Group): Group[] {
  return [...holder.children.values()].flatMap((group) => {
    if (SETTINGS.test(group.name)) return [];
    const hasFields = countFields(group) > 1 || [...group.children.values()].some(({ repeats }) => repeats);
    const isListed = group.repeats || (holder.parent !== undefined && holder.children.size === 1);
    return isListed && hasFields ? group : findLists(group);
  });
}
