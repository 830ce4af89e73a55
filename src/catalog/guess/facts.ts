// Chooses the facts: the short values that a list shows beside each title.
import { groupBy } from '../group-by.js';
import { getCaption } from '../records.js';
import { fieldsOf } from './columns.js';
import type { Amounts } from './prices.js';
import { scoreFact, scoreLeading, suitsTableCell, type KnownColumn } from './roles.js';
import type { Statistics } from './statistics.js';

/** The fields that have a role already. */
interface AssignedRoles {
  titles: string[];
  /** False if no field is suitable as a title, so that `titles` is only a table's first column. */
  hasRealTitle: boolean;
  image?: string;
  taken: (string | undefined)[];
}

const FACTS_ON_CARD = 3;
const FACTS_IN_TABLE = 5;
const COLUMNS_IN_PLAIN_TABLE = 6;
/** If at least this share of the items repeat another's title, a fact must tell them apart. */
const MANY_DUPLICATES = 0.2;

export function chooseFacts(statistics: Statistics, amounts: Amounts, placed: AssignedRoles): string[] {
  const { vocabulary, groups, isCommon } = statistics;
  const { titles, image, taken, hasRealTitle } = placed;
  const { prices, costs } = amounts;
  const isFree = (column: KnownColumn): boolean => !costs.includes(column) && !titles.includes(column.field);
  if (!hasRealTitle && !image && !vocabulary?.facts) {
    const cells = statistics.rank((column) => Number(isFree(column) && suitsTableCell(column)), taken);
    const fields = withDistinctLabels(statistics, [...fieldsOf(cells), ...groups]);
    return fields.slice(0, COLUMNS_IN_PLAIN_TABLE).concat(prices?.price ?? []);
  }
  const facts = vocabulary?.facts
    ? vocabulary.facts.filter(isCommon).concat(prices?.price ?? [], groups)
    : guessFacts(statistics, amounts, placed);
  // A vocabulary that limits the fields has no label for any other, and a feed has no facts.
  if (vocabulary?.onlyLabelled || vocabulary?.layout) return facts;
  const candidates = fieldsOf(statistics.rank(scoreFact, taken).filter(isFree));
  return [...findDistinguishing(statistics, titles, facts, candidates), ...facts];
}

/** The creator, the price and the date come first. */
function guessFacts(
  statistics: Statistics,
  { prices, costs, others }: Amounts,
  { titles, image, taken }: AssignedRoles,
): string[] {
  const { columns, groups } = statistics;
  const rank = (score: (column: KnownColumn) => number): KnownColumn[] =>
    statistics.rank(score, [...taken, ...titles]);
  const [creator, date] = [rank(scoreLeading('creator')).slice(0, 1), rank(scoreLeading('date')).slice(0, 1)];
  const following = rank(scoreFact).filter(
    (column) =>
      !column.role && !costs.includes(column) && !Object.values(prices ?? {}).includes(column.field),
  );
  const titleColumns = columns.filter(({ field }) => titles.includes(field));
  const unlikeTitle = (candidates: KnownColumn[]): string[] =>
    fieldsOf(
      dropDuplicates([...titleColumns, ...candidates]).filter((column) => !titleColumns.includes(column)),
    );
  const money = prices ? [prices.price] : fieldsOf(others.filter(scoreFact));
  const leading = [...unlikeTitle(creator), ...money, ...unlikeTitle(date), ...groups];
  const facts = [...leading, ...unlikeTitle([...creator, ...date, ...following])];
  return withDistinctLabels(statistics, facts).slice(0, image ? FACTS_ON_CARD : FACTS_IN_TABLE);
}

function withDistinctLabels({ records }: Statistics, fields: string[]): string[] {
  const labels = new Set<string>();
  return fields.filter((field) => labels.size < labels.add(getCaption(records.legend, field)).size);
}

/** Up to two more facts that tell apart items which would look the same, such as the sizes and colours of one shirt. */
function findDistinguishing(
  { samples, records }: Statistics,
  titles: string[],
  facts: string[],
  candidates: string[],
): string[] {
  const groupDuplicates = (items: number[], fields: string[]): number[][] => {
    const read = (item: number): string => fields.map((field) => records.textsOf(field, item)).join('\n');
    return [...groupBy(items, read).values()].filter(({ length }) => length > 1);
  };
  const countRepeats = (groups: number[][]): number => groups.flat().length - groups.length;
  const added: string[] = [];
  let groups = groupDuplicates(samples, [...titles, ...facts]);
  while (added.length < 2 && countRepeats(groups) >= MANY_DUPLICATES * samples.length) {
    const [best] = candidates
      .slice(0, 12)
      .map((field) => ({ field, left: groups.flatMap((group) => groupDuplicates(group, [field])) }))
      .sort((a, b) => countRepeats(a.left) - countRepeats(b.left));
    if (!best || countRepeats(best.left) === countRepeats(groups)) break;
    added.push(best.field);
    groups = best.left;
  }
  return added;
}

/** Keeps only the first of several columns that have mostly the same values. */
export function dropDuplicates(columns: KnownColumn[]): KnownColumn[] {
  const kept: KnownColumn[] = [];
  const isTwin = (one: KnownColumn, other: KnownColumn): boolean =>
    one.values.filter((value, n) => value === other.values[n]).length >= 0.8 * one.values.length;
  for (const column of columns)
    if (kept.length < 12 && !kept.some((other) => isTwin(column, other))) kept.push(column);
  return kept;
}
