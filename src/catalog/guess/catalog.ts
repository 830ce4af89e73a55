import { Tree, type TreeData } from '../../engine/xml/tree.js';
import { finderOf, quoted, stepsOf } from '../fields.js';
import type { ItemRule } from '../item-index.js';
import { findItems } from '../items.js';
import { POSITION } from '../keys.js';
import type { Reading } from '../reading.js';
import { Records } from '../records.js';
import { sheetOf } from '../sheets.js';
import { declaredLanguage } from '../translations.js';
import { captionOf, meaningfulWords } from '../words.js';
import { describe, type Described } from './described.js';
import { headingOf } from './heading.js';
import { candidatesIn, type Candidate } from './items.js';
import { isTelling } from './roles.js';
import { readingBy, substanceOf, understand, type Circumstances, type Understood } from './rule.js';

/** What the built-in view makes of a document. */
export interface Guess {
  /** The document's own title. */
  heading?: string;
  /** The language that it declares. */
  language?: string;
  /** Given if it is shown as a feed or a sitemap: its vocabulary, for the fields that those layouts read. */
  format?: Omit<Described, 'fields'>;
  /** The first is shown unless a URL names another. Its rule has no `item` if the document is no list. */
  kinds: [Kind, ...Kind[]];
}

/** A kind of record. */
export interface Kind extends Pick<Understood, 'sortable' | 'filterable' | 'changesAt'> {
  /** In a URL. */
  name: string;
  label: string;
  count: number;
  /** What its pages show and offer. */
  rule: ItemRule;
  reading: Reading;
  /** The items come in the reverse order of this field, unless a URL sorts them. */
  order?: string;
}

const MOST_KINDS = 12;
/** A share of the bulkiest kind's size, so that a few long notes on a list do not take the list's place. */
const LEAST_SHARE = 0.1;
const MOST_LOOKED_AT = 20;

/** What a rule leaves out: from the document's vocabulary if that is known, and else by guessing. */
export function guessCatalog(data: TreeData, given: ItemRule, circumstances: Circumstances): Guess {
  const tree = new Tree(data);
  let guessed: Candidate[] | undefined;
  const candidates = (): Candidate[] =>
    (guessed ??= given.item === undefined ? candidatesFor(tree) : [{ item: given.item, size: 0 }]);
  const described = describe(tree, circumstances.vocabularies ?? [], () => candidates()[0]?.item);
  const known = described && byVocabulary(tree, described, given, circumstances);
  return {
    ...(known ?? byGuessing(tree, candidates(), given, circumstances, described)),
    language: declaredLanguage(tree),
  };
}

/** The heading of `guessCatalog`. Its fields are studied only if the heading depends on which list is the main one. */
export function guessHeading(
  data: TreeData,
  given: ItemRule,
  circumstances: Circumstances,
): string | undefined {
  const tree = new Tree(data);
  const items = given.item === undefined ? candidatesFor(tree).map(({ item }) => item) : [given.item];
  const heading = headingOf(tree, []);
  const isCertain =
    !describe(tree, circumstances.vocabularies ?? [], () => items[0]) &&
    items.every((item) => headingOf(tree, findItems(tree, item).nodes) === heading);
  return isCertain ? heading : guessCatalog(data, given, circumstances).heading;
}

/** Nothing, if the rule names other items, or if the vocabulary leaves them to be guessed. */
function byVocabulary(
  tree: Tree,
  described: Described,
  given: ItemRule,
  circumstances: Circumstances,
): Guess | undefined {
  const isDescribed = (item: string): boolean =>
    described.item.some((one) => nameOfItem(one) === nameOfItem(item));
  const [first, ...others] = given.item === undefined ? described.item : [given.item].filter(isDescribed);
  if (first === undefined || described.spreadsheetEpoch) return undefined;
  const read = (item: string, vocabulary?: Described, rule: ItemRule = {}): Understood =>
    understand(tree, { ...rule, item }, circumstances, vocabulary);
  let main = read(first, described, given);
  const [named] = described.heading ? recordsFor(tree, main).textsOf(described.heading, tree.root()) : [];
  const heading = named ?? headingOf(tree, main.items);
  if (described.layout && suitsLayout(tree, described, main, given)) {
    const { item, key, title, sort } = main.rule;
    const shown =
      described.layout === 'feed' ? { title, text: described.text, image: described.image } : { title, sort };
    return {
      heading,
      format: { ...described, fields: undefined } as Described,
      kinds: [{ ...kindOf(main), order: main.order, rule: { item, key, ...shown, ...given } }],
    };
  }
  if (described.layout)
    main = read(first, { ...described, layout: undefined, sort: undefined, order: undefined }, given);
  return { heading, kinds: distinct([main, ...others.map((item) => read(item, described))].map(kindOf)) };
}

function byGuessing(
  tree: Tree,
  candidates: Candidate[],
  given: ItemRule,
  circumstances: Circumstances,
  described?: Described,
): Guess {
  const vocabulary = described?.spreadsheetEpoch ? described : undefined;
  const all = candidates.map(({ item, ...bulk }) => ({
    ...bulk,
    ...understand(tree, { ...(candidates.length === 1 && given), item }, circumstances, vocabulary),
  }));
  const [bulkiest] = all;
  // The pictures of a lone record are no catalog.
  if (!bulkiest || all.every(({ isMinor, columns }) => isMinor && !columns.some(isTelling)))
    return {
      heading: headingOf(tree, []),
      kinds: [
        {
          name: '',
          label: '',
          count: 0,
          rule: { key: POSITION, ...given },
          reading: readingBy(),
          sortable: given.sort ?? [],
          filterable: given.filter ?? [],
        },
      ],
    };

  const best =
    all.find((other) => other.size >= LEAST_SHARE * bulkiest.size && isLookupFor(bulkiest, other)) ??
    bulkiest;
  const main =
    all.length > 1 && Object.keys(given).length
      ? understand(tree, { ...given, item: best.rule.item ?? '' }, circumstances, vocabulary)
      : best;
  const others = all.filter((other) => other !== best && other.isTitled);
  const [heading, kinds] = [headingOf(tree, main.items), distinct([main, ...others].map(kindOf))];
  // One sheet's name is no heading for the others.
  return { heading: kinds.length > 1 && heading === kinds[0].name ? undefined : heading, kinds };
}

function distinct(kinds: Kind[]): Guess['kinds'] {
  const names = new Set<string>();
  return kinds.filter(({ name }) => names.size < names.add(name).size) as Guess['kinds'];
}

function nameOfItem(item: string): string {
  return stepsOf(item).at(-1)?.name ?? '';
}

function recordsFor(tree: Tree, { reading }: Understood): Records {
  return new Records(tree, { id: '', naming: { spellings: [] }, paths: new Map(), reading });
}

function candidatesFor(tree: Tree): Candidate[] {
  const [first, ...others] = candidatesIn(tree);
  return first ? [...sheetsOf(tree, first), ...others].slice(0, MOST_KINDS) : [];
}

/** Each sheet of a workbook has columns of its own. The longest comes first. */
function sheetsOf(tree: Tree, candidate: Candidate): Candidate[] {
  if (!sheetOf(tree, candidate.samples ?? [])?.headers.length) return [candidate];
  const rows = findItems(tree, candidate.item).nodes;
  const parents = new Set(rows.map((row) => tree.parentOf(row)));
  const findName = finderOf(tree, '@*');
  const stepTo = (node: number): string => {
    const name = findName(node).find((attribute) => /^name$/i.test(tree.nameOf(attribute).local));
    const narrowing = name === undefined ? '' : `[@${tree.nameOf(name).local}=${quoted(tree.valueOf(name))}]`;
    return tree.nameOf(node).local + narrowing;
  };
  const pathTo = (node: number): string =>
    node === tree.root() ? '' : `${pathTo(tree.parentOf(node))}${stepTo(node)}/`;
  const sheets = Array.from(parents, (parent) => ({
    item: pathTo(parent) + tree.nameOf(rows[0] ?? 0).local,
    size: tree.endOf(parent) - parent,
  }));
  const areApart = new Set(sheets.map(({ item }) => item)).size === sheets.length;
  return sheets.length > 1 && areApart ? sheets.sort((a, b) => b.size - a.size) : [candidate];
}

/** Whether one list is only there for the other to refer to, as people are for the films that name them. */
function isLookupFor(list: Understood, other: Understood): boolean {
  const isPriced = list.columns.some(({ role }) => role === 'price');
  const isPoorer = substanceOf(other) >= Math.max(2, 3 * substanceOf(list));
  const hasNames = other.columns.some(
    ({ field, meanings }) =>
      field === other.rule.title && (meanings.includes('title') || meanings.includes('name')),
  );
  return hasNames && !isPriced && (isPoorer || (!list.isTitled && substanceOf(other) >= substanceOf(list)));
}

/** A feed of goods is a catalog. So is one whose entries have fields of their own, or whose rule treats it as one. */
function suitsLayout(tree: Tree, described: Described, main: Understood, given: ItemRule): boolean {
  if (given.facts || given.filter || given.price) return false;
  if (described.layout === 'sitemap')
    return (given.title ?? main.rule.title) === described.title?.[0] && !given.image && !given.text;
  if (given.sort || main.rule.price) return false;
  const records = recordsFor(tree, main);
  const samples = main.items.slice(0, MOST_LOOKED_AT);
  const usual = described.usual?.map(nameOfItem) ?? [];
  const hasOwnFields = (entry: number): boolean => {
    const isOwn = (child: number): boolean =>
      tree.nameOf(child).uri === tree.nameOf(entry).uri && !usual.includes(tree.nameOf(child).local);
    const own = new Set(
      tree
        .childrenOf(entry)
        .filter(isOwn)
        .map((child) => tree.nameNumberOf(child)),
    );
    const isPost = [...(described.title ?? []), described.text].some(
      (field) => records.find(field, entry).length,
    );
    return own.size > (isPost ? 2 : 0);
  };
  return 2 * samples.filter(hasOwnFields).length <= samples.length;
}

function kindOf({ count, rule, reading, sortable, filterable, changesAt }: Understood): Kind {
  const steps = stepsOf(rule.item ?? '');
  const sheet = steps.findLast(({ where }) => where?.field.startsWith('@'))?.where?.value;
  const element = steps.at(-1)?.name ?? '';
  const label = sheet ?? captionOf(meaningfulWords(element));
  return { name: sheet ?? element, label, count, rule, reading, sortable, filterable, changesAt };
}
