import { labelOf } from '../../catalog/fields.js';
import type { Guess, Kind } from '../../catalog/guess/catalog.js';
import { xpathIn, type ItemIndex, type ItemRule } from '../../catalog/item-index.js';
import { facetsOf, spellingIn, type Criteria } from '../../catalog/selection.js';
import { rowAt } from '../../catalog/text-column.js';
import { named, namedFilters, writePageQuery, type NamedField, type PageQuery } from '../page-query.js';
import { pathsOf } from '../view/parameters.js';
import { element, type Events } from '../../engine/xml/events.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import { captionIn, Records } from '../../catalog/records.js';
import { itemsWithKey } from '../../catalog/keys.js';
import type { Tree } from '../../engine/xml/tree.js';

/** A catalog as a list of items. */
export interface List {
  index: ItemIndex;
  rule: ItemRule;
  /** Given if the stylesheet asked for what the rule leaves out to be guessed. `kind` is the one that is listed. */
  view?: { guess: Guess; kind: Kind };
  /** Given if the page's query sorts. */
  sort?: Criteria['sort'];
  /** The view's: the chosen one, or else the catalog's own. */
  language?: string;
}

export function criteriaOf(
  { index, rule, sort }: List,
  { item, query, filters }: PageQuery,
  tree: Tree,
): Criteria {
  const chosen = namedFilters(rule.filter).map(({ field, name }) => [field, valueIn(filters, name)] as const);
  const keyed = item === undefined ? undefined : itemsWithKey(new Records(tree, index), index, item);
  return { keyed, query, sort, filters: Object.fromEntries(chosen) };
}

/** A stylesheet gets these only if its rule or its own parameters ask for them, since it may use their names itself. */
export function listParameters(
  list: List,
  pageQuery: PageQuery,
  criteria: Criteria,
  declared: string[],
  isStatic: boolean,
): StylesheetParameters {
  const { index, rule, view } = list;
  if (!view && !rule.sort && !rule.filter) return {};
  const { sort = [], filter = [] } = view?.kind.rule ?? rule;
  const sorts = named(rule.sort)
    .filter(({ field }) => sort.includes(field))
    .sort((a, b) => sort.indexOf(a.field) - sort.indexOf(b.field));
  // One that only an old link asks for is shown too, so that it can be undone.
  const filters = namedFilters(rule.filter).filter(
    ({ field, name }) => filter.includes(field) || valueIn(pageQuery.filters, name),
  );
  return {
    Selection: queryOf(pageQuery),
    Sort: pageQuery.sort ?? '',
    // A build would need a page for every order of every value. A sitemap is not worth eight more copies.
    Sorts:
      isStatic && (pageQuery.filters ?? view?.guess.format)
        ? []
        : sorts.flatMap((field) => sortElement(field, list, pageQuery)),
    Filters: declared.includes('Filters')
      ? filters.flatMap((field) => filterElement(field, list, pageQuery, criteria))
      : [],
    ...(view && pathsOf(index, view.kind)),
  };
}

export function keysParameter({ index, view }: List, positions: number[]): StylesheetParameters {
  return view
    ? { Keys: positions.flatMap((position) => element('key', {}, rowAt(index.keys, position))) }
    : {};
}

/** The query of the list's first page. */
function queryOf({ kind, query, sort, filters, params }: PageQuery): string {
  return writePageQuery({ kind, query, sort, filters, params });
}

function valueIn(filters: PageQuery['filters'], name: string): string[] | undefined {
  return filters && Object.hasOwn(filters, name) ? filters[name] : undefined;
}

function about({ field, name }: NamedField, { index, view }: List): Record<string, string> {
  return { name, label: view ? captionIn(index, field) : labelOf(field), path: xpathIn(index, field) };
}

/** To choose the present order again reverses it. */
function sortElement(field: NamedField, list: List, pageQuery: PageQuery): Events {
  const { name } = field;
  const selected =
    pageQuery.sort === name ? 'ascending' : pageQuery.sort === `-${name}` ? 'descending' : undefined;
  const query = queryOf({ ...pageQuery, sort: selected === 'ascending' ? `-${name}` : name });
  return element('sort', { ...about(field, list), query, ...(selected && { selected }) });
}

function filterElement(field: NamedField, list: List, pageQuery: PageQuery, criteria: Criteria): Events {
  const filter = list.index.filters.find((one) => one.field === field.field);
  if (!filter) return [];
  const chosen = valueIn(pageQuery.filters, field.name) ?? [];
  const spelled = chosen.map((value) => spellingIn(filter, value));
  const queryWith = (values: string[]): string =>
    queryOf({ ...pageQuery, filters: { ...pageQuery.filters, [field.name]: values } });
  const { listed, total } = facetsOf(list.index, criteria, filter);
  const values = listed.map(({ value, count }) => {
    const at = spelled.indexOf(spellingIn(filter, value));
    const query = queryWith([value]);
    const toggle =
      at >= 0
        ? queryWith(chosen.toSpliced(at, 1))
        : chosen.length
          ? queryWith([...chosen, value].sort())
          : query;
    return element(
      'value',
      { count: String(count), query, toggle, ...(at >= 0 && { selected: 'selected' }) },
      value,
    );
  });
  return element(
    'filter',
    {
      ...about(field, list),
      query: queryWith([]),
      ...(total > listed.length && { total: String(total) }),
      ...(chosen.length > 0 && { value: chosen.join(', ') }),
    },
    ...values,
  );
}
