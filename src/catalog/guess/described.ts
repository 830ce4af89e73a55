// Finds the vocabulary that matches a document, and rewrites its fields with the names that the document uses.
import { ELEMENT, type Tree } from '../../engine/xml/tree.js';
import { splitAlternatives, parseFields, createFinder } from '../fields.js';
import { findItems } from '../items.js';
import type { Meaning, Reading } from '../reading.js';
import { matchesWhole } from '../values/patterns.js';
import {
  FIELD_LISTS,
  hasOnlyPrivateOrLabels,
  PRICE_ROLES,
  PRICE_TERMS,
  ROLES,
  ROOT_ROLES,
  type Vocabulary,
} from '../vocabulary.js';

/** A vocabulary, reduced to the fields and item paths whose names occur in this document. */
export type MatchedVocabulary = Vocabulary & { item: string[] };

/** A name in a field, with any "@" and prefix. Quoted values and the axis are matched only so they can be skipped. */
const NAME = /ancestor::|'[^']*'|"[^"]*"|(@?)(?:([\p{L}_][\p{L}\p{N}_.-]*):)?([\p{L}_][\p{L}\p{N}_.-]*)/gu;
const MAX_SAMPLES = 20;
const DEEPEST_WRAPPER = 4;

/** `likely` returns the guessed item path. Those items may wrap the vocabulary's records, as in an OAI-PMH harvest. */
export function matchVocabulary(
  tree: Tree,
  vocabularies: Vocabulary[],
  likely: () => string | undefined,
): MatchedVocabulary | undefined {
  for (const vocabulary of vocabularies) {
    if (hasOnlyPrivateOrLabels(vocabulary) || vocabulary.document) continue;
    if (vocabulary.root && !vocabulary.root.includes(tree.nameOf(tree.root()).local)) continue;
    const spell = createSpeller(tree, vocabulary);
    const has = vocabulary.has === undefined ? '.' : spell(vocabulary.has);
    if (has === undefined) continue;
    const finders = splitAlternatives(has).map((one) => createFinder(tree, one));
    const isRecord = (node: number): boolean => finders.some((find) => find(node).length > 0);
    const wrapper = vocabulary.root && vocabulary.item ? undefined : likely();
    const way =
      wrapper === undefined ? undefined : findRecordPath(tree, findItems(tree, wrapper).nodes, isRecord);
    if (wrapper !== undefined && way !== undefined)
      return { ...spellVocabulary(vocabulary, spell, way), item: [wrapper] };
    const named = vocabulary.item?.flatMap((item) => spell(item) ?? []) ?? [];
    const item = named.filter((one) => findItems(tree, one).nodes.slice(0, MAX_SAMPLES).some(isRecord));
    // A feed with no entries is still a feed.
    const { layout, heading = '.' } = vocabulary;
    const isEmpty =
      layout && !vocabulary.has && createFinder(tree, spell(heading) ?? '#')(tree.root()).length;
    const kinds = item.length ? item : (vocabulary.item?.slice(0, 1) ?? []);
    if (item.length || isEmpty) return { ...spellVocabulary(vocabulary, spell, ''), item: kinds };
  }
  return undefined;
}

/** A `Reading` with only the vocabulary's settings, for use before titles, keys and prices have been chosen. */
export function createReading(described?: MatchedVocabulary): Reading {
  const { fields = {}, ignore = [], onlyLabelled, trim, spreadsheetEpoch } = described ?? {};
  // A meaning given for a|b applies to both a and b.
  const meanings = new Map<string, Meaning>();
  for (const [field, meaning] of Object.entries(fields))
    for (const one of splitAlternatives(field)) meanings.set(one, meaning);
  return {
    titles: [],
    separator: ' ',
    meanings,
    ignored: ignore,
    onlyLabelled,
    trim,
    spreadsheetEpoch,
    groups: [],
    otherKeys: [],
  };
}

/** The path from an item to the single record inside it, ending in a slash. It is empty if the item is the record. */
function findRecordPath(
  tree: Tree,
  items: number[],
  isRecord: (node: number) => boolean,
): string | undefined {
  for (const item of items.slice(0, MAX_SAMPLES)) {
    let level = [{ node: item, way: '' }];
    for (let depth = 0; depth < DEEPEST_WRAPPER && level.length; depth += 1) {
      const [record, second] = level.filter(({ node }) => isRecord(node));
      if (record) return second ? undefined : record.way;
      level = level.flatMap(({ node, way }) =>
        tree
          .childrenOf(node, ELEMENT)
          .slice(0, MAX_SAMPLES)
          .map((child) => ({ node: child, way: `${way}${tree.nameOf(child).local}/` })),
      );
    }
  }
  return undefined;
}

export type Speller = (field: string) => string | undefined;

/** Returns a function that rewrites a field with the document's names, dropping alternatives that it cannot have. */
export function createSpeller(tree: Tree, { namespaces = {}, synonyms = {} }: Vocabulary): Speller {
  // Many documents get the scheme, the letter case or the last slash of a namespace wrong.
  const essence = (uri: string): string => uri.toLowerCase().replace(/^https?:|[/#]$/g, '');
  const spellName = (isAttribute: boolean, prefix: string, local: string): string | undefined => {
    const uris = (namespaces[prefix] ?? (prefix ? [] : [tree.nameOf(tree.root()).uri])).map(essence);
    const locals = [local, ...(Object.hasOwn(synonyms, local) ? [synonyms[local]] : [])];
    if (isAttribute && !prefix) return local;
    const found = tree.names.find(
      (name) =>
        locals.includes(name.local) &&
        (uris.includes(essence(name.uri)) || (prefix !== '' && name.prefix === prefix)),
    );
    if (!found) return undefined;
    const hasNamesake = tree.names.some((name) => name.local === found.local && name.uri !== found.uri);
    return hasNamesake ? `{${found.uri}}${found.local}` : found.local;
  };
  const spellPath = (path: string): string[] => {
    const missing: string[] = [];
    const written = path.replace(NAME, (whole, at?: string, prefix: string = '', local?: string) => {
      if (local === undefined) return whole;
      const name = spellName(at === '@', prefix, local);
      if (name === undefined) missing.push(local);
      return `${at ?? ''}${name ?? ''}`;
    });
    return missing.length ? [] : [written];
  };
  return (field) => splitAlternatives(field).flatMap(spellPath).join('|') || undefined;
}

/** Applies `spell` to every field of a vocabulary. `way` is the path from an item to its record. */
function spellVocabulary(vocabulary: Vocabulary, spell: Speller, way: string): Vocabulary {
  const fromItem: Speller = (field) => {
    const own = spell(field);
    const paths = own ? splitAlternatives(own) : [];
    return paths.map((one) => way + one).join('|') || undefined;
  };
  const result = { ...vocabulary };
  for (const role of [...ROLES, ...PRICE_ROLES])
    result[role] = vocabulary[role] && fromItem(vocabulary[role]);
  for (const role of [...ROOT_ROLES, ...PRICE_TERMS])
    result[role] = vocabulary[role] && spell(vocabulary[role]);
  // If the document lacks the text, an unlabelled field must not be guessed in its place.
  if (vocabulary.onlyLabelled) result.text ??= vocabulary.text;
  for (const list of FIELD_LISTS) {
    const spellOne = list === 'ignore' || list === 'usual' ? spell : fromItem;
    result[list] = spellLists(vocabulary[list], spellOne);
  }
  const fields = Object.entries(vocabulary.fields ?? {}).flatMap(([field, meaning]) => {
    const own = fromItem(field);
    return own === undefined ? [] : [[own, spellMeaning(meaning, spell)] as const];
  });
  return { ...result, fields: Object.fromEntries(fields) };
}

function spellLists(lists: string[] | undefined, spell: Speller): string[] | undefined {
  return lists?.flatMap((entry) => {
    const fields = parseFields(entry).flatMap((field) => spell(field) ?? []);
    return fields.join(' ') || [];
  });
}

/** Drops the conditions that always hold, because the document lacks their field and a blank passes. */
function spellConditions(only: Record<string, string>, spell: Speller): Record<string, string> {
  const conditions = Object.entries(only).flatMap(([field, pattern]) => {
    const own = spell(field);
    return own === undefined && matchesWhole(pattern, '') ? [] : [[own ?? field, pattern] as const];
  });
  return Object.fromEntries(conditions);
}

export function spellMeaning({ refers, pair, only, parts, ...meaning }: Meaning, spell: Speller): Meaning {
  const [to, key, name] = refers ? [refers.to, refers.key, refers.name].map(spell) : [];
  const [label, value] = pair ? [pair.name, pair.value].map(spell) : [];
  return {
    ...meaning,
    only: only && spellConditions(only, spell),
    parts: spellLists(parts, spell),
    refers: to && key && name ? { to, key, name } : undefined,
    pair: label && value ? { name: label, value } : undefined,
  };
}
