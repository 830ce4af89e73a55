import { writePageQuery, type PageQuery } from '../../render/page-query.js';

export const MAX_OPEN_QUERIES = 1000;

/** Limits how many searches and parameter values are built per document, since links such as ?n={$n + 1} never end. */
export class OpenQueries {
  private readonly admitted = new Map<string, Set<string>>();

  admit(path: string, { query, params }: PageQuery): boolean {
    const known = this.admitted.get(path) ?? new Set();
    const key = writePageQuery({ query, params });
    if (known.size < MAX_OPEN_QUERIES) this.admitted.set(path, known.add(key));
    return known.has(key);
  }
}

/**
 * Maps a link's query to one that the build writes. To limit the combinations, a link that changes a filter keeps only
 * that filter, and drops the sort that it inherited from the linking page (`from`).
 */
export function toStaticQuery(
  { start, end, kind, item, query, params, sort, filters = {} }: PageQuery,
  from: PageQuery,
): PageQuery {
  if (item !== undefined) return { kind, item, params, start, end };
  const chosen = Object.entries(filters);
  const changed = chosen.find(([name, value]) => String(from.filters?.[name]) !== String(value));
  const filter = changed ?? chosen[0];
  return {
    kind,
    start,
    end,
    query,
    params,
    sort: changed && sort === from.sort ? undefined : sort,
    filters: filter && Object.fromEntries([filter]),
  };
}
