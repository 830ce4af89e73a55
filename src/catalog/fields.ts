import { localName } from '../xml/names.js';
import { collapseSpace } from '../xml/text.js';
import { ATTRIBUTE, ELEMENT, type Tree } from '../xml/tree.js';

/** A field is a child element, an @attribute, or a path of them. An element may be narrowed, as in a[@b='c']. */
export interface Step {
  name: string;
  isAttribute: boolean;
  where?: { attribute: string; value: string };
}

const STEP = /(@?)([^\s/@[\]'"=]+)(?:\[@([^\s/@[\]'"=]+)=(?:'([^']*)'|"([^'"]*)")])?(?:\/|$)/gy;
/** These say nothing about a value, so the step before them names it. */
const GENERIC = /^(value|val|content|text|label|term|href|src|url)$/i;

/** The fields in a list with spaces between. */
export function fieldsIn(list: string): string[] {
  return list.match(/(?:[^\s[]|\[[^\]]*]?)+/g) ?? [];
}

/** "." has no steps. What is not a field has one that matches nothing. */
export function stepsOf(field: string): Step[] {
  const path = field.replace(/^\.?\/|^\.$/, '');
  const matches = Array.from(path.matchAll(STEP));
  if (matches.map(([whole]) => whole).join('') !== path) return [{ name: '', isAttribute: false }];
  return matches.map(([, at, name = '', attribute, single, double]) => ({
    name,
    isAttribute: at === '@',
    where: attribute ? { attribute, value: single ?? double ?? '' } : undefined,
  }));
}

/** A field's name in a URL. */
export function nameOfField(field: string): string {
  const steps = stepsOf(field);
  const last = steps.at(-1);
  const step =
    steps.length > 1 && last?.isAttribute && GENERIC.test(localName(last.name)) ? steps.at(-2) : last;
  const narrowed = steps.flatMap(({ where }) => (where ? where.value.replace(/.*[:/#]/, '') : [])).join('');
  return (step?.where && narrowed) || localName(step?.name ?? 'value');
}

/** A URL may also name a field as it is written, or by its last step. */
export function namesOfField(field: string): string[] {
  return [
    ...new Set([
      nameOfField(field),
      field,
      field.replace(/^@/, ''),
      localName(stepsOf(field).at(-1)?.name ?? ''),
    ]),
  ].filter(Boolean);
}

/** A name's words, in lower case. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** A field's name for people. */
export function labelOf(field: string): string {
  return wordsOf(nameOfField(field))
    .join(' ')
    .replace(/^./, (first) => first.toUpperCase());
}

export function xpathOf(field: string): string {
  const named = (name: string): string => `*[${name.includes(':') ? 'name' : 'local-name'}() = '${name}']`;
  const steps = stepsOf(field).map(
    ({ name, isAttribute, where }) =>
      (isAttribute ? '@' : '') +
      named(name) +
      (where ? `[@${named(where.attribute)} = '${where.value}']` : ''),
  );
  return steps.join('/') || '.';
}

/** Tells whether a node has a name, with or without its prefix. */
export function nameTest(tree: Tree, wanted: string): (node: number) => boolean {
  const matches = tree.names.map(
    ({ qualified, local }) => wanted === '*' || qualified === wanted || local === wanted,
  );
  return (node) => matches[tree.nameNumberOf(node)] === true;
}

/** Finds a field's nodes below a node. */
export function finderOf(tree: Tree, field: string): (node: number) => number[] {
  const finders = stepsOf(field).map(({ name, isAttribute, where }) => {
    const [isNamed, isNarrowing] = [nameTest(tree, name), nameTest(tree, where?.attribute ?? '')];
    const passes = (node: number): boolean =>
      isNamed(node) &&
      (!where ||
        tree
          .childrenOf(node, ATTRIBUTE)
          .some((found) => isNarrowing(found) && tree.valueOf(found) === where.value));
    return (parent: number): number[] => tree.childrenOf(parent, isAttribute ? ATTRIBUTE : ELEMENT, passes);
  });
  return (node) =>
    finders.reduce((nodes, find) => (nodes.length === 1 ? find(nodes[0] ?? 0) : nodes.flatMap(find)), [node]);
}

/** Reads a field's values in an item. Those that are blank are left out. */
export function readerOf(tree: Tree, field: string): (item: number) => string[] {
  const find = finderOf(tree, field);
  return (item) =>
    find(item)
      .map((node) => tidy(tree.textOf(node)))
      .filter(Boolean);
}

/** Values that look alike are made equal: in their spaces, and in how their accents are encoded. */
export function tidy(text: string): string {
  if (!/[^ -\x9f\xa1-\u02ff]| {2}|^ | $/.test(text)) return text;
  return collapseSpace(text.replaceAll('\xa0', ' ')).replace(/^ | $/g, '').normalize('NFC');
}
