import { tidy } from '../../catalog/fields.js';
import type { Restriction } from '../../catalog/index/restriction.js';
import { notFound } from '../../engine/errors.js';
import { FROM_PARAMETER, KIND_PARAMETER } from '../../render/page-query.js';
import { Query } from '../../render/query.js';
import { RESERVED_PARAMETERS } from '../../config/model.js';
import { fillQuery, type RouteMatch } from '../../config/route-match.js';

/** Returns undefined unless the route's query selects records. `params` are stylesheet parameters, not fields. */
export function readRestriction(
  match: RouteMatch | undefined,
  params: string[] = [],
): Restriction | undefined {
  if (!match?.route.query) return undefined;
  const query = new Query(`?${fillQuery(match)}`);
  const notFields = [...RESERVED_PARAMETERS, 'lang', KIND_PARAMETER, FROM_PARAMETER, ...params];
  const names = query.names.filter((name) => name && !notFields.includes(name));
  const picksItem = query.has('item') && !params.includes('item');
  if (!names.length && !picksItem) return undefined;
  const key = picksItem ? tidy(query.text('item') ?? '') : undefined;
  // An empty key would otherwise be ignored, which would expose the whole list.
  if (key === '') throw notFound("The route's item is blank");
  return {
    fields: names.map((name) => [name, query.texts(name).map(tidy)]),
    key,
    kind: query.text(KIND_PARAMETER),
  };
}
