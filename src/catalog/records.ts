// Reads an item's values as a visitor sees them. Pages, search, sorting, filters and formats all go through here.
import { LRUCache } from 'lru-cache';
import { ATTRIBUTE, ELEMENT, TEXT, type Tree } from '../engine/xml/tree.js';
import {
  splitAlternatives,
  parseFields,
  createFinder,
  createNameTest,
  parseSteps,
  createStepTest,
  tidy,
} from './fields.js';
import { findItems } from './items.js';
import { createNamingTest, type Naming } from './pairs.js';
import { hasMarkup, toPlainLine, toHtml, parseProse, shortened, type Prose } from './values/prose.js';
import type { Meaning, Reading } from './reading.js';
import { canonicalTag } from './values/language-tags.js';
import { matchesWhole } from './values/patterns.js';
import { captionOfField } from './words.js';

/** The settings needed to read the items of one list. `ItemIndex` extends it. */
export interface Legend {
  /** Identifies the list in cache keys. */
  id: string;
  /** Filled in only for the built-in view, or if the rule names a pair or a sheet's column. */
  naming: Naming;
  /** For each field of the rule that names a name/value pair, the path to its value. */
  paths: Map<string, string>;
  /** Set only for the built-in view. Without it, values are read as they were written. */
  reading?: Reading;
  /** The owner's own label for each field. */
  labels?: Map<string, string>;
}

/** A non-blank node of a field. */
export interface Found {
  node: number;
  meaning?: Meaning;
}

type Reference = NonNullable<Meaning['refers']>;

const LONGEST_FALLBACK_TITLE = 60;
const FLOAT_NOISE = /^-?\d+\.\d*(0{6}|9{6})\d{0,3}(E[-+]?\d+)?$/i;

/** Caches the key-to-name maps for `Meaning.refers`, because building one scans the whole document. */
const references = new LRUCache<string, Map<string, string>>({
  maxSize: 500_000,
  sizeCalculation: ({ size }) => size + 1,
});

export function findMeaning({ reading }: Legend, field: string): Meaning | undefined {
  return reading?.meanings.get(splitAlternatives(field)[0] ?? '');
}

export function getCaption(legend: Legend, field: string): string {
  const { label, caption } = findMeaning(legend, field) ?? {};
  return legend.labels?.get(field) ?? label ?? caption ?? captionOfField(field);
}

export class Records {
  readonly isIgnored: (node: number) => boolean;
  private readonly finders = new Map<string, (node: number) => number[]>();
  private readonly readers = new Map<string, (item: number) => Found[]>();
  private readonly fieldLists = new Map<string, string[]>();
  private readonly names = new Map<Reference, Map<string, string>>();
  private readonly trim?: RegExp;

  constructor(
    readonly tree: Tree,
    readonly legend: Legend,
  ) {
    const { ignored = [], trim } = legend.reading ?? {};
    const tests = ignored.flatMap(parseSteps).map((step) => {
      const [passes, kind] = [createStepTest(tree, step), step.isAttribute ? ATTRIBUTE : ELEMENT];
      return (node: number): boolean => tree.kindOf(node) === kind && passes(node);
    });
    this.isIgnored = tests.length ? (node) => tests.some((test) => test(node)) : () => false;
    this.trim = trim ? new RegExp(trim, 'gu') : undefined;
  }

  /** A field's nodes, including blank ones. Finders are cached, because making one scans every name in the document. */
  nodesOf(field: string, from: number): number[] {
    return this.getFinder(field)(from);
  }

  private getFinder(field: string): (node: number) => number[] {
    let find = this.finders.get(field);
    if (!find)
      this.finders.set(field, (find = createFinder(this.tree, this.legend.paths.get(field) ?? field)));
    return find;
  }

  /** A field's non-blank nodes. An empty field, as in text="", matches nothing. */
  find(field: string | undefined, item: number): Found[] {
    if (!field) return [];
    let read = this.readers.get(field);
    if (!read) this.readers.set(field, (read = this.readerOf(field)));
    return read(item);
  }

  textsOf(field: string | undefined, item: number): string[] {
    const texts: string[] = [];
    for (const found of this.find(field, item)) {
      const text = this.textAt(found);
      if (text) texts.push(text);
    }
    return texts;
  }

  /** A value as one line of text, with codes and references resolved and markup removed. */
  textAt(found: Found): string {
    const { reading } = this.legend;
    if (!reading) return tidy(this.tree.textOf(found.node));
    const { codes, otherCode, refers, type } = found.meaning ?? {};
    // Most references are a bare id, which needs none of the steps below.
    const named = refers && !codes ? this.getNamesById(refers).get(this.tree.textOf(found.node)) : undefined;
    if (named !== undefined) return named;
    let text = toPlainLine(this.proseAt(found));
    if (this.trim) text = text.replace(this.trim, '');
    if (reading.spreadsheetEpoch) text = formatCell(text, reading.spreadsheetEpoch);
    if (codes && Object.hasOwn(codes, text)) return codes[text] ?? text;
    if (refers) return resolveIds(text, this.getNamesById(refers)) ?? otherCode ?? text;
    if (otherCode !== undefined) return otherCode;
    return type === 'language' ? languageNames.memo(text) : text;
  }

  proseAt({ node, meaning }: Found): Prose {
    const { tree } = this;
    if (meaning?.parts && tree.childrenOf(node).length) {
      const texts = this.partsOf(node, meaning).map((part) => tree.textOf(part).trim());
      // An elided article, as in L'Étranger, takes no space after it.
      return parseProse(texts.reduce((text, part) => text + (/(^|['’])$/.test(text) ? '' : ' ') + part, ''));
    }
    if (meaning?.join !== undefined && tree.childrenOf(node).length) {
      const parts = tree.childrenOf(node, ELEMENT, (child) => !this.isIgnored(child));
      const texts = parts.map((part) => tidy(tree.textOf(part))).filter(Boolean);
      return { text: texts.join(meaning.join), isHtml: false };
    }
    if (hasMarkup(tree, node)) return { text: toHtml(tree, node), isHtml: true };
    const written = this.writtenAt(node);
    if (meaning?.typeIn) return { text: written, isHtml: /html/.test(this.typeAt(node, meaning)) };
    return parseProse(written, meaning?.type === 'html');
  }

  /** The nodes that make up the value of a field with `parts`. */
  partsOf(node: number, { parts = [] }: Meaning): number[] {
    for (const entry of parts) {
      const nodes: number[] = [];
      for (const field of this.listFields(entry)) {
        const part = this.nodesOf(field, node).find((one) => this.hasText(one));
        if (part !== undefined) nodes.push(part);
      }
      if (nodes.length) return nodes;
    }
    return [];
  }

  /** Whether a node meets the conditions in its meaning's `only`. */
  qualifies(node: number, meaning?: Meaning): boolean {
    const only = meaning?.only;
    for (const field in only) {
      const pattern = only[field] ?? '';
      const nodes = this.nodesOf(field, node);
      const passes = nodes.length
        ? nodes.some((one) => matchesWhole(pattern, this.tree.textOf(one).trim()))
        : matchesWhole(pattern, '');
      if (!passes) return false;
    }
    return true;
  }

  /** A node's raw text, without the descendants that the vocabulary ignores. */
  writtenAt(node: number): string {
    const { tree } = this;
    if (!this.legend.reading?.ignored.length || tree.kindOf(node) !== ELEMENT) return tree.textOf(node);
    let text = '';
    for (let at = node + 1; at < tree.endOf(node); at = this.isIgnored(at) ? tree.endOf(at) : at + 1)
      if (tree.kindOf(at) === TEXT) text += tree.valueOf(at);
    return text;
  }

  cellAt(node: number): string {
    return formatCell(this.writtenAt(node), this.legend.reading?.spreadsheetEpoch ?? '');
  }

  /** Empty if the item has none of the title fields. */
  titleOf(item: number, reading = this.legend.reading): string {
    for (const fields of reading?.titles ?? []) {
      const parts = this.listFields(fields)
        .map((field) => this.textsOf(field, item)[0])
        .filter(Boolean);
      if (parts.length) return parts.join(reading?.separator);
    }
    return '';
  }

  /** The item's title, or else the start of its first text. */
  nameOf(item: number, reading = this.legend.reading): string {
    const title = this.titleOf(item, reading);
    if (title) return title;
    const { tree } = this;
    const isNaming = createNamingTest(tree, this.legend.naming);
    for (let node = item; node < tree.endOf(item); node += 1) {
      if (tree.kindOf(node) !== TEXT && (isNaming?.(node) || this.isIgnored(node)))
        node = tree.endOf(node) - 1;
      else if (tree.kindOf(node) === TEXT && !tree.isSpace(node))
        return shortened(this.textAt({ node }), LONGEST_FALLBACK_TITLE);
    }
    return '';
  }

  /** Maps an item's nodes to the meanings that the vocabulary gives them. */
  meaningsIn(item: number): Map<number, Meaning> {
    const byNode = new Map<number, Meaning>();
    for (const [field, meaning] of this.legend.reading?.meanings ?? [])
      for (const node of this.nodesOf(field, item)) byNode.set(node, meaning);
    return byNode;
  }

  private listFields(list: string): string[] {
    let fields = this.fieldLists.get(list);
    if (!fields) this.fieldLists.set(list, (fields = parseFields(list)));
    return fields;
  }

  private readerOf(field: string): (item: number) => Found[] {
    const { meanings } = this.legend.reading ?? {};
    const alternatives = splitAlternatives(field).map((one) => ({
      find: this.getFinder(one),
      meaning: meanings?.get(one) ?? meanings?.get(field),
    }));
    return (item) => {
      for (const { find, meaning } of alternatives) {
        const found: Found[] = [];
        for (const node of find(item)) if (this.hasContent(node, meaning)) found.push({ node, meaning });
        if (found.length) return found;
      }
      return [];
    };
  }

  private hasContent(node: number, meaning?: Meaning): boolean {
    if (!this.qualifies(node, meaning)) return false;
    if (meaning?.parts && this.tree.childrenOf(node).length) return this.partsOf(node, meaning).length > 0;
    if (meaning?.typeIn && !/^$|text|html/.test(this.typeAt(node, meaning))) return false;
    if (meaning?.type === 'url') return /^\s*https?:/.test(this.writtenAt(node));
    return this.hasText(node) || (meaning?.typeIn !== undefined && hasMarkup(this.tree, node));
  }

  private hasText(node: number): boolean {
    const { tree } = this;
    // Most values are one text node that starts with a visible ASCII character, so its first byte is enough.
    const isOneText = tree.endOf(node) === node + 2 && tree.kindOf(node + 1) === TEXT;
    const first = (isOneText && tree.text[tree.startOf(node + 1)]) || 0;
    return (first > 0x20 && first < 0x7f) || /\S/.test(this.writtenAt(node));
  }

  private typeAt(node: number, { typeIn = '' }: Meaning): string {
    return this.nodesOf(typeIn, node)
      .map((type) => this.tree.textOf(type))
      .join();
  }

  private getNamesById(refers: Reference): Map<string, string> {
    let names = this.names.get(refers);
    if (!names) this.names.set(refers, (names = this.readNames(refers)));
    return names;
  }

  private readNames({ to, key, name }: Reference): Map<string, string> {
    const { tree } = this;
    const cacheKey = [this.legend.id, to, key, name].join(' ');
    let names = references.get(cacheKey);
    if (names) return names;
    names = new Map();
    for (const node of findTargets(tree, to)) {
      const [id] = this.find(key, node);
      const parts = parseFields(name).flatMap((field) => this.find(field, node).slice(0, 1));
      const text = parts.map((part) => this.textAt({ node: part.node })).join(' ');
      if (id && text) names.set(tidy(tree.textOf(id.node)), text);
    }
    references.set(cacheKey, names);
    return names;
  }
}

/** The elements that a reference may point to. A path starts at the root, and a name matches at any depth. */
function findTargets(tree: Tree, to: string): number[] {
  if (parseSteps(to).length > 1) return findItems(tree, to).nodes;
  const tests = splitAlternatives(to)
    .flatMap(parseSteps)
    .map((step) => createNameTest(tree, step.name, step.uri));
  const nodes: number[] = [];
  for (let node = 0; node < tree.size; node += 1)
    if (tests.some((isTarget) => isTarget(node)) && tree.kindOf(node) === ELEMENT) nodes.push(node);
  return nodes;
}

/** Splits a value that may list several ids, as an IDREFS attribute does. */
export function splitIds(value: string): string[] {
  return value.split(/[ ,;|]+/);
}

function resolveIds(value: string, names: Map<string, string>): string | undefined {
  const ids = names.has(value) ? [value] : splitIds(value);
  return ids.every((id) => names.has(id)) ? ids.map((id) => names.get(id)).join(', ') : undefined;
}

/** Formats a value as the spreadsheet displayed it: a time without the dummy date, and 15 of a number's 17 digits. */
function formatCell(text: string, epoch: string): string {
  if (text.startsWith(`${epoch}T`)) return text.slice(epoch.length + 1).replace(/(:00)?\.0+$/, '');
  return FLOAT_NOISE.test(text) ? String(Number(Number(text).toPrecision(15))) : text;
}

const languageNames = new LRUCache<string, string>({ max: 500, memoMethod: nameOfLanguage });
let languages: Intl.DisplayNames | undefined;

function nameOfLanguage(code: string): string {
  const tag = canonicalTag(code);
  if (!tag) return code;
  languages ??= new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  return languages.of(tag) ?? code;
}
