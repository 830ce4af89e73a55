import { localName } from '../engine/xml/names.js';
import { collapseSpace } from '../engine/xml/text.js';
import { ATTRIBUTE, ELEMENT, TEXT, type Tree } from '../engine/xml/tree.js';
import { findCellInColumn } from './cells.js';

/**
 * One step of a field. A field is a child element, an @attribute, or a path of them, which may start at ancestor::a.
 * An element may have a predicate, as in a[@b='c'], a[b/c='d'] and a[2], and a name may have a {namespace}. The field
 * a|b means the first of the two that is not blank. A field may also be the name in a name/value pair, which pairs.ts
 * turns into a path.
 */
export interface Step {
  name: string;
  uri?: string;
  isAttribute: boolean;
  isAncestor?: boolean;
  where?: { field: string; value: string };
  place?: number;
}

const NAME = String.raw`[^\s/@[\]{'"=]+`;
/** A step of the path inside a predicate. */
const INNER = String.raw`@?(?:\{[^}]*\})?${NAME}`;
const STEP = new RegExp(
  String.raw`(@|ancestor::)?(?:\{([^}]*)\})?(${NAME})(?:\[(?:(\d+)|(${INNER}(?:/${INNER})*)=(?:'([^']*)'|"([^"]*)"))])?(?:/|$)`,
  'gy',
);
/** The step from a key element to its value, as in <key>price</key><real>5</real>. */
export const NEXT_ELEMENT = 'following-sibling::*[1]';
/** An element with fewer nodes is quicker to search again than to cache. */
const SMALL_ELEMENT = 100;
const IN_BRACKETS = /^\[([^\]]+)]$/;
export const MARKUP = /^(p|ul|ol|div|br|b|i|em|strong|a|span|h[1-6])$/;
/** Attribute names that say nothing about their value, so the field is named after the parent element instead. */
const GENERIC = /^(value|val|content|text|label|term|href|src|url)$/i;

/** Splits a list of fields at spaces and commas, except inside brackets and braces. */
export function parseFields(list: string): string[] {
  return list.match(/(?:[^\s,[{]|\[[^\]]*]?|\{[^}]*\}?)+/g) ?? [];
}

export function splitAlternatives(field: string): string[] {
  return (field.includes('|') && field.match(/(?:[^|[{]|\[[^\]]*]?|\{[^}]*\}?)+/g)) || [field];
}

/** Parses the last alternative of a field. "." has no steps, and invalid syntax gives a step that matches nothing. */
export function parseSteps(field: string): Step[] {
  const path = (splitAlternatives(field).at(-1) ?? '').replace(/^\.?\/|^\.$/, '');
  const matches = Array.from(path.matchAll(STEP));
  if (matches.map(([whole]) => whole).join('') !== path) return [{ name: '', isAttribute: false }];
  return matches.map(([, axis, uri, name = '', place, narrowing, single, double]) => ({
    name,
    uri,
    isAttribute: axis === '@',
    isAncestor: axis === 'ancestor::',
    where: narrowing ? { field: narrowing, value: single ?? double ?? '' } : undefined,
    place: place ? Number(place) : undefined,
  }));
}

/** The field that refers to a name/value pair. A name that is not valid as a step goes in brackets: [Unit cost]. */
export function fieldOfPair(name: string): string {
  return /^[\p{L}_][\p{L}\p{N}_.-]*$|^[^\s[]+\[\d+\]$/u.test(name) ? name : `[${name}]`;
}

/** The reverse of `fieldOfPair`: removes the brackets, if there are any. */
export function toPairName(field: string): string {
  return IN_BRACKETS.exec(field)?.[1] ?? field;
}

/** The name that a field goes by in URL parameters. */
export function nameOfField(field: string): string {
  return IN_BRACKETS.exec(field)?.[1] ?? nameOfSteps(parseSteps(field));
}

export function nameOfSteps(steps: Step[]): string {
  if (steps[0]?.isAncestor) return localName(steps[0].name);
  const last = steps.at(-1);
  const byChild = steps.findLast(({ where }) => where && !where.field.startsWith('@'))?.where?.value;
  const step =
    steps.length > 1 && last?.isAttribute && GENERIC.test(localName(last.name)) ? steps.at(-2) : last;
  const narrowed = steps.flatMap(({ where }) => (where ? where.value.replace(/^.*[:/#]/, '') : [])).join('');
  const places = steps.flatMap(({ place }) => place ?? []).join('-');
  return byChild || (step?.where && narrowed) || localName(step?.name ?? 'value') + places;
}

/** Every name that a URL may use for a field, including the field as written and its last step. */
export function namesOfField(field: string): string[] {
  const lastStep = localName(parseSteps(field).at(-1)?.name ?? '');
  const names = new Set([nameOfField(field), field, field.replace(/^@/, ''), lastStep]);
  return [...names].filter(Boolean);
}

/** Splits a name such as plantZone or PLANT_ZONE into lower-case words. */
export function splitWords(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

export function labelOf(field: string): string {
  return splitWords(nameOfField(field))
    .join(' ')
    .replace(/^./, (first) => first.toUpperCase());
}

export function toXPath(field: string): string {
  const paths = splitAlternatives(field).map((one) => parseSteps(one).map(stepToXPath).join('/') || '.');
  const unlessEarlier = (path: string, n: number): string =>
    n ? `self::*[not((${paths.slice(0, n).join(' | ')})[normalize-space()])]/${path}` : path;
  return paths.length > 1 ? `(${paths.map(unlessEarlier).join(' | ')})` : (paths[0] ?? '.');
}

function stepToXPath(step: Step): string {
  if (isNextElement(step)) return NEXT_ELEMENT;
  const { name, uri, isAttribute, isAncestor, where, place } = step;
  const test = name === '*' ? '' : `[${name.includes(':') ? 'name' : 'local-name'}() = '${name}']`;
  const start = `${isAttribute ? '@' : ''}*${test}${uri === undefined ? '' : `[namespace-uri() = ${quoteXPath(uri)}]`}`;
  if (isAncestor) return `ancestor::${start}[1]`;
  if (!where) return place ? `${start}[${place}]` : start;
  const value = quoteXPath(where.value);
  if (where.field.startsWith('@')) return `${start}[${toXPath(where.field)} = ${value}]`;
  const holdsValue = `[normalize-space() = ${value}]`;
  return where.field === '.' ? start + holdsValue : `${start}[${toXPath(where.field)}${holdsValue}]`;
}

/** An XPath string literal. XPath 1.0 has no escapes, so the text must not contain both kinds of quote. */
export function quoteXPath(text: string): string {
  return text.includes("'") ? `"${text}"` : `'${text}'`;
}

function isNextElement({ name, place }: Step): boolean {
  return `${name}[${place ?? ''}]` === NEXT_ELEMENT;
}

/** Returns a test for nodes with the given name, which may be written with or without its prefix. */
export function createNameTest(tree: Tree, wanted: string, namespace?: string): (node: number) => boolean {
  const matches = matchNames(tree, wanted, namespace);
  return (node) => matches[tree.nameNumberOf(node)] === true;
}

function matchNames(tree: Tree, wanted: string, namespace?: string): boolean[] {
  return tree.names.map(
    ({ qualified, local, uri }) =>
      (wanted === '*' || qualified === wanted || local === wanted) && (namespace ?? uri) === uri,
  );
}

/** Returns a test for nodes that have a step's name and satisfy its predicate on a value, as in a[@b='c']. */
export function createStepTest(tree: Tree, { name, uri, where }: Step): (node: number) => boolean {
  const isNamed = createNameTest(tree, name, uri);
  const isWanted = where && createPredicateTest(tree, where);
  return isWanted ? (node) => isNamed(node) && isWanted(node) : isNamed;
}

/** Compiles a field into a function that finds the field's nodes, starting from a given node. */
export function createFinder(tree: Tree, field: string): (node: number) => number[] {
  const alternatives = splitAlternatives(field);
  if (alternatives.length > 1) {
    const all = alternatives.map((one) => createFinder(tree, one));
    return (node) =>
      all.map((find) => find(node)).find((nodes) => nodes.some((found) => tree.textOf(found).trim())) ?? [];
  }
  const steps = parseSteps(field);
  const [first, ...finders] = steps.map((step) => createStepFinder(tree, step));
  const below = (nodes: number[]): number[] => {
    let found = nodes;
    for (const find of finders) {
      if (found.length < 2) found = found[0] === undefined ? found : find(found[0]);
      else found = findInEach(found, find);
    }
    return found;
  };
  if (!first) return (node) => [node];
  if (!steps[0]?.isAncestor) return (node) => below(first(node));
  // Cache by ancestor: searching its children again for each of its items would take quadratic time.
  const known = new Map<number | undefined, number[]>();
  return (node) => {
    const groups = first(node);
    const [group = 0] = groups;
    if (tree.endOf(group) - group < SMALL_ELEMENT) return below(groups);
    if (!known.has(groups[0])) known.set(groups[0], below(groups));
    return known.get(groups[0]) ?? [];
  };
}

/** Replaces `flatMap`, which is several times slower, because this runs for every field of every item. */
function findInEach(nodes: number[], find: (node: number) => number[]): number[] {
  const all: number[] = [];
  for (const node of nodes) for (const found of find(node)) all.push(found);
  return all;
}

function createStepFinder(tree: Tree, step: Step): (node: number) => number[] {
  const { isAttribute, isAncestor, place } = step;
  if (isNextElement(step)) return (node) => nextElement(tree, node);
  if (isAncestor) {
    const passes = createStepTest(tree, step);
    return (node) => {
      let above = tree.parentOf(node);
      while (above > 0 && !passes(above)) above = tree.parentOf(above);
      return above > 0 ? [above] : [];
    };
  }
  const kind = isAttribute ? ATTRIBUTE : ELEMENT;
  const isNamed = matchNames(tree, step.name, step.uri);
  const isWanted = step.where && createPredicateTest(tree, step.where);
  return (parent) => {
    // This loop is the hottest in indexing, so it tests the name without a callback.
    const children: number[] = [];
    for (let child = parent + 1, end = tree.endOf(parent); child < end; child = tree.endOf(child)) {
      if (isAttribute && tree.kindOf(child) === ELEMENT) break;
      if (!isNamed[tree.nameNumberOf(child)] || tree.kindOf(child) !== kind) continue;
      if (!isWanted || isWanted(child)) children.push(child);
    }
    return place ? findCellInColumn(tree, children, place) : children;
  };
}

/** A predicate that compares with '' also matches elements that lack the field. */
function createPredicateTest(
  tree: Tree,
  { field, value }: { field: string; value: string },
): (node: number) => boolean {
  const find = createFinder(tree, field);
  const textOf = field.startsWith('@')
    ? (node: number) => tree.valueOf(node)
    : (node: number) => tidy(tree.textOf(node));
  return (node) => {
    const found = find(node);
    return found.length ? found.some((one) => textOf(one) === value) : value === '';
  };
}

export function nextElement(tree: Tree, node: number): number[] {
  for (let next = tree.endOf(node), end = tree.endOf(tree.parentOf(node)); next < end; next += 1)
    if (tree.kindOf(next) === ELEMENT) return [next];
  return [];
}

/** An element's attributes whose local names match a pattern. */
export function findAttributes(tree: Tree, element: number, name: RegExp): number[] {
  return tree.childrenOf(element, ATTRIBUTE, (node) => name.test(tree.nameOf(node).local));
}

/** Whether an element has children, and they all have the same name. */
export function holdsOneKind(tree: Tree, element: number): boolean {
  const [first, ...others] = tree.childrenOf(element);
  return first !== undefined && others.every((node) => tree.nameNumberOf(node) === tree.nameNumberOf(first));
}

/** Whether an element has a sibling of the same name. */
export function isRepeated(tree: Tree, element: number): boolean {
  const parent = tree.parentOf(element);
  let count = 0;
  for (let node = parent + 1; node < tree.endOf(parent) && count < 2; node = tree.endOf(node))
    if (tree.kindOf(node) === ELEMENT && tree.nameNumberOf(node) === tree.nameNumberOf(element)) count += 1;
  return count > 1;
}

export function hasOwnText(tree: Tree, element: number): boolean {
  return tree.childrenOf(element, TEXT).some((node) => !tree.isSpace(node));
}

/** Whether an element's children are the paragraphs of one text, and not fields. */
export function holdsParagraphs(tree: Tree, element: number): boolean {
  const children = tree.childrenOf(element);
  return (
    children.length > 0 && children.every((child) => /^(p|ul|ol|div|br)$/.test(tree.nameOf(child).local))
  );
}

/** Normalizes whitespace and Unicode, so that values that look the same compare as equal. */
export function tidy(text: string): string {
  if (!/[^ -\x9f\xa1-\u02ff]| {2}|^ | $/.test(text)) return text;
  return collapseSpace(text.replaceAll('\xa0', ' ')).replace(/^ | $/g, '').normalize('NFC');
}

/** Whether an element holds running text with HTML elements in it. */
export function holdsMarkup(tree: Tree, element: number): boolean {
  const isMarkup = (child: number): boolean => MARKUP.test(tree.nameOf(child).local);
  return tree.childrenOf(element).some(isMarkup) && isProse(tree, element);
}

/** Whether an element holds text or paragraphs, and not fields. */
export function isProse(tree: Tree, element: number): boolean {
  return hasOwnText(tree, element) || holdsParagraphs(tree, element);
}
