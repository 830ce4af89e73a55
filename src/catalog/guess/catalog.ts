import { ELEMENT, Tree, type TreeData } from '../../engine/xml/tree.js';
import { parseSteps } from '../fields.js';
import type { ItemRule } from '../index/item-index.js';
import { findItems } from '../items.js';
import { POSITION } from '../index/keys.js';
import { detectSheet } from '../sheets.js';
import { findTextFormat, Markup } from '../text/format.js';
import { readDescription } from '../texts.js';
import type { TextFormat } from '../vocabulary.js';
import { findDeclaredLanguage } from '../translations.js';
import { createReading, matchVocabulary, type MatchedVocabulary } from './described.js';
import { findHeading } from './heading.js';
import { findCandidates, type Candidate } from './items.js';
import { findLookups } from './lookups.js';
import { isName, isInformative } from './roles.js';
import { chooseSchema, type GuessContext, type Schema } from './schema.js';
import { Statistics } from './statistics.js';
import { splitIntoTables } from './tables.js';
import { chooseTitle, isTitled } from './titles.js';

/** What the built-in view has inferred about a document. */
export interface Guess {
  heading?: string;
  language?: string;
  /** The document's vocabulary. Set only if the feed or sitemap layout is used, which reads its fields from here. */
  format?: MatchedVocabulary;
  /** Set if the document is shown as a text. */
  text?: TextFormat;
  /** The kinds of record. The first is the default, and its rule has no `item` if the document is not a list. */
  kinds: [Schema, ...Schema[]];
}

const MOST_KINDS = 12;
const MOST_TABLES = 50;
/** To become the main list, a list must be at least this share of the largest one's size. */
const LEAST_SHARE = 0.1;
const MAX_SAMPLES = 20;

/** Fills in what a rule leaves out: from the document's vocabulary if it has a known one, or else by guessing. */
export function guessCatalog(data: TreeData, given: ItemRule, circumstances: GuessContext): Guess {
  const tree = new Tree(data);
  const text = guessText(tree, given, circumstances);
  if (text) return { ...text, language: findDeclaredLanguage(tree) };
  let guessed: Candidate[] | undefined;
  const candidates = (): Candidate[] =>
    (guessed ??= given.item === undefined ? listCandidates(tree) : [{ item: given.item, size: 0 }]);
  const described = matchVocabulary(tree, circumstances.vocabularies ?? [], () => candidates()[0]?.item);
  const known = described && guessFromVocabulary(tree, described, given, circumstances);
  const tables = described?.tables && given.item === undefined ? listTables(tree, described) : undefined;
  return {
    ...(known ?? guessFromContent(tree, tables ?? candidates(), given, circumstances, described)),
    language: findDeclaredLanguage(tree),
  };
}

/** A faster `guessCatalog(…).heading`. It analyses fields only if the heading depends on which list is the main one. */
export function guessHeading(
  data: TreeData,
  given: ItemRule,
  circumstances: GuessContext,
): string | undefined {
  const tree = new Tree(data);
  const text = guessText(tree, given, circumstances);
  if (text) return text.heading;
  const items = given.item === undefined ? listCandidates(tree).map(({ item }) => item) : [given.item];
  const heading = findHeading(tree, []);
  const isCertain =
    !matchVocabulary(tree, circumstances.vocabularies ?? [], () => items[0]) &&
    items.every((item) => findHeading(tree, findItems(tree, item).nodes) === heading);
  return isCertain ? heading : guessCatalog(data, given, circumstances).heading;
}

/** Returns undefined if the document is no text, or if the rule asks for a list of something in it. */
function guessText(tree: Tree, given: ItemRule, { vocabularies = [] }: GuessContext): Guess | undefined {
  const text = given.item === undefined ? findTextFormat(tree, vocabularies) : undefined;
  return (
    text && { text, heading: readDescription(new Markup(tree, text)).title, kinds: [describeNonList(given)] }
  );
}

function describeNonList(given: ItemRule): Schema {
  const { sort: sortable = [], filter: filterable = [] } = given;
  const [rule, reading] = [{ key: POSITION, ...given }, createReading()];
  return { name: '', label: '', count: 0, rule, reading, sortable, filterable };
}

/** Returns undefined if the rule names other items than the vocabulary does, or the document is made of tables. */
function guessFromVocabulary(
  tree: Tree,
  described: MatchedVocabulary,
  given: ItemRule,
  circumstances: GuessContext,
): Guess | undefined {
  const isDescribed = (item: string): boolean =>
    described.item.some((one) => nameOfItem(one) === nameOfItem(item));
  const [first, ...others] = given.item === undefined ? described.item : [given.item].filter(isDescribed);
  if (first === undefined || holdsTables(described)) return undefined;
  const statistics = new Statistics(tree, first, described);
  const otherLists = others.map((item) => new Statistics(tree, item, described));
  resolveReferences(tree, [statistics, ...otherLists], described);
  const main = chooseSchema(statistics, given, circumstances);
  const { records, items } = statistics;
  const heading = records.textsOf(described.heading, tree.root())[0] ?? findHeading(tree, items);
  if (described.layout && suitsLayout(statistics, described, main.rule, given)) {
    const { item, key, title, sort } = main.rule;
    const shown =
      described.layout === 'feed' ? { title, text: described.text, image: described.image } : { title, sort };
    return { heading, format: described, kinds: [{ ...main, rule: { item, key, ...shown, ...given } }] };
  }
  const withoutLayout = { ...described, layout: undefined, sort: undefined };
  const asCatalog = described.layout
    ? chooseSchema(new Statistics(tree, first, withoutLayout), given, circumstances)
    : main;
  const otherKinds = otherLists.map((list) => chooseSchema(list, {}, circumstances));
  return { heading, kinds: dedupeKinds([asCatalog, ...otherKinds]) };
}

/** Whether a format only says where the rows are, and leaves the meaning of their columns to guessing. */
function holdsTables({ tables, spreadsheetEpoch }: MatchedVocabulary): boolean {
  return tables === true || spreadsheetEpoch !== undefined;
}

function resolveReferences(tree: Tree, lists: Statistics[], described?: MatchedVocabulary): void {
  // A vocabulary that limits the fields or sets a layout declares its references itself, so none are guessed.
  if (described?.onlyLabelled || described?.layout) return;
  const lookups = findLookups(tree, lists);
  for (const list of lists) list.resolveReferences(lookups);
}

function guessFromContent(
  tree: Tree,
  candidates: Candidate[],
  given: ItemRule,
  circumstances: GuessContext,
  described?: MatchedVocabulary,
): Guess {
  const vocabulary = described && holdsTables(described) ? described : undefined;
  const all = candidates.map((one) => ({ ...one, list: new Statistics(tree, one.item, vocabulary) }));
  const [bulkiest] = all;
  // A document with a single record is not a list just because it repeats something small, such as images.
  if (!bulkiest || all.every(({ isMinor, list }) => isMinor && !list.columns.some(isInformative)))
    return { heading: findHeading(tree, []), kinds: [describeNonList(given)] };
  const lists = all.map(({ list }) => list);
  resolveReferences(tree, lists);
  // The largest table of a database is often one that only links the others.
  const largest = (bulkiest.isTable && all.find(({ list }) => isTitled(list))) || bulkiest;
  const rivals = all.filter((one) => one !== largest && one.size >= LEAST_SHARE * largest.size);
  const { list: main } = rivals.find(({ list }) => isLookupFor(largest.list, list)) ?? largest;
  const others = all.filter(({ list, isTable }) => list !== main && (isTable ?? isTitled(list)));
  const kinds = dedupeKinds([
    chooseSchema(main, given, circumstances),
    ...others.map(({ list }) => chooseSchema(list, {}, circumstances)),
  ]);
  const heading = findHeading(tree, main.items);
  // The name of one sheet is not a suitable heading for a workbook with several.
  return { heading: kinds.length > 1 && heading === kinds[0].name ? undefined : heading, kinds };
}

function dedupeKinds(kinds: Schema[]): Guess['kinds'] {
  const names = new Set<string>();
  return kinds.filter(({ name }) => names.size < names.add(name).size) as Guess['kinds'];
}

function nameOfItem(item: string): string {
  return parseSteps(item).at(-1)?.name ?? '';
}

function listCandidates(tree: Tree): Candidate[] {
  const [first, ...others] = findCandidates(tree);
  if (!first) return [];
  const isWorkbook = detectSheet(tree, first.samples ?? [])?.headers.length;
  return [...(isWorkbook ? splitIntoTables(tree, first) : [first]), ...others].slice(0, MOST_KINDS);
}

function listTables(tree: Tree, { item }: MatchedVocabulary): Candidate[] {
  const tables = item.flatMap((rows) => splitIntoTables(tree, { item: rows, size: 0 }));
  return tables.slice(0, MOST_TABLES);
}

/** Whether `list` is only a lookup table for `other`, like a list of people beside the films that refer to them. */
function isLookupFor(list: Statistics, other: Statistics): boolean {
  if (list.columns.some(({ role }) => role === 'price')) return false;
  const [own, others] = [countFacts(list), countFacts(other)];
  if (others < Math.max(2, 3 * own) && (isTitled(list) || others < own)) return false;
  const title = chooseTitle(other, {}).fields.join(' ');
  return other.columns.some((column) => column.field === title && isName(column));
}

/** Counts the informative fields that most records have, not including the name. */
function countFacts({ columns }: Statistics): number {
  return columns.filter((column) => column.presence > 0.5 && isInformative(column) && !isName(column)).length;
}

/** Whether to use the feed or sitemap layout. Prices, custom fields or catalog options in the rule make it a catalog. */
function suitsLayout(
  { tree, items, records }: Statistics,
  described: MatchedVocabulary,
  rule: ItemRule,
  given: ItemRule,
): boolean {
  if (given.facts || given.filter || given.price) return false;
  if (described.layout === 'sitemap')
    return (given.title ?? rule.title) === described.title?.[0] && !given.image && !given.text;
  if (given.sort || rule.price) return false;
  const samples = items.slice(0, MAX_SAMPLES);
  const usual = described.usual?.map(nameOfItem) ?? [];
  const hasOwnFields = (entry: number): boolean => {
    const isOwn = (child: number): boolean =>
      tree.nameOf(child).uri === tree.nameOf(entry).uri && !usual.includes(tree.nameOf(child).local);
    const own = new Set(tree.childrenOf(entry, ELEMENT, isOwn).map((child) => tree.nameNumberOf(child)));
    const isPost = [...(described.title ?? []), described.text].some(
      (field) => records.find(field, entry).length,
    );
    return own.size > (isPost ? 2 : 0);
  };
  return 2 * samples.filter(hasOwnFields).length <= samples.length;
}
