import type { PageQuery } from '../page/page-query.js';

/**
 * The nearest query that can be a file. Searches and parameters have no end, and sorts and filters
 * too many combinations, so a link keeps only the one that it changes.
 */
export function staticQuery(
  { start, end, kind, item, sort, filters = {} }: PageQuery,
  from: PageQuery,
): PageQuery {
  if (item !== undefined) return { kind, item, start, end };
  const chosen = Object.entries(filters);
  const changed = chosen.find(([name, value]) => String(from.filters?.[name]) !== String(value));
  const filter = changed ?? (sort !== undefined && sort !== from.sort ? undefined : chosen[0]);
  return filter ? { kind, start, end, filters: Object.fromEntries([filter]) } : { kind, start, end, sort };
}
