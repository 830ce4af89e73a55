// Writes a catalog's items as JSON and CSV, with the same search, sort and filters as its page.
import { selectItems } from '../../catalog/index/selection.js';
import { rowAt } from '../../catalog/index/text-column.js';
import { WrittenFields, type Outline } from '../../catalog/written-fields.js';
import { Tree, type TreeData } from '../../engine/xml/tree.js';
import { writeCsv } from '../formats/csv.js';
import { writePageQuery, type PageQuery } from '../page-query.js';
import { buildCriteria, type List } from './list-parameters.js';
import { resolveRange } from './paging.js';
import { Records } from '../../catalog/records.js';
import type { Reading } from '../../catalog/reading.js';

export interface DataJob {
  name: string;
  tree: TreeData;
  list: List;
  /** `heading` and `reading` come from the built-in view's guess, even if another stylesheet renders the page. */
  heading: string;
  reading: Reading;
  outline: Outline;
  pageQuery: PageQuery;
}

/** The relative URLs from which the links in the JSON are built. */
export interface DataLinks {
  /** The JSON's own URL, and that of the page if it can show one item. */
  own: string;
  root: string;
  page?: string;
  /** The URL template of an item's page, containing "{key}". Set if a route serves the items. */
  item?: string;
  /** The query parameters to add to every link. */
  kept: string;
}

/** CSV is written in chunks small enough that another request waits only milliseconds for the worker. */
const ROWS_PER_CHUNK = 500;

export function writeJson(job: DataJob & { links: DataLinks; linesPerPage: number }): Uint8Array {
  const { heading, reading, list, outline, pageQuery, links } = job;
  const { index } = list;
  const tree = new Tree(job.tree);
  const selection = selectItems(index, buildCriteria(list, pageQuery, tree));
  const { total } = selection;
  const { start, end } = resolveRange(pageQuery, total, job.linesPerPage);
  const records = new Records(tree, index);
  const fields = new WrittenFields(records);
  const linkTo = (address: string, query: PageQuery, format = ''): string =>
    [address, [format, links.kept, writePageQuery(query)].filter(Boolean).join('&')]
      .filter(Boolean)
      .join('?');
  const buildItemUrl = (key: string, page: string): string =>
    links.item && !pageQuery.kind && !key.startsWith('.')
      ? linkTo(links.item.replace('{key}', encodeURIComponent(key)), {})
      : linkTo(page, { kind: pageQuery.kind, item: key });
  const items = selection.slice(start - 1, end).map((position) => {
    const [item, key] = [index.items[position] ?? 0, rowAt(index.keys, position)];
    const [href] = list.isCollection ? records.textsOf('@href', item) : [];
    return {
      key,
      title: records.nameOf(item, reading),
      url: href ? linkTo(links.root + href, {}) : key && links.page ? buildItemUrl(key, links.page) : null,
      excerpt: list.excerpts?.get(position)?.join(''),
      fields: fields.of(item, outline),
    };
  });
  const next =
    end < total ? linkTo(links.own, { ...pageQuery, start: end + 1, end: undefined }, 'as=json') : null;
  return Buffer.from(`${JSON.stringify({ title: heading, total, start, next, items })}\n`);
}

/** Writes one chunk of CSV, starting at the 0-based row `from`. `next` is where the next chunk starts, if any. */
export function writeCsvPiece({ list, outline, pageQuery, tree, from }: DataJob & { from: number }): {
  bytes: Uint8Array;
  next?: number;
} {
  const { index } = list;
  const records = new Records(new Tree(tree), index);
  const selection = selectItems(index, buildCriteria(list, pageQuery, records.tree));
  const { end } = resolveRange({ item: pageQuery.item, start: from + 1 }, selection.total, ROWS_PER_CHUNK);
  const fields = new WrittenFields(records);
  const items = selection.slice(from, end).map((position) => fields.of(index.items[position] ?? 0, outline));
  return { bytes: writeCsv(items, outline, from === 0), next: end < selection.total ? end : undefined };
}
