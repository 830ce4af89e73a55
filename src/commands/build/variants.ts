import { writePageQuery, type PageQuery } from '../../render/page-query.js';

export const MOST_OPEN_QUERIES = 1000;

/** Limits the searches and parameter values that are built for each document, since links such as ?n={$n + 1} never end. */
export class OpenQueries {
  private readonly admitted = new Map<string, Set<string>>();

  admit(path: string, { query, params }: PageQuery): boolean {
    const known = this.admitted.get(path) ?? new Set();
    const key = writePageQuery({ query, params });
    if (known.size < MOST_OPEN_QUERIES) this.admitted.set(path, known.add(key));
    return known.has(key);
  }
}

/**
 * The nearest query that can be a file. Filters have too many
 * combinations, so a link that chooses a filter drops the others, and the order of its own page.
 */
export function staticQuery(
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
