// Matches the fields of a vocabulary's `document` by local names. Unlike `createFinder`, this needs no set-up for each
// tree, which matters when a collection reads a few values from each of thousands of files.
import { ATTRIBUTE, ELEMENT, type Tree } from '../../engine/xml/tree.js';
import { parseFields, parseSteps, splitAlternatives, tidy, type Step } from '../fields.js';

const parsed = new Map<string, Step[][]>();

/** Parses fields that are separated by spaces or bars. */
export function parsePaths(fields: string): Step[][] {
  let paths = parsed.get(fields);
  if (!paths) parsed.set(fields, (paths = parseFields(fields).flatMap(splitAlternatives).map(parseSteps)));
  return paths;
}

/** The nodes of all the fields, in the order of the fields. */
export function findNodes(tree: Tree, from: number, fields = ''): number[] {
  const found: number[] = [];
  const descend = (node: number, steps: Step[], at: number): void => {
    const step = steps[at];
    if (!step) return void found.push(node);
    for (const child of tree.childrenOf(node, step.isAttribute ? ATTRIBUTE : ELEMENT))
      if (passesStep(tree, child, step)) descend(child, steps, at + 1);
  };
  for (const steps of parsePaths(fields)) descend(from, steps, 0);
  return found;
}

/** The first value of the fields that is not blank. */
export function readFirst(tree: Tree, from: number, fields?: string): string | undefined {
  return findNodes(tree, from, fields)
    .map((node) => tidy(tree.textOf(node)))
    .find(Boolean);
}

/** An element's first value among attributes such as @label, or container/@type, which only a container has. */
export function readAttribute(tree: Tree, element: number, fields = ''): string | undefined {
  for (const [first, second] of parsePaths(fields)) {
    if (!first || (second && !passesStep(tree, element, first))) continue;
    const value = readFirst(tree, element, `@${(second ?? first).name}`);
    if (value) return value;
  }
  return undefined;
}

function passesStep(tree: Tree, node: number, { name, where }: Step): boolean {
  if (name !== '*' && tree.nameOf(node).local !== name) return false;
  if (!where) return true;
  if (where.value === '') return readFirst(tree, node, where.field) === undefined;
  return findNodes(tree, node, where.field).some((found) => tidy(tree.textOf(found)) === where.value);
}

interface Pattern<Key> {
  key: Key;
  /** From the element up to its ancestors. */
  steps: Step[];
}

const compiled = new WeakMap<object, Map<string, Pattern<string>[]>>();

/** Returns a function that gives the key of the pattern that matches an element. A longer or narrower pattern wins. */
export function createMatcher<Key extends string>(
  tree: Tree,
  table: Partial<Record<Key, string>>,
): (element: number) => Key | undefined {
  const byName = compiled.get(table) ?? compilePatterns(table);
  compiled.set(table, byName);
  const candidates = tree.names.map(({ local }) => byName.get(local) as Pattern<Key>[] | undefined);
  const matches = (element: number, steps: Step[]): boolean => {
    let node = element;
    for (const step of steps) {
      if (node <= 0 || !passesStep(tree, node, step)) return false;
      node = tree.parentOf(node);
    }
    return true;
  };
  return (element) =>
    candidates[tree.nameNumberOf(element)]?.find(({ steps }) => matches(element, steps))?.key;
}

function compilePatterns(table: Partial<Record<string, string>>): Map<string, Pattern<string>[]> {
  const weigh = ({ steps }: Pattern<string>): number =>
    steps.length + 2 * steps.filter(({ where }) => where).length;
  const patterns = Object.entries(table)
    .flatMap(([key, fields = '']) => parsePaths(fields).map((steps) => ({ key, steps: steps.toReversed() })))
    .sort((a, b) => weigh(b) - weigh(a));
  const byName = new Map<string, Pattern<string>[]>();
  for (const pattern of patterns) {
    const name = pattern.steps[0]?.name ?? '';
    byName.set(name, [...(byName.get(name) ?? []), pattern]);
  }
  return byName;
}
