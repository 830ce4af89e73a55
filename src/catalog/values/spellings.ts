// Detects the markup that a catalog uses for name/value pairs.
import { ATTRIBUTE, type Tree } from '../../engine/xml/tree.js';
import { findAttributes, NEXT_ELEMENT, tidy } from '../fields.js';
import { means, meaningfulWords } from '../words.js';

/** One way of writing pairs. All three are fields: `element` is relative to an item, and the others to that element. */
export interface Spelling {
  element: string;
  name: string;
  value: string;
}

interface Sighting {
  spelling: Spelling;
  /** Whether a name such as <param> or @key leaves hardly any doubt that it is a pair. */
  isPlain: boolean;
  /** For each pair name, the items that have it. */
  names: Map<string, Set<number>>;
  /** Some element has two pairs of different names. */
  hasSiblings: boolean;
}

const MOST_SAMPLES = 40;
const DEEPEST = 4;
export const NAMING_ATTRIBUTE = /^(name|key|property|itemprop|dictRef|k)$/i;
export const VALUE_ATTRIBUTE = /^(value|val|content|v)$/i;
const NAMING_CHILD = /(name|key|label)$/i;
const VALUE_CHILD = /(value|^val|^valor|valore|valeur|wert|значение)$/i;
export const KEY = /^(key|name|label|dt)$/i;
export const PAIR = /field|param|prop|attr|meta|feature|spec|column|^key$/i;

export function detectSpellings(tree: Tree, items: ArrayLike<number>): Spelling[] {
  const size = Math.min(items.length, MOST_SAMPLES);
  const sightings = new Map<string, Sighting>();
  const visit = (item: number, parent: number, path: string[]): void => {
    const children = tree.childrenOf(parent);
    const keys = findAlternatingKeys(tree, children);
    const pairs = children.flatMap((child) => {
      const element = [...path, tree.nameOf(child).local];
      const parts = keys.has(child)
        ? { name: '.', value: NEXT_ELEMENT, named: child }
        : parsePair(tree, child);
      if (element.length < DEEPEST) visit(item, child, element);
      if (!parts) return [];
      const spelling = { element: element.join('/'), name: parts.name, value: parts.value };
      const isPlain = PAIR.test(tree.nameOf(child).local) || hasKeyAttribute(parts);
      return { spelling, name: tidy(tree.textOf(parts.named)), isPlain };
    });
    const hasSiblings = pairs.some(({ name }) => name !== pairs[0]?.name);
    for (const { spelling, name, isPlain } of pairs) {
      const key = Object.values(spelling).join(' ');
      const sighting: Sighting = sightings.get(key) ?? { spelling, isPlain, names: new Map(), hasSiblings };
      sighting.hasSiblings ||= hasSiblings;
      sighting.names.set(name, (sighting.names.get(name) ?? new Set<number>()).add(item));
      sightings.set(key, sighting);
    }
  };
  for (let n = 0; n < size; n += 1) {
    const item = items[Math.floor((n * items.length) / size)] ?? 0;
    visit(item, item, []);
  }
  return [...sightings.values()]
    .filter((sighting) => namesFields(sighting, size))
    .map(({ spelling }) => spelling);
}

/** Whether a pair's name is in `k` or `key`, as in <tag k="a" v="b"/>. That marks a pair even if no name recurs. */
export function hasKeyAttribute(pair?: { name: string }): boolean {
  return /^@k(ey)?$/i.test(pair?.name ?? '');
}

/** Most pairs have a name that recurs in most items, unlike the names of actors or ingredients. */
function namesFields({ isPlain, names, hasSiblings }: Sighting, items: number): boolean {
  const counts = Array.from(names.values(), ({ size }) => size);
  const common = counts.filter((count) => count > Math.max(1, items / 2));
  const sum = (some: number[]): number => some.reduce((total, count) => total + count, 0);
  return isPlain || (hasSiblings && 2 * sum(common) >= sum(counts));
}

/** Finds keys that alternate with their values, as in <key>price</key><real>5</real>. */
export function findAlternatingKeys(tree: Tree, children: number[]): Set<number> {
  const isKey = (child: number): boolean => KEY.test(tree.nameOf(child).local);
  const alternates = children.length >= 4 && children.every((child, n) => isKey(child) === (n % 2 === 0));
  return new Set(alternates ? children.filter(isKey) : []);
}

/** Recognises a pair such as <field name="price">5</field> or <meta><key>price</key><value>5</value></meta>. */
export function parsePair(
  tree: Tree,
  element: number,
): { name: string; value: string; named: number } | undefined {
  const localOf = (node: number): string => tree.nameOf(node).local;
  const [attributes, children] = [tree.childrenOf(element, ATTRIBUTE), tree.childrenOf(element)];
  const naming = attributes.find((node) => NAMING_ATTRIBUTE.test(localOf(node)));
  if (naming !== undefined) {
    const value = attributes.find((node) => VALUE_ATTRIBUTE.test(localOf(node)));
    const isValue = (child: number): boolean =>
      localOf(child) === localOf(children[0] ?? 0) && !findAttributes(tree, child, NAMING_ATTRIBUTE).length;
    const holdsText = children.every(isValue) && tidy(tree.textOf(element)) !== '';
    if (value === undefined && !holdsText) return undefined;
    return {
      name: `@${localOf(naming)}`,
      value: value === undefined ? '.' : `@${localOf(value)}`,
      named: naming,
    };
  }
  if (children.length > 6) return undefined;
  const value = children.find((child) => VALUE_CHILD.test(localOf(child)));
  if (value === undefined) return undefined;
  const named = children.find(
    (child) => NAMING_CHILD.test(localOf(child)) || means(meaningfulWords(localOf(child)), 'name'),
  );
  return named === undefined ? undefined : { name: localOf(named), value: localOf(value), named };
}

/** Whether a node could name a value: as a 'key' before it, or as a 'part' of the element that holds both. */
export function namesValue(tree: Tree, node: number): 'key' | 'part' | undefined {
  const { local } = tree.nameOf(node);
  if (tree.kindOf(node) === ATTRIBUTE)
    return NAMING_ATTRIBUTE.test(local) || /^(type|code|tag)$/i.test(local) ? 'part' : undefined;
  const parent = tree.parentOf(node);
  if (parsePair(tree, parent)?.named === node) return 'part';
  return KEY.test(local) && (local !== 'name' || findAlternatingKeys(tree, tree.childrenOf(parent)).size)
    ? 'key'
    : undefined;
}
