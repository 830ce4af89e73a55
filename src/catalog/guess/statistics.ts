import { randomUUID } from 'node:crypto';
import type { Tree } from '../../engine/xml/tree.js';
import { findItems } from '../items.js';
import { detectNaming } from '../pairs.js';
import type { Reading } from '../reading.js';
import { Records } from '../records.js';
import { measureColumns, rankColumns, sampleItems, withPairs, type Column } from './columns.js';
import { createReading, type MatchedVocabulary } from './described.js';
import { findGroupFields } from './groups.js';
import { findReference, type Lookup } from './references.js';
import { addMeanings, asReference, type KnownColumn } from './roles.js';

/** A vocabulary's key, fact or filter is left out if fewer of the items have it. */
const LEAST_PRESENCE = 0.3;

/** What the fields of one kind of record hold, measured on a sample of its items. */
export class Statistics {
  readonly items: number[];
  readonly samples: number[];
  /** The vocabulary's settings, and the references that were found. */
  reading: Reading;
  records: Records;
  /** The columns for elements and attributes. Keys are chosen among these. */
  readonly plainColumns: Column[];
  /** Like `plainColumns`, but with name/value pairs as columns, and without the fields that the vocabulary ignores. */
  columns: KnownColumn[];
  /** The fields that name the groups around the items. */
  readonly groups: string[];

  constructor(
    readonly tree: Tree,
    readonly item: string,
    readonly vocabulary?: MatchedVocabulary,
  ) {
    this.items = findItems(tree, item).nodes;
    this.samples = sampleItems(this.items);
    const naming = detectNaming(tree, this.items);
    this.reading = createReading(vocabulary);
    this.records = new Records(tree, { id: randomUUID(), naming, paths: new Map(), reading: this.reading });
    this.plainColumns = measureColumns(tree, this.items);
    this.columns = withPairs(tree, this.items, this.plainColumns, naming)
      .filter(({ field }) => !this.isIgnored(field))
      .map(addMeanings);
    this.groups = naming.sheet ? [] : findGroupFields(tree, this.items);
  }

  /** Makes fields that hold other records' ids return those records' names. Skips fields with `refers` or `codes`. */
  resolveReferences(lookups: Lookup[]): void {
    if (!lookups.length) return;
    const meanings = new Map(this.reading.meanings);
    const references = this.columns.filter((column) => {
      const described = meanings.get(column.field);
      const found = !described?.refers && !described?.codes && findReference(column, lookups);
      if (!found || !this.has(column.field)) return false;
      return meanings.set(column.field, { ...described, ...found, label: described?.label ?? found.label });
    });
    this.reading = { ...this.reading, meanings };
    this.records = new Records(this.tree, { ...this.records.legend, reading: this.reading });
    this.columns = this.columns.map((column) =>
      references.includes(column)
        ? asReference(column, meanings.get(column.field)?.label ?? '', this.readValues(column.field))
        : column,
    );
  }

  /** The columns that score above 0, the best first. `taken` are fields that have a role already. */
  rank(score: (column: KnownColumn) => number, taken: (string | undefined)[] = []): KnownColumn[] {
    return rankColumns(this.columns, (column) => (taken.includes(column.field) ? 0 : score(column)));
  }

  /** A field's first value in each sampled item that has one. */
  readValues(field: string): string[] {
    return this.samples.flatMap((item) => this.records.textsOf(field, item).slice(0, 1));
  }

  readonly has = (field?: string): boolean =>
    this.samples.some((item) => this.records.find(field, item).length);

  readonly isCommon = (field: string): boolean =>
    this.readValues(field).length >= Math.max(1, LEAST_PRESENCE * this.samples.length);

  private isIgnored(field: string): boolean {
    const { records } = this;
    const item =
      this.vocabulary?.ignore?.length && this.samples.find((one) => records.nodesOf(field, one).length);
    if (!item) return false;
    let [node = item] = records.nodesOf(field, item);
    while (node > item && !records.isIgnored(node)) node = this.tree.parentOf(node);
    return node > item;
  }
}
