import { parseFields } from '../fields.js';
import type { ItemRule } from '../index/item-index.js';
import type { Reading } from '../reading.js';
import { FAMILY_NAME, GIVEN_NAME, means, findSubject, type Meaning } from '../words.js';
import { fieldsOf } from './columns.js';
import { findUniqueField } from './keys.js';
import { scoreHeadline, isInformative, isTitle, type KnownColumn } from './roles.js';
import type { Statistics } from './statistics.js';

export function chooseTitle(
  statistics: Statistics,
  given: ItemRule,
): Pick<Reading, 'titles' | 'separator'> & { fields: string[] } {
  const described = given.title === undefined ? findDescribedTitles(statistics) : [];
  if (described[0]) return { fields: parseFields(described[0]), titles: described, separator: ' ' };
  const fields = parseFields(given.title ?? fieldsOf(guessTitle(statistics, given)).join(' '));
  const isPerson = fields.every((field) => means(findSubject(field), 'name'));
  return { fields, titles: [fields.join(' ') || '.'], separator: isPerson ? ' ' : ', ' };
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

/** If no single field is a title, combines several: a person's two names, or a house's type and town. */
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
    column.meanLength > 2 &&
    column.meanLength < 40 &&
    isInformative(column);
  const meaning = (wanted: Meaning): KnownColumn[] =>
    columns.filter((column) => column.meanings.includes(wanted) && isWords(column)).slice(0, 1);
  const model = called(/^mod[eè]ll?[eo]?$/);
  const parts = [...meaning('brand'), ...model, ...meaning('category'), ...meaning('place')].slice(0, 2);
  if (!parts.length || (first.meanings.includes('title') && !parts.some(({ variety }) => variety > 0)))
    return [candidates.slice(0, 3).find(isTitle) ?? first];
  if (areUniqueTogether(parts)) return parts;
  const key = given.key ?? findUniqueField(statistics, given);
  return [...parts, ...columns.filter(({ field, meanLength }) => field === key && meanLength < 13)];
}

function areUniqueTogether(columns: KnownColumn[]): boolean {
  const together = columns[0]?.values.map((_, n) => columns.map(({ values }) => values[n]).join()) ?? [];
  return new Set(together.map((text) => text.toLowerCase())).size === together.length;
}
