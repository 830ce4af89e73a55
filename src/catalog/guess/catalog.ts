import { Tree, type TreeData } from '../../engine/xml/tree.js';
import { enclosuresOf, formatOf, type Format } from '../feeds.js';
import { finderOf, quoted, readerOf, stepsOf } from '../fields.js';
import { POSITION, type ItemRule } from '../item-index.js';
import { findItems } from '../items.js';
import { sheetOf } from '../sheets.js';
import { captionOf, meaningfulWords } from '../words.js';
import type { Addresses, Circumstances } from './addresses.js';
import { headingOf } from './heading.js';
import { candidatesIn, type Candidate } from './items.js';
import { isTelling } from './roles.js';
import { recordsOf, substanceOf, type Records } from './rule.js';
import { declaredLanguage } from '../translations.js';

/** What the built-in view makes of a document. */
export interface Guess {
  /** The document's own title. */
  heading?: string;
  /** The language that it declares. */
  language?: string;
  /** Given if it is shown as one of the formats that the view knows. */
  format?: Format['name'];
  /** The first is shown unless a URL names another. Its rule has no `item` if the document is no list. */
  kinds: [Kind, ...Kind[]];
}

/** A kind of record. */
export interface Kind {
  /** In a URL. */
  name: string;
  label: string;
  count: number;
  /** What its pages show and offer. */
  rule: ItemRule;
  /** What a URL may ask for. */
  answered?: Addresses;
}

const MOST_KINDS = 12;
/** Of the bulkiest kind's size: a few long notes on a list do not take its place. */
const LEAST_SHARE = 0.1;

/** What a rule leaves out, guessed from the document. */
export function guessCatalog(data: TreeData, given: ItemRule, circumstances: Circumstances): Guess {
  const tree = new Tree(data);
  return { ...guessIn(tree, given, circumstances), language: declaredLanguage(tree) };
}

function guessIn(tree: Tree, given: ItemRule, circumstances: Circumstances): Guess {
  const format = formatOf(tree);
  const candidates: Candidate[] =
    given.item === undefined ? candidatesFor(tree, format) : [{ item: given.item, size: 0 }];
  const all = candidates.map(({ item, ...bulk }) => ({
    ...bulk,
    ...recordsOf(tree, { ...(candidates.length === 1 && given), item }, circumstances),
  }));
  const [bulkiest] = all;
  // The pictures of a lone record are no catalog.
  if (!bulkiest || all.every(({ isMinor, columns }) => isMinor && !columns.some(isTelling)))
    return {
      heading: headingOf(tree, []),
      kinds: [{ name: '', label: '', count: 0, rule: { key: POSITION, ...given } }],
    };

  const best =
    all.find((other) => other.size >= LEAST_SHARE * bulkiest.size && isLookupFor(bulkiest, other)) ??
    bulkiest;
  const main =
    all.length > 1 && Object.keys(given).length
      ? recordsOf(tree, { ...given, item: best.rule.item ?? '' }, circumstances)
      : best;
  const heading = headingOf(tree, main.items);
  const kind = kindOf(main);
  if (format && isPlainly(tree, format, main, given)) {
    const { item, key, title } = kind.rule;
    const rule = { item, key, title: format.name === 'feed' ? title : 'loc', ...given };
    return { heading, format: format.name, kinds: [{ ...kind, rule }] };
  }
  const names = new Set([kind.name]);
  const others = all.filter((other) => other !== best && other.isTitled).map(kindOf);
  return { heading, kinds: [kind, ...others.filter(({ name }) => names.size < names.add(name).size)] };
}

function candidatesFor(tree: Tree, format?: Format): Candidate[] {
  if (format) return [{ item: format.item, size: 0 }];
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

/** As a list of people is for the films that name them. */
function isLookupFor(list: Records, other: Records): boolean {
  const isPriced = list.columns.some(({ role }) => role === 'price');
  const isPoorer = substanceOf(other) >= Math.max(2, 3 * substanceOf(list));
  const hasNames = other.columns.some(
    ({ field, meanings }) =>
      field === other.rule.title && (meanings.includes('title') || meanings.includes('name')),
  );
  return hasNames && !isPriced && (isPoorer || (!list.isTitled && substanceOf(other) >= substanceOf(list)));
}

/** A feed of goods, or of books to download, is a catalog. So is one whose rule treats it as one. */
function isPlainly(tree: Tree, format: Format, { items, columns, rule }: Records, given: ItemRule): boolean {
  const isEntries = stepsOf(rule.item ?? '').at(-1)?.name === format.item;
  if (!isEntries || given.facts || given.sort || given.filter) return false;
  if (format.name === 'sitemap')
    return (given.title ?? 'loc') === 'loc' && (given.image ?? given.text) === undefined;
  const isPriced = columns.some(({ role, presence }) => role === 'price' && presence > 0.2);
  const readTypes = readerOf(tree, 'link/@type');
  const offersFile = (entry: number): boolean =>
    !enclosuresOf(tree, entry).length &&
    readTypes(entry).some((type) => /^application\/(?!.*(xml|json))/.test(type));
  return !isPriced && 2 * items.slice(0, 10).filter(offersFile).length <= Math.min(items.length, 10);
}

function kindOf({ items, rule, answered }: Records): Kind {
  const steps = stepsOf(rule.item ?? '');
  const sheet = steps.findLast(({ where }) => where)?.where?.value;
  const element = steps.at(-1)?.name ?? '';
  const label = sheet ?? captionOf(meaningfulWords(element));
  return { name: sheet ?? element, label, count: items.length, rule, answered };
}
