import { findAttributes, parseSteps } from '../fields.js';
import { hasKeyAttribute, parsePair } from '../values/spellings.js';
import { makeCaption, meaningfulWords } from '../words.js';
import { type Tree } from '../../engine/xml/tree.js';
import { NAMING_ATTRIBUTE } from './columns.js';
import { countFields, groupsBelow, isWithin, pathOf, measureShape, type Group } from './shape.js';

/** The share of the document that a list is expected to take up. */
const LEAST_SHARE = 0.4;
/** If nested records make up this share of a group, the group is only a container for them. */
const MOSTLY = 0.6;
const MANY_FIELDS = 6;

/** An export often starts with a list of its fields or categories. */
const DEFINITION = /^(field|column|category|tag)$/i;
/** Elements that hold metadata or formatting, and not records that a visitor would want to see. */
export const SETTINGS =
  /field|column|style|font|definition|namespace|^(meta.*|link|head(er)?|names|.*options|p|para|section)$/i;
/** Elements that are parts of a record, even if they make up most of it. */
const PART = /variant|variation|option|feature|attribute|param|^(col|cell)$/i;

/** A kind of record in a document. */
export interface Candidate {
  /** The path to the items, as a rule would give it. */
  item: string;
  /** Roughly in bytes. */
  size: number;
  /** Set if the items are a smaller share of the document than a list would be. */
  isMinor?: boolean;
  /** Set for a workbook's sheet or a database's table, which is a list even if its rows have no titles. */
  isTable?: boolean;
  /** The first few items. */
  samples?: number[];
}

/** The kinds of record in a document, the largest first. Empty if the document is not a list. */
export function findCandidates(tree: Tree): Candidate[] {
  const root = measureShape(tree);
  const bulk = findLargestList(tree, root);
  const best = bulk && (findRows(bulk) ?? findRecordInWrapper(bulk) ?? findEnclosingRecord(tree, bulk));
  const mixed = [root, ...groupsBelow(root)].find((group) => holdsMixedRecords(group, root, best));
  if (mixed) return [{ item: mixed.parent ? `${pathOf(mixed)}/*` : '*', size: mixed.size }];
  if (!best) return [];
  const others = findOtherKinds(best, root).sort((a, b) => b.size - a.size);
  const inner = [...best.children.values()].find((child) => isFiledIn(tree, child, best));
  return [inner ?? best, ...others].map((group) => ({
    item: group === inner ? pathOf(group) : chooseItemPath(group, root),
    size: group.size,
    samples: group.samples,
    isMinor: group.size < LEAST_SHARE * root.size,
  }));
}

/** A sheet or a table keeps its own name, and any other kind of record is named after its element. */
export function nameKind(item: string): { name: string; label: string } {
  const steps = parseSteps(item);
  const table = steps.findLast(({ where }) => where?.field.startsWith('@'))?.where?.value;
  const element = steps.at(-1)?.name ?? '';
  return { name: table ?? element, label: table ?? makeCaption(meaningfulWords(element)) };
}

function findLargestList(tree: Tree, root: Group): Group | undefined {
  let best = findLargestRepeated(tree, root) ?? findOnlyRecord(root);
  if (!best || (best.size < LEAST_SHARE * root.size && (best.count < 5 || !countFields(best))))
    return undefined;
  for (let inner; (inner = findLargestRepeated(tree, best)) && isContainerOf(best, inner);) best = inner;
  return best;
}

/** Finds the rows inside a workbook's sheets, because the rows are the records and the sheets are not. */
function findRows(outer: Group): Group | undefined {
  const isRow = ({ repeats, size, children }: Group): boolean =>
    repeats &&
    size >= MOSTLY * outer.size &&
    [...children.values()].some((child) => child.repeats && /cell$/i.test(child.name));
  return groupsBelow(outer).find(isRow);
}

/** Finds the record inside a wrapper that occurs once, as in <shop><offers><offer> when the shop has one offer. */
function findRecordInWrapper(lone: Group): Group | undefined {
  const isRecord = (group: Group): boolean =>
    group.parent?.name === `${group.name}s` && countFields(group) > countFields(lone);
  return lone.count === 1 ? groupsBelow(lone).find(isRecord) : undefined;
}

/** If the group is a cell or a name/value pair, the record is the nearest ancestor that repeats. */
function findEnclosingRecord(tree: Tree, group: Group): Group {
  let outer = group.parent;
  while (outer && !outer.repeats) outer = outer.parent;
  if (!outer) return group;
  const isPair = countFields(group) <= 3 && (isNamedValue(tree, group) || isNameAndValue(tree, group));
  return isPair || /^(.*cell|col|td)$/i.test(group.name) ? outer : group;
}

/** Whether the group is a pair such as <spec><name>Weight</name><value>5</value></spec>, whose names recur. */
function isNameAndValue(tree: Tree, { children, samples }: Group): boolean {
  const names = new Set(samples.map((element) => tree.textOf(tree.childrenOf(element)[0] ?? element)));
  return (
    [...children.values()].slice(1).some(({ name }) => /val(ue)?$/i.test(name)) &&
    names.size < 0.7 * samples.length
  );
}

function findOtherKinds(best: Group, holder: Group): Group[] {
  return [...holder.children.values()].flatMap((group) => {
    if (group.name === best.name || SETTINGS.test(group.name)) return [];
    const isKind = group.repeats
      ? group.children.size > 0 || group.attributes.size > 1
      : holder === best.parent && areAlike(group, best);
    if (isKind && !isWithin(best, group)) return group;
    return group.repeats && !isWithin(best, group) ? [] : findOtherKinds(best, group);
  });
}

/** Whether two groups share at least half of their fields, or at least MANY_FIELDS. */
function areAlike(one: Group, other: Group): boolean {
  const shared =
    [...one.children.keys()].filter((name) => other.children.has(name)).length +
    [...one.attributes].filter((name) => other.attributes.has(name)).length;
  return shared > 1 && shared >= Math.min(MANY_FIELDS, Math.max(countFields(one), countFields(other)) / 2);
}

/** Whether each record has its own element name, as in <fruit><apple>…</apple><pear>…</pear>…</fruit>. */
function holdsMixedRecords(holder: Group, root: Group, best?: Group): boolean {
  const kinds = [...holder.children.values()];
  const [first] = kinds;
  if (!first || kinds.length < 3 || holder.count > 1 || holder.size < LEAST_SHARE * root.size) return false;
  const records = kinds.reduce((sum, kind) => sum + kind.count, 0);
  const isPart = best?.parent !== holder && countFields(first) > 2 * countFields(best ?? first);
  const isOneOfMany = best?.parent === holder && 4 * best.count < records;
  const isBetter = !best || (isWithin(best, holder) && (isPart || isOneOfMany));
  return isBetter && kinds.every((kind) => areAlike(kind, first));
}

/** Whether `outer` is a folder with the same element name as its entries, like <outline> in OPML. */
function isFiledIn(tree: Tree, inner: Group, outer: Group): boolean {
  return (
    inner.name === outer.name &&
    inner.count > outer.count &&
    inner.attributes.size > outer.attributes.size &&
    outer.children.size === 1 &&
    outer.samples.every((folder) => tree.childrenOf(folder).length > 0)
  );
}

function chooseItemPath(best: Group, root: Group): string {
  // Prefer a bare name, which finds records at any depth, unless it would also match unrelated elements.
  const namesakes = groupsBelow(root).filter((group) => group.name === best.name && !isWithin(group, best));
  const isPlain =
    best.parent === root ||
    namesakes.every((group) => group.parent !== root && countFields(group) * 2 >= countFields(best));
  const isInNamesake = namesakes.some((group) => isWithin(best, group) && group.count === 1);
  return isPlain && !isInNamesake ? best.name : pathOf(best);
}

/** Elements with fields outweigh bare values, such as a shop's category names. Paragraphs never count as a list. */
function findLargestRepeated(tree: Tree, outer: Group): Group | undefined {
  const weightOf = (group: Group): number =>
    group.size *
    (countFields(group) > 1 ? 1 : 0.3) *
    (DEFINITION.test(group.name) && !group.children.size ? 0.1 : 1);
  const isProse = ({ name }: Group): boolean =>
    /^(p|para|paragraph|br|li|section|sect\d?|div|chapter)$/i.test(name);
  return groupsBelow(outer)
    .filter((group) => group.repeats && !isProse(group) && (!outer.parent || !isNamedValue(tree, group)))
    .sort((a, b) => weightOf(b) - weightOf(a))[0];
}

/** Finds the record of a list that has only one, as in <wines><wine>…</wine></wines>. */
function findOnlyRecord(root: Group): Group | undefined {
  const [only, second] = root.children.values();
  const isCollection = /s$|list|catalog|shop|library|collection/i.test(root.name);
  return only && !second && countFields(only) > 1 && isCollection ? only : undefined;
}

/** Whether `outer` only groups the `inner` records and has little content of its own, as in <category name="Red">. */
function isContainerOf(outer: Group, inner: Group): boolean {
  return (
    inner.name !== outer.name &&
    !PART.test(inner.name) &&
    inner.size >= MOSTLY * outer.size &&
    countFields(inner) > 1 &&
    countFields(inner) >= countFields(outer) &&
    countFields(outer) <= 4
  );
}

/** Whether the group is a pair such as <field name="price">, where a few names recur in every record. */
function isNamedValue(tree: Tree, { samples }: Group): boolean {
  if (samples.every((element) => hasKeyAttribute(parsePair(tree, element)))) return true;
  const isNotType = (attribute: number): boolean => tree.nameOf(attribute).local !== 'type';
  const names = samples.flatMap(
    (element) => findAttributes(tree, element, NAMING_ATTRIBUTE).find(isNotType) ?? [],
  );
  return (
    2 * names.length > samples.length &&
    new Set(names.map((node) => tree.valueOf(node))).size < 0.7 * names.length
  );
}
