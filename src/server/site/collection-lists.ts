// Adds to a collection's list what its catalog lacks: the hits of a search with their excerpts, and an item's text.
import { LRUCache } from 'lru-cache';
import { selectItems } from '../../catalog/index/selection.js';
import { rowAt, type TextColumn } from '../../catalog/index/text-column.js';
import { Tree } from '../../engine/xml/tree.js';
import { buildCriteria, type List } from '../../render/jobs/list-parameters.js';
import { resolveRange } from '../../render/jobs/paging.js';
import type { PageQuery } from '../../render/page-query.js';
import type { Collection, Member } from '../../sources/collection.js';
import type { CatalogList } from './lists.js';

interface Hits {
  positions: Uint32Array;
  /** For each position, the file that matched best. */
  ids: Uint32Array;
}

/** Each file's position in a list, by its id. A route's query may have removed some items. */
const positionMaps = new WeakMap<TextColumn, { members: Member[]; positions: Map<number, number> }>();
/** Visitors page through a search, and go back to it. */
const searches = new LRUCache<string, Hits>({ max: 50 });

/** `pageLength` is the most items that the page can show. */
export async function withSearch(
  { catalog, list: plain }: CatalogList,
  collection: Collection,
  pageQuery: PageQuery,
  pageLength: number,
): Promise<List> {
  const { query } = pageQuery;
  const list = { ...plain, isCollection: true };
  if (!query) return list;
  const name = JSON.stringify([list.index.id, collection.revision, query]);
  const hits = searches.get(name) ?? toHits(await collection.search(query), list, collection);
  searches.set(name, hits);
  const found = { ...list, hits: { name, positions: hits.positions } };
  if (!pageLength) return found;
  const selection = selectItems(list.index, buildCriteria(found, pageQuery, new Tree(catalog.tree)));
  const { start, end } = resolveRange(pageQuery, selection.total, pageLength);
  const shown = selection.slice(start - 1, end);
  const ids = shown.map((position) => hits.ids[position] ?? 0);
  const excerpts = shown.length ? await collection.makeExcerpts(query, ids) : [];
  return { ...found, excerpts: new Map(shown.map((position, n) => [position, excerpts[n] ?? []])) };
}

function toHits(ranked: Uint32Array, { index }: List, { members }: Collection): Hits {
  const positionOf = mapPositions(index.keys, members);
  const [positions, ids] = [[] as number[], new Uint32Array(index.items.length)];
  for (const id of ranked) {
    const position = positionOf.get(id);
    if (position === undefined || ids[position]) continue;
    positions.push(position);
    ids[position] = id;
  }
  return { positions: Uint32Array.from(positions), ids };
}

function mapPositions(keys: TextColumn, members: Member[]): Map<number, number> {
  const known = positionMaps.get(keys);
  if (known?.members === members) return known.positions;
  const filesByKey = new Map(members.map(({ key, files }) => [key, files]));
  const positions = new Map<number, number>();
  for (let position = 0; position < keys.starts.length - 1; position += 1)
    for (const { id } of filesByKey.get(rowAt(keys, position)) ?? []) positions.set(id, position);
  positionMaps.set(keys, { members, positions });
  return positions;
}

/** The file to show on an item's page. Undefined if the item has its own URL, so that its text is not shown twice. */
export function findItemFile({ members }: Collection, key?: string, language?: string): string | undefined {
  const { href, files = [] } = (key !== undefined && members.find((member) => member.key === key)) || {};
  const file =
    files.find((one) => one.language === language) ?? files.find((one) => !one.language) ?? files[0];
  return href === undefined ? file?.name : undefined;
}
