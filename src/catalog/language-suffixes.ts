// Finds translated fields whose names end in a language code, such as name_en and name_de, and merges them.
import { nameOf } from '../engine/xml/names.js';
import { ATTRIBUTE, ELEMENT, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { TreeBuilder } from '../engine/xml/tree-builder.js';
import { findAttributes, hasOwnText, isProse, splitWords, tidy } from './fields.js';
import { groupBy } from './group-by.js';
import { primarySubtag } from './values/language-tags.js';
import { parsePair, VALUE_ATTRIBUTE } from './values/spellings.js';

/** A field's name, split into a stem and a language. The language is empty for `name` beside `name_de`. */
interface Suffixed {
  stem: string;
  language: string;
}

/** The translated fields of a catalog, by the names that the file gives them. */
export type Suffixes = Map<string, Suffixed>;

/** An element, an attribute, or a name/value pair. `named` is the node that holds a pair's name. */
interface Field {
  name: string;
  node: number;
  value: number;
  named?: number;
}

const REGIONAL_SUFFIX = /^(.*[^-_:.])[-_:.]([a-z]{2}[-_](?:[a-z]{2}|[a-z]{4}))$/i;
const SUFFIX = /^(.*[^-_:.])[-_:.]([a-z]{2})$/i;
const CAMEL_SUFFIX = /^(.*\p{Ll})([A-Z][A-Za-z])$/u;
/** Suffixes that are usually words and not language codes: `order_no` beside `order` is not Norwegian. */
const COMMON_WORD = /^(id|no|nr|to|is|as|or)$/;
const MAY_NAME_PAIR = /(name|key|label|property|itemprop|^k)$/i;
const SEPARATORS = new Set<number | undefined>(Buffer.from('-_:.'));
const MOST_SAMPLES = 50;
const XML_LANG = nameOf('xml:lang', 'http://www.w3.org/XML/1998/namespace');

/** Returns every possible split, since name_pt_br may be `name` in pt-BR or `name_pt` in Breton (br). */
function splitSuffix(name: string): Suffixed[] {
  const matches = [REGIONAL_SUFFIX.exec(name), SUFFIX.exec(name) ?? CAMEL_SUFFIX.exec(name)];
  return matches.flatMap((match) =>
    match ? { stem: match[1] ?? '', language: (match[2] ?? '').toLowerCase().replace('_', '-') } : [],
  );
}

/**
 * Finds the fields that have words in several of a site's `languages`. A field that the site's rule names, and so is in
 * `stated`, is left as it is, together with its translations.
 */
export function findSuffixes(job: { tree: TreeData; languages: string[]; stated: string[] }): Suffixes {
  const siteLanguages = new Set(job.languages.map(primarySubtag));
  const isSiteLanguage = ({ language }: Suffixed): boolean => siteLanguages.has(primarySubtag(language));
  const stated = job.stated.map((field) => ` ${splitWords(field).join(' ')} `);
  const isStated = ([name, { language }]: [string, Suffixed]): boolean =>
    language
      ? stated.some((words) => words.includes(` ${splitWords(name).join(' ')} `))
      : job.stated.some((field) => field.endsWith(`@${name}`));
  return new Map(
    groupTranslatedNames(new Tree(job.tree), isSiteLanguage)
      .filter((family) => !family.some(isStated))
      .flat(),
  );
}

/** The names of the fields that translate `stem`, into any language. */
export function findTranslatedNames(tree: Tree, stem: string): string[] {
  const isWanted = (one: Suffixed): boolean =>
    one.stem.toLowerCase() === stem.toLowerCase() &&
    new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(primarySubtag(one.language)) !==
      undefined;
  return groupTranslatedNames(tree, isWanted)
    .flat()
    .flatMap(([name, { language }]) => (language ? name : []));
}

/** Groups the names of the fields that translate each other. */
function groupTranslatedNames(tree: Tree, isWanted: (parts: Suffixed) => boolean): [string, Suffixed][][] {
  const suffixed = new Map<string, Suffixed>();
  for (const name of [...tree.names.map(({ local }) => local), ...listPairNames(tree)]) {
    const parts = splitSuffix(name).find(isWanted);
    if (parts) suffixed.set(name, parts);
  }
  if (!suffixed.size) return [];
  for (const { stem } of [...suffixed.values()])
    if (!suffixed.has(stem)) suffixed.set(stem, { stem, language: '' });

  const samples = new Map<string, string[]>();
  const stemsInUse = new Set<string>();
  const read = createFieldReader(tree, suffixed);
  const unsampled = new Set([...suffixed].flatMap(([name, { language }]) => (language ? name : [])));
  for (let parent = tree.root(); parent < tree.size && unsampled.size; parent += 1) {
    if (tree.kindOf(parent) !== ELEMENT || tree.endOf(parent) < parent + 3) continue;
    for (const [stem, fields] of groupBy(read(parent), ({ name }) => suffixed.get(name)?.stem ?? '')) {
      const languages = new Set(fields.map(({ name }) => suffixed.get(name)?.language ?? ''));
      if (languages.size < 2) continue;
      if ([...languages].some((language) => language && !COMMON_WORD.test(language))) stemsInUse.add(stem);
      for (const { name, value } of fields) {
        const texts = samples.get(name) ?? [];
        const text = texts.length < MOST_SAMPLES && tidy(tree.textOf(value));
        if (text) samples.set(name, [...texts, text]);
        if (texts.length === MOST_SAMPLES && stemsInUse.has(stem)) unsampled.delete(name);
      }
    }
  }
  const hasWords = (name: string): boolean => {
    const texts = samples.get(name) ?? [];
    return 2 * texts.filter(isWords).length >= texts.length;
  };
  const candidates = [...suffixed].filter(([name, { stem }]) => stemsInUse.has(stem) && hasWords(name));
  return [...groupBy(candidates, ([, { stem }]) => stem).values()].filter(
    (family) => family.filter(([name]) => samples.has(name)).length > 1,
  );
}

/** Copies a catalog with <name_de> and name_de="…" written as <name xml:lang="de">, and pairs changed likewise. */
export function replaceSuffixes(job: { tree: TreeData; suffixes: Suffixes }): TreeData {
  const tree = new Tree(job.tree);
  const read = createFieldReader(tree, job.suffixes);
  const builder = new TreeBuilder(2 * tree.size, tree.text.length);
  const pending = new Map<number, Field>();
  const newTexts = new Map<number, string>();
  const stemOf = ({ name }: Field): string => job.suffixes.get(name)?.stem ?? name;
  const tag = ({ name }: Field): void => {
    const language = job.suffixes.get(name)?.language;
    if (language) builder.leaf(ATTRIBUTE, builder.numberOf(XML_LANG)).writeText(language);
  };
  const openStem = (field: Field): void => {
    const { prefix, uri } = tree.nameOf(field.node);
    builder.open(builder.numberOf(nameOf(prefix ? `${prefix}:${stemOf(field)}` : stemOf(field), uri)));
  };
  /** Copies an element's start tag, and returns the node after it. */
  const copyStart = (element: number): number => {
    const own = pending.get(element);
    pending.delete(element);
    if (own && own.named === undefined) openStem(own);
    else builder.copyNode(tree, element);
    if (own?.named !== undefined) newTexts.set(own.named, stemOf(own));
    for (const field of read(element)) pending.set(field.node, field);
    const moved: Field[] = [];
    let node = element + 1;
    for (; node < tree.endOf(element) && tree.kindOf(node) % 2 === 0; node += 1) {
      const [field, text] = [pending.get(node), newTexts.get(node)];
      pending.delete(node);
      if (field) moved.push(field);
      else if (text === undefined) builder.copyNode(tree, node);
      else builder.leaf(ATTRIBUTE, builder.numberOf(tree.nameOf(node))).writeText(text);
    }
    if (own && !findAttributes(tree, element, /^lang$/).length) tag(own);
    for (const field of moved) {
      openStem(field);
      tag(field);
      builder.leaf(TEXT).writeText(tree.valueOf(field.node));
      builder.close();
    }
    const text = newTexts.get(element);
    if (text !== undefined) builder.leaf(TEXT).writeText(text);
    return text === undefined ? node : tree.endOf(element);
  };
  const ends: number[] = [];
  for (let node = 1; node < tree.size;) {
    if (tree.kindOf(node) === ELEMENT) {
      ends.push(tree.endOf(node));
      node = copyStart(node);
    } else builder.copyNode(tree, node++);
    for (; ends.at(-1) === node; ends.pop()) builder.close();
  }
  return { ...builder.finish(true), dtd: tree.data.dtd };
}

/** Whether a text could be translated, unlike a number, a code or a boolean. */
function isWords(text: string): boolean {
  if (/^(true|false|yes|no|[yn])$/i.test(text)) return false;
  return /\d/.test(text) ? /\p{Lo}|(^|\s)\p{L}\p{Ll}{2,}[,.:]?(\s|$)/u.test(text) : /\p{L}/u.test(text);
}

/** The names of pairs that may have a suffix. Tests bytes before decoding, since most `name` nodes are just titles. */
function listPairNames(tree: Tree): Set<string> {
  const mayName = tree.names.map(({ local }) => MAY_NAME_PAIR.test(local));
  const isCapital = (byte = 0): boolean => byte >= 0x41 && byte <= 0x5a;
  const names = new Set<string>();
  for (let node = 1; node < tree.size; node += 1) {
    if (!mayName[tree.nameNumberOf(node)] || tree.kindOf(node) > ATTRIBUTE) continue;
    const end = tree.startOf(tree.endOf(node));
    // A suffix has two letters after a separator, or starts with a capital. A region may have four.
    if (
      !SEPARATORS.has(tree.text[end - 3]) &&
      !SEPARATORS.has(tree.text[end - 5]) &&
      !isCapital(tree.text[end - 2])
    )
      continue;
    const name = tree.textOf(node);
    if (!names.has(name) && splitSuffix(name).length && parsePair(tree, tree.parentOf(node))?.named === node)
      names.add(name);
  }
  return names;
}

/** Returns a function that lists an element's fields that have one of the names and hold text. */
function createFieldReader(tree: Tree, names: Suffixes): (parent: number) => Field[] {
  const isWanted = tree.names.map(({ local }) => names.has(local));
  // Looking for pairs is slow, and needless if every suffix belongs to an element or an attribute.
  const locals = new Set(tree.names.map(({ local }) => local));
  const hasPairs = [...names].some(([name, { language }]) => language && !locals.has(name));
  const readPair = (node: number): Field[] => {
    const pair = tree.endOf(node) > node + 2 ? parsePair(tree, node) : undefined;
    const name = pair ? tree.textOf(pair.named) : '';
    if (!pair || !names.has(name)) return [];
    const [value = node] = findAttributes(tree, node, VALUE_ATTRIBUTE).concat(
      tree.childrenOf(node, ELEMENT, (child) => tree.nameOf(child).local === pair.value),
    );
    return [{ name, node, value, named: pair.named }];
  };
  const isText = (node: number): boolean =>
    tree.kindOf(node) === ATTRIBUTE
      ? !hasOwnText(tree, tree.parentOf(node))
      : !tree.childrenOf(node).length || isProse(tree, node);
  return (parent) => {
    const fields: Field[] = [];
    for (let node = parent + 1; node < tree.endOf(parent); node = tree.endOf(node)) {
      const kind = tree.kindOf(node);
      if (kind > ATTRIBUTE) continue;
      if (isWanted[tree.nameNumberOf(node)] && isText(node) && !(hasPairs && parsePair(tree, parent)))
        fields.push({ name: tree.nameOf(node).local, node, value: node });
      else if (kind === ELEMENT && hasPairs) fields.push(...readPair(node));
    }
    return fields;
  };
}
