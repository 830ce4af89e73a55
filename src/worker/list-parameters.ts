import { labelOf, xpathOf } from '../catalog/fields.js';
import { roleOf } from '../catalog/guess/scores.js';
import type { ItemIndex, ItemRule } from '../catalog/item-index.js';
import { facetsOf, spellingIn, type Criteria } from '../catalog/selection.js';
import { rowAt } from '../catalog/text-column.js';
import { named, namedFilters, writePageQuery, type NamedField, type PageQuery } from '../page/page-query.js';
import { element, type Events } from '../xml/events.js';
import type { StylesheetParameters } from '../xslt/job.js';

/** An author's name is labelled "Author". */
const OWN_NAME = /(?<=.)\/@?name$/;

/** A catalog as a list of items. */
export interface List {
  index: ItemIndex;
  rule: ItemRule;
  /** The stylesheet asked for what the rule leaves out to be guessed. */
  isGuessed: boolean;
  /** Given if the page's query sorts. */
  sort?: Criteria['sort'];
}

export function criteriaOf({ rule, sort }: List, { item, query, filters }: PageQuery): Criteria {
  const chosen = namedFilters(rule.filter).map(({ field, name }) => [field, valueIn(filters, name)] as const);
  return { item, query, sort, filters: Object.fromEntries(chosen) };
}

/** A stylesheet gets these only if its rule or its own parameters ask for them, since it may use their names itself. */
export function listParameters(list: List, pageQuery: PageQuery, declared: string[]): StylesheetParameters {
  const { index, rule, isGuessed } = list;
  if (!isGuessed && !rule.sort && !rule.filter) return {};
  const pathOf = (field?: string): string => (field === undefined ? '' : xpathOf(field));
  return {
    Selection: queryOf(pageQuery),
    Sort: pageQuery.sort ?? '',
    Sorts: named(rule.sort).flatMap((field) => sortElement(field, pageQuery)),
    Filters: declared.includes('Filters')
      ? namedFilters(rule.filter).flatMap((field) => filterElement(field, list, pageQuery))
      : [],
    ...(isGuessed && {
      ItemPath: index.xpath,
      TitlePath: pathOf(rule.item && (rule.title ?? '.')),
      ImagePath: pathOf(rule.image),
      TextPath: pathOf(rule.text),
      ...(rule.heading !== undefined && { Heading: rule.heading }),
      Facts: (rule.facts ?? []).flatMap((field) =>
        element('fact', {
          label: labelOf(field.replace(OWN_NAME, '')),
          path: xpathOf(field),
          role: roleOf(field) ?? '',
        }),
      ),
    }),
  };
}

export function keysParameter({ index, isGuessed }: List, positions: number[]): StylesheetParameters {
  return isGuessed
    ? { Keys: positions.flatMap((position) => element('key', {}, rowAt(index.keys, position))) }
    : {};
}

/** The query of the list's first page. */
function queryOf({ query, sort, filters, params }: PageQuery): string {
  return writePageQuery({ query, sort, filters, params });
}

function valueIn(filters: PageQuery['filters'], name: string): string[] | undefined {
  return filters && Object.hasOwn(filters, name) ? filters[name] : undefined;
}

function about({ field, name }: NamedField): Record<string, string> {
  return { name, label: labelOf(field), path: xpathOf(field) };
}

/** To choose the present order again reverses it. */
function sortElement(field: NamedField, pageQuery: PageQuery): Events {
  const { name } = field;
  const selected =
    pageQuery.sort === name ? 'ascending' : pageQuery.sort === `-${name}` ? 'descending' : undefined;
  const query = queryOf({ ...pageQuery, sort: selected === 'ascending' ? `-${name}` : name });
  return element('sort', { ...about(field), query, ...(selected && { selected }) });
}

function filterElement(field: NamedField, list: List, pageQuery: PageQuery): Events {
  const filter = list.index.filters.find((one) => one.field === field.field);
  if (!filter) return [];
  const chosen = valueIn(pageQuery.filters, field.name) ?? [];
  const spelled = chosen.map((value) => spellingIn(filter, value));
  const queryWith = (values: string[]): string =>
    queryOf({ ...pageQuery, filters: { ...pageQuery.filters, [field.name]: values } });
  const values = facetsOf(list.index, criteriaOf(list, pageQuery), filter).map(({ value, count }) => {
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
    { ...about(field), query: queryWith([]), ...(chosen.length > 0 && { value: chosen.join(', ') }) },
    ...values,
  );
}
