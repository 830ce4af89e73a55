import { labelOf } from '../../catalog/fields.js';
import type { Guess } from '../../catalog/guess/catalog.js';
import type { Schema } from '../../catalog/guess/schema.js';
import { fieldToXPath, type ItemIndex, type ItemRule } from '../../catalog/index/item-index.js';
import { countFacets, findShownValues, toFilterKey, type Criteria } from '../../catalog/index/selection.js';
import { writePageQuery, type NamedField, type PageQuery } from '../page-query.js';
import { element, type Events } from '../../engine/xml/events.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import { getCaption, Records } from '../../catalog/records.js';
import { itemsWithKey } from '../../catalog/index/keys.js';
import type { ItemFile } from '../../catalog/view/collection.js';
import type { Excerpt } from '../../sources/collection.js';
import type { Tree } from '../../engine/xml/tree.js';

export interface List {
  index: ItemIndex;
  rule: ItemRule;
  /** The sorts that the page offers. */
  sorts: NamedField[];
  /** The filters that the page offers, and those that only its query asks for, so that a visitor can undo them. */
  filters: NamedField[];
  /** Set if the stylesheet uses guessed fields, as the built-in view does. `kind` is the kind of item being listed. */
  view?: { guess: Guess; kind: Schema };
  /** Set if the page's query asks for a sort order. */
  sort?: Criteria['sort'];
  /** The language of the built-in view: the one that the client chose, or else the catalog's own. */
  language?: string;
  /** Set for a collection. */
  isCollection?: boolean;
  /** For a search of a collection: the matching items, and an excerpt for each position on the page. */
  hits?: Criteria['hits'];
  excerpts?: Map<number, Excerpt>;
  /** For the page of a collection's item: its file. */
  itemFile?: ItemFile;
}

export function buildCriteria(
  { index, filters, sort, hits }: List,
  { item, query, filters: values }: PageQuery,
  tree: Tree,
): Criteria {
  const chosen = filters.map(({ field, name }) => [field, getFilterValues(values, name)] as const);
  const keyed = item === undefined ? undefined : itemsWithKey(new Records(tree, index), index, item);
  return { keyed, query: hits ? undefined : query, hits, sort, filters: Object.fromEntries(chosen) };
}

/** Builds the sort and filter parameters only on request, because a stylesheet may use their names for something else. */
export function buildListParameters(
  list: List,
  pageQuery: PageQuery,
  criteria: Criteria,
  declared: string[],
  isStatic: boolean,
): StylesheetParameters {
  const { rule, view, sorts, filters } = list;
  if (!view && !rule.sort && !rule.filter) return {};
  return {
    Selection: writeListQuery(pageQuery),
    Sort: pageQuery.sort ?? '',
    // A static build offers no sorts on a filtered page, a feed or a sitemap, because it would need too many files.
    Sorts:
      isStatic && (pageQuery.filters ?? view?.guess.format)
        ? []
        : sorts.flatMap((field) => buildSortElement(field, list, pageQuery)),
    Filters: declared.includes('Filters')
      ? filters.flatMap((field) => buildFilterElement(field, list, pageQuery, criteria))
      : [],
  };
}

/** Returns the query string of the list's first page. */
function writeListQuery({ kind, query, sort, filters, params }: PageQuery): string {
  return writePageQuery({ kind, query, sort, filters, params });
}

export function getFilterValues(filters: PageQuery['filters'], name: string): string[] | undefined {
  return filters && Object.hasOwn(filters, name) ? filters[name] : undefined;
}

function describeField({ field, name }: NamedField, { index, view }: List): Record<string, string> {
  return { name, label: view ? getCaption(index, field) : labelOf(field), path: fieldToXPath(index, field) };
}

/** The link for the current sort order reverses it. */
function buildSortElement(field: NamedField, list: List, pageQuery: PageQuery): Events {
  const { name } = field;
  const selected =
    pageQuery.sort === name ? 'ascending' : pageQuery.sort === `-${name}` ? 'descending' : undefined;
  const query = writeListQuery({ ...pageQuery, sort: selected === 'ascending' ? `-${name}` : name });
  return element('sort', { ...describeField(field, list), query, ...(selected && { selected }) });
}

function buildFilterElement(field: NamedField, list: List, pageQuery: PageQuery, criteria: Criteria): Events {
  const filter = list.index.filters.find((one) => one.field === field.field);
  if (!filter) return [];
  const chosen = getFilterValues(pageQuery.filters, field.name) ?? [];
  const shown = chosen.map((value) => findShownValues(filter, value));
  const spelled = shown.map((values) => values.map((value) => toFilterKey(filter, value)));
  const queryWith = (values: string[]): string =>
    writeListQuery({ ...pageQuery, filters: { ...pageQuery.filters, [field.name]: values } });
  const { listed, total } = countFacets(list.index, criteria, filter);
  const values = listed.map(({ value, count }) => {
    const at = spelled.findIndex((keys) => keys.includes(toFilterKey(filter, value)));
    const query = queryWith([value]);
    const toggled = at >= 0 ? chosen.toSpliced(at, 1) : [...chosen, value].sort();
    const toggle = chosen.length ? queryWith(toggled) : query;
    const attributes = { count: String(count), query, toggle, ...(at >= 0 && { selected: 'selected' }) };
    return element('value', attributes, value);
  });
  const attributes = {
    ...describeField(field, list),
    query: queryWith([]),
    ...(total > listed.length && { total: String(total) }),
    ...(chosen.length > 0 && { value: shown.flat().join(', ') }),
  };
  return element('filter', attributes, ...values);
}
