import { ATTRIBUTE, ELEMENT, type Tree } from '../../xml/tree.js';
import { NAMING_ATTRIBUTE } from './columns.js';

/** All the elements that one path of names leads to. */
interface Group {
  name: string;
  parent?: Group;
  children: Map<number, Group>;
  attributes: Set<number>;
  count: number;
  /** Some element has two of them. */
  repeats: boolean;
  lastParent: number;
  /** Of their subtrees, in nodes and text. */
  size: number;
  /** The first few. */
  samples: number[];
}

const DEEPEST = 8;
const MOST_SAMPLES = 100;
/** A list is most of its document. */
const LEAST_SHARE = 0.4;
/** The share of a group that the records in it must make up, for it to be no more than their heading. */
const MOSTLY = 0.6;
const MANY_FIELDS = 6;

/** An export often starts with a list of its fields or categories. */
const DEFINITION = /^(field|column|category|tag)$/i;
/** These are about the file, and are no records for people. */
const SETTINGS =
  /field|column|style|font|definition|namespace|^(meta.*|link|head(er)?|names|.*options|p|para|section)$/i;
/** These belong to a record, however much of it they are. */
const PART = /variant|variation|option|feature|attribute|param|^(col|cell)$/i;

/** A kind of record in a document. */
export interface Candidate {
  /** As in a rule. */
  item: string;
  /** Roughly in bytes. */
  size: number;
  /** It is less of the document than a list would be. */
  isMinor?: boolean;
}

/** The bulkiest kind of record, and then the others. None, if the document is no list. */
export function candidatesIn(tree: Tree): Candidate[] {
  const root = newGroup(tree.nameOf(tree.root()).local);
  count(tree, tree.root(), root, 0);
  const bulk = bulkiest(tree, root);
  const best = bulk && (rowsIn(bulk) ?? recordAround(tree, bulk));
  const mixed = [root, ...groupsBelow(root)].find((group) => holdsMixedRecords(group, root, best));
  if (mixed) return [{ item: mixed.parent ? `${pathOf(mixed)}/*` : '*', size: mixed.size }];
  if (!best) return [];
  const others = kindsBeside(best, root).sort((a, b) => b.size - a.size);
  const inner = [...best.children.values()].find((child) => isFiledIn(child, best));
  return [inner ?? best, ...others].map((group) => ({
    item: group === inner ? pathOf(group) : itemOf(group, root),
    size: group.size,
    isMinor: group.size < LEAST_SHARE * root.size,
  }));
}

function bulkiest(tree: Tree, root: Group): Group | undefined {
  let best = largestRepeated(tree, root) ?? loneRecord(root);
  if (!best || (best.size < LEAST_SHARE * root.size && (best.count < 5 || !fieldsOf(best)))) return undefined;
  for (let inner; (inner = largestRepeated(tree, best)) && isHeadingOf(best, inner);) best = inner;
  return best;
}

/** A workbook's sheets are no records, but their rows are. */
function rowsIn(outer: Group): Group | undefined {
  const isRow = ({ repeats, size, children }: Group): boolean =>
    repeats &&
    size >= MOSTLY * outer.size &&
    [...children.values()].some((child) => child.repeats && /cell$/i.test(child.name));
  return groupsBelow(outer).find(isRow);
}

/** A cell, or a pair of name and value, is part of what repeats around it. */
function recordAround(tree: Tree, group: Group): Group {
  let outer = group.parent;
  while (outer && !outer.repeats) outer = outer.parent;
  if (!outer) return group;
  const isPair =
    fieldsOf(group) <= 3 && [...group.children.values()].some(({ name }) => /val(ue)?$/i.test(name));
  const isPart =
    isPair || /^(.*cell|col|td)$/i.test(group.name) || (fieldsOf(group) <= 3 && isNamedValue(tree, group));
  return isPart ? outer : group;
}

function kindsBeside(best: Group, holder: Group): Group[] {
  return [...holder.children.values()].flatMap((group) => {
    if (group.name === best.name || SETTINGS.test(group.name)) return [];
    const isKind = group.repeats
      ? group.children.size > 0 || group.attributes.size > 1
      : holder === best.parent && areAlike(group, best);
    if (isKind && !isWithin(best, group)) return group;
    return group.repeats && !isWithin(best, group) ? [] : kindsBeside(best, group);
  });
}

/** Half of the fields of each are the other's too, or at least many. */
function areAlike(one: Group, other: Group): boolean {
  const shared =
    [...one.children.keys()].filter((name) => other.children.has(name)).length +
    [...one.attributes].filter((name) => other.attributes.has(name)).length;
  return shared > 1 && shared >= Math.min(MANY_FIELDS, Math.max(fieldsOf(one), fieldsOf(other)) / 2);
}

/** As in <fruit><apple>…</apple><pear>…</pear>…</fruit>, where each record is named for itself. */
function holdsMixedRecords(holder: Group, root: Group, best?: Group): boolean {
  const kinds = [...holder.children.values()];
  const [first] = kinds;
  if (!first || kinds.length < 3 || holder.count > 1 || holder.size < LEAST_SHARE * root.size) return false;
  const records = kinds.reduce((sum, kind) => sum + kind.count, 0);
  const isBetter = !best || (isWithin(best, holder) && (best.parent !== holder || 4 * best.count < records));
  return (
    isBetter && kinds.every((kind) => areAlike(kind, first)) && (!best || fieldsOf(first) >= fieldsOf(best))
  );
}

/** As in an outline, whose folders are called as their entries are. */
function isFiledIn(inner: Group, outer: Group): boolean {
  return (
    inner.name === outer.name &&
    inner.count > outer.count &&
    inner.attributes.size > outer.attributes.size &&
    outer.children.size === 1
  );
}

function itemOf(best: Group, root: Group): string {
  // A name also finds records at other depths, but must not find something else that is called alike.
  const namesakes = groupsBelow(root).filter((group) => group.name === best.name && !isWithin(group, best));
  const isPlain =
    best.parent === root ||
    namesakes.every((group) => group.parent !== root && fieldsOf(group) * 2 >= fieldsOf(best));
  const isInNamesake = namesakes.some((group) => isWithin(best, group) && group.count === 1);
  return isPlain && !isInNamesake ? best.name : pathOf(best);
}

function newGroup(name: string, parent?: Group): Group {
  return {
    name,
    parent,
    children: new Map(),
    attributes: new Set(),
    count: 0,
    repeats: false,
    lastParent: -1,
    size: 0,
    samples: [],
  };
}

function count(tree: Tree, element: number, group: Group, depth: number): void {
  const end = tree.endOf(element);
  group.count += 1;
  group.size += 8 * (end - element) + tree.startOf(end) - tree.startOf(element);
  group.repeats ||= group.lastParent === tree.parentOf(element);
  group.lastParent = tree.parentOf(element);
  if (group.samples.length < MOST_SAMPLES) group.samples.push(element);
  for (let node = element + 1; node < end && depth < DEEPEST; node = tree.endOf(node)) {
    const name = tree.nameNumberOf(node);
    if (tree.kindOf(node) === ATTRIBUTE) group.attributes.add(name);
    if (tree.kindOf(node) !== ELEMENT) continue;
    let child = group.children.get(name);
    if (!child) group.children.set(name, (child = newGroup(tree.nameOf(node).local, group)));
    count(tree, node, child, depth + 1);
  }
}

function groupsBelow(group: Group): Group[] {
  return [...group.children.values()].flatMap((child) => [child, ...groupsBelow(child)]);
}

function fieldsOf({ children, attributes }: Group): number {
  return children.size + attributes.size;
}

/** Records beat bare values, such as a shop's category names, and paragraphs are no list at all. */
function largestRepeated(tree: Tree, outer: Group): Group | undefined {
  const weightOf = (group: Group): number =>
    group.size *
    (fieldsOf(group) > 1 ? 1 : 0.3) *
    (DEFINITION.test(group.name) && !group.children.size ? 0.1 : 1);
  const isProse = ({ name }: Group): boolean =>
    /^(p|para|paragraph|br|li|section|sect\d?|div|chapter)$/i.test(name);
  return groupsBelow(outer)
    .filter((group) => group.repeats && !isProse(group) && (!outer.parent || !isNamedValue(tree, group)))
    .sort((a, b) => weightOf(b) - weightOf(a))[0];
}

/** As in <wines><wine>…</wine></wines>. */
function loneRecord(root: Group): Group | undefined {
  const [only, second] = root.children.values();
  const isCollection = /s$|list|catalog|shop|library|collection/i.test(root.name);
  return only && !second && fieldsOf(only) > 1 && isCollection ? only : undefined;
}

/** As in <category name="Red">, which holds the records and little else. */
function isHeadingOf(outer: Group, inner: Group): boolean {
  return (
    inner.name !== outer.name &&
    !PART.test(inner.name) &&
    inner.size >= MOSTLY * outer.size &&
    fieldsOf(inner) > 1 &&
    fieldsOf(inner) >= fieldsOf(outer) &&
    fieldsOf(outer) <= 4
  );
}

/** As in <field name="price">: the same few names come again in every record. */
function isNamedValue(tree: Tree, { samples }: Group): boolean {
  const names = samples.flatMap((element) =>
    tree
      .childrenOf(element, ATTRIBUTE)
      .filter((node) => NAMING_ATTRIBUTE.test(tree.nameOf(node).local) && tree.nameOf(node).local !== 'type')
      .slice(0, 1),
  );
  return (
    2 * names.length > samples.length &&
    new Set(names.map((node) => tree.valueOf(node))).size < 0.7 * names.length
  );
}

function isWithin({ parent }: Group, outer: Group): boolean {
  return parent !== undefined && (parent === outer || isWithin(parent, outer));
}

function pathOf({ name, parent }: Group): string {
  return parent?.parent ? `${pathOf(parent)}/${name}` : name;
}
