import { parseFields } from '../fields.js';
import type { ItemRule } from '../index/item-index.js';
import type { Reading } from '../reading.js';
import { FAMILY_NAME, GIVEN_NAME, means, findSubject, type Meaning } from '../words.js';
import { fieldsOf, matchRatio } from './columns.js';
import { findUniqueField } from './keys.js';
import {
  scoreHeadline,
  isInformative,
  isTitle,
  SENTENCE,
  suitsTableCell,
  type KnownColumn,
} from './roles.js';
import type { Statistics } from './statistics.js';

interface Title extends Pick<Reading, 'titles' | 'separator'> {
  fields: string[];
  /** False if no field is suitable as a title. The items are then a plain table, and `fields` is its first column. */
  hasRealTitle: boolean;
}

/** An address or a model names an item on its own if at least this share of its values differ. */
const LEAST_VARIETY = 0.8;

export function chooseTitle(statistics: Statistics, given: ItemRule): Title {
  const described = given.title === undefined ? findDescribedTitles(statistics) : [];
  if (described[0])
    return { fields: parseFields(described[0]), titles: described, separator: ' ', hasRealTitle: true };
  const found = given.title ?? fieldsOf(guessTitle(statistics, given)).join(' ');
  const fields = parseFields(found || (given.title ?? chooseFirstColumn(statistics)));
  const isPerson = fields.every((field) => means(findSubject(field), 'name'));
  const separator = isPerson ? ' ' : ', ';
  return { fields, titles: [fields.join(' ') || '.'], separator, hasRealTitle: found !== '' };
}

/** The column of a plain table that links to each item: the first that tells the items apart, or else the first. */
function chooseFirstColumn({ columns, vocabulary }: Statistics): string {
  if (vocabulary?.onlyLabelled && vocabulary.key) return vocabulary.key;
  const filled = columns.filter(
    (column) => column.presence > 0.9 && column.role !== 'price' && suitsTableCell(column),
  );
  const readable = filled.filter(isInformative);
  const isVaried = ({ variety }: KnownColumn): boolean => variety >= LEAST_VARIETY;
  return (readable.slice(0, 1).find(isVaried) ?? filled.find(isVaried) ?? filled[0])?.field ?? '';
}

/** Whether the items have a field that works as a title on its own. */
export function isTitled(statistics: Statistics): boolean {
  return (
    findDescribedTitles(statistics).length > 0 || statistics.rank(scoreHeadline).slice(0, 1).some(isTitle)
  );
}

function findDescribedTitles({ vocabulary, has }: Statistics): string[] {
  return vocabulary?.title?.filter((fields) => parseFields(fields).some(has)) ?? [];
}

/** If no single field is a title, combines several: a person's two names, or a house's type and town. May find none. */
function guessTitle(statistics: Statistics, given: ItemRule): KnownColumn[] {
  const [{ columns }, candidates] = [statistics, statistics.rank(scoreHeadline)];
  const [first] = candidates;
  const called = (pattern: RegExp): KnownColumn[] =>
    candidates.filter(({ subject }) => pattern.test(subject.join(''))).slice(0, 1);
  const person = [...called(GIVEN_NAME), ...called(FAMILY_NAME)];
  if (!first || (person.length === 2 && person.includes(first))) return person;
  const own = candidates
    .slice(0, 3)
    .find((column) => isTitle(column) && (column === first || column.meanings.includes('title')));
  if (own) return [own];

  const isWords = (column: KnownColumn): boolean =>
    column.presence > 0.5 &&
    column.amounts < 0.5 &&
    column.variety > 0 &&
    column.meanLength > 2 &&
    column.meanLength < (column.meanings.includes('place') ? 80 : 40) &&
    !column.field.includes('/@') &&
    isInformative(column);
  const meaning = (wanted: Meaning): KnownColumn[] =>
    columns.filter((column) => column.meanings.includes(wanted) && isWords(column)).slice(0, 1);
  const [brand, model] = [meaning('brand'), called(/^mod[eè]ll?[eo]?$/)];
  const address = columns.find((column) => isAddress(column) && isWords(column));
  if (address && !brand.length && !model.length) return [address];
  const parts = [...brand, ...model, ...meaning('category'), ...meaning('place')].slice(0, 2);
  if (!parts.length) return candidates.slice(0, 3).filter(isTitle).concat(findShortText(first)).slice(0, 1);
  if (areUniqueTogether(parts)) return parts;
  const key = given.key ?? findUniqueField(statistics, given);
  return [...parts, ...columns.filter(({ field, meanLength }) => field === key && meanLength < 13)];
}

/** A street address has a number in it, and differs from item to item, unlike a town. */
function isAddress(column: KnownColumn): boolean {
  const isVaried = column.variety >= LEAST_VARIETY;
  return column.meanings.includes('place') && isVaried && matchRatio(column, /\d/) > 0.5;
}

/** Items such as quotations and questions have no title, so their text is used as one. */
function findShortText(column: KnownColumn): KnownColumn[] {
  const isText = column.variety >= LEAST_VARIETY && matchRatio(column, SENTENCE) > 0.5;
  return isText ? [column] : [];
}

function areUniqueTogether(columns: KnownColumn[]): boolean {
  const together = columns[0]?.values.map((_, n) => columns.map(({ values }) => values[n]).join()) ?? [];
  return new Set(together.map((text) => text.toLowerCase())).size === together.length;
}
