import type { PageQuery } from '../../pages/page-query.js';

/**
 * The nearest query that can be a file. Searches and parameters have no end, and filters too many
 * combinations, so a link that chooses a filter drops the others, and the order of its own page.
 */
export function staticQuery(
  { start, end, kind, item, sort, filters = {} }: PageQuery,
  from: PageQuery,
): PageQuery {
  if (item !== undefined) return { kind, item, start, end };
  const chosen = Object.entries(filters);
  const changed = chosen.find(([name, value]) => String(from.filters?.[name]) !== String(value));
  const filter = changed ?? chosen[0];
  return {
    kind,
    start,
    end,
    sort: changed && sort === from.sort ? undefined : sort,
    filters: filter && Object.fromEntries([filter]),
  };
}
