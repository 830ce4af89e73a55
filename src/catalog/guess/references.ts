// Finds fields whose values are the ids of other records in the same file, so that the view can show those records' names.
import { nameOfField, parseSteps } from '../fields.js';
import type { Meaning } from '../reading.js';
import { splitIds } from '../records.js';
import { makeCaption, meaningfulWords } from '../words.js';
import { isName, type KnownColumn } from './roles.js';

/** A list whose records have an id and a name. */
export interface Lookup {
  /** What the list is called, such as "category". */
  name: string;
  refers: NonNullable<Meaning['refers']>;
  /** Some of its ids. */
  samples: string[];
  /** Reads all of its ids, which may be slow. */
  readIds: () => Set<string>;
}

/** A few values may match nothing, such as 0 for "none" or the id of a deleted record. */
const LEAST_MATCH = 0.8;
const ID_WORD = /^(ids?|idrefs?|refs?|key|code|no|nr|fk|ид)$/;
/** Matches ids such as C1 or "sci-fi", which are unlikely to equal another field's value by chance, unlike 2 or "M". */
const DISTINCTIVE = /^(?=.*\p{L})(?=.*\d|.{3})/u;

/** The meaning of a column that refers to exactly one of the lookups, or else undefined. */
export function findReference(column: KnownColumn, lookups: Lookup[]): Meaning | undefined {
  const isOwnId = column.variety === 1 && parseSteps(column.field).length === 1 && !findTarget(column).length;
  if (isOwnId || isName(column) || column.role === 'price' || column.role === 'date') return undefined;
  const named = lookups.filter(({ name }) => isNamedAfter(column, name));
  const values = column.values.flatMap((value) => splitIds(value));
  const isDistinctive = values.every((value) => DISTINCTIVE.test(value));
  const shapes = new Set(isDistinctive ? values.map(toShape) : []);
  const alike = lookups.filter(({ samples }) => samples.some((id) => shapes.has(toShape(id))));
  const matches = ({ readIds }: Lookup): boolean => {
    const ids = readIds();
    const isKnown = (value: string): boolean => ids.has(value) || splitIds(value).every((id) => ids.has(id));
    return column.values.filter(isKnown).length >= LEAST_MATCH * column.values.length;
  };
  const [lookup, rival] =
    [named, alike].map((some) => some.filter(matches)).find(({ length }) => length) ?? [];
  return lookup && !rival ? { label: labelReference(column, lookup), refers: lookup.refers } : undefined;
}

/** The words of a field's name apart from those such as "id". In `author/@ref`, they come from the parent element. */
function findTarget({ subject, outerWords }: KnownColumn): string[] {
  const withoutId = (words: string[]): string[] =>
    words.filter((word) => !ID_WORD.test(word)).map((word) => word.replace(/(?<=.{3})id$/, ''));
  const own = withoutId(subject);
  return own.length ? own : withoutId(outerWords.slice(-1));
}

/** Whether a field is named after a list, as `categoryId` is after `categories`, and `bed_count` is not after `beds`. */
function isNamedAfter(column: KnownColumn, list: string): boolean {
  const isSameWord = (one: string, other: string): boolean => {
    const stem = Math.max(3, Math.max(one.length, other.length) - 3, Math.min(one.length, other.length) - 1);
    return one.slice(0, stem) === other.slice(0, stem);
  };
  const [target, listWords] = [findTarget(column), meaningfulWords(list)];
  // A plural with a single number in it, such as `rooms`, is a count.
  const isCount = /[^su]s$/.test(column.subject.join('')) && column.perItem === 1 && column.amounts === 1;
  return (
    !isCount && target.length > 0 && target.every((word) => listWords.some((one) => isSameWord(word, one)))
  );
}

/** `author_id` is labelled "Author", and a bare `idref` after the list that it refers to. */
function labelReference({ field }: KnownColumn, { name }: Lookup): string {
  const words = meaningfulWords(nameOfField(field)).filter((word) => !ID_WORD.test(word));
  return makeCaption(words.length ? words : meaningfulWords(name));
}

/** Reduces an id to its pattern of letters and digits, so that most lists can be ruled out without reading them. */
function toShape(id: string): string {
  return id
    .replace(/\p{L}+/gu, 'a')
    .replace(/\d+/g, '0')
    .slice(0, 2);
}
