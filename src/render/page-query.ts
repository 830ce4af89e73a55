import { nameOfField, namesOfField } from '../catalog/fields.js';
import { shortened } from '../catalog/values/prose.js';
import {
  CHOICES,
  DEVICE_CLASSES,
  PAGING_PARAMETERS,
  RESERVED_PARAMETERS,
  type ColorDepth,
  type Rule,
} from '../config/model.js';
import { publicError } from '../engine/errors.js';
import { hasFileType } from '../sources/files/file-types.js';
import { Query } from './query.js';

/** The parsed query parameters that select what a page shows. */
export interface PageQuery {
  /** The position of the first item to show, counting from 1. */
  start?: number;
  /** The position of the last item to show. A deck is then filled backwards, so that "Previous" skips no item. */
  end?: number;
  /** Which kind of item to list, if the catalog has several. Undefined for the built-in view's default kind. */
  kind?: string;
  item?: string;
  /** On an item's page, the query string of the list that linked to it. */
  from?: string;
  query?: string;
  /** The field to sort by, prefixed with "-" for descending order. */
  sort?: string;
  /** The accepted values by field name. An item must have one of the values of each field. */
  filters?: Record<string, string[] | undefined>;
  /** Values for the stylesheet's own parameters. */
  params?: Record<string, string>;
  /** Set only in a static build, which writes a separate file for each language. */
  lang?: string;
}

/** The query parameters that a document's page accepts. Any others are ignored. */
export interface QuerySchema extends Pick<Rule, 'params' | 'sort' | 'filter'> {
  pages?: boolean;
  /** Set if the stylesheet is the built-in view, or uses guessed fields as the view does. */
  isView?: boolean;
  /** The kinds of item that the built-in view offers besides the default one. */
  kinds?: Kind[];
}

type Kind = { name: string } & Pick<Rule, 'sort' | 'filter'>;

export interface NamedField {
  field: string;
  /** The name used in generated links. */
  name: string;
  /** Every name that is accepted in a URL. */
  names: string[];
}

/** These parameter names are unusual, so that they do not clash with a field or with an origin's parameter. */
export const KIND_PARAMETER = 'item-kind';
export const FROM_PARAMETER = 'item-from';
const MAX_VALUE_LENGTH = 1000;
/** Limits the list of fields in an error message, which must fit in a deck. */
const MAX_FIELD_LIST_LENGTH = 300;

/** Caches the result of `nameFields`: a catalog may have hundreds of fields, and each request needs their names. */
const namedLists = new WeakMap<string[], NamedField[]>();

/** Gives each field its names in URLs. If two paths end in the same name, the second field uses its whole path. */
export function nameFields(fields: string[] = []): NamedField[] {
  const known = namedLists.get(fields);
  if (known) return known;
  const [taken, shortNames] = [new Set<string>(), new Set(fields.map(nameOfField))];
  const list = fields.flatMap((field) => {
    const belongsToOtherField = (name: string): boolean =>
      name !== nameOfField(field) && shortNames.has(name);
    const names = namesOfField(field).filter((name) => !taken.has(name) && !belongsToOtherField(name));
    for (const name of names) taken.add(name);
    return names[0] === undefined ? [] : { field, name: names[0], names };
  });
  namedLists.set(fields, list);
  return list;
}

export function nameFilters(fields?: string[]): NamedField[] {
  return nameFields(fields).flatMap(({ field, name, names }) =>
    RESERVED_PARAMETERS.includes(name)
      ? []
      : { field, name, names: names.filter((one) => !RESERVED_PARAMETERS.includes(one)) },
  );
}

/** The query parameters that choose, sort and filter the items of a page. */
export function listPagingParameters(schema: QuerySchema, query: Query): string[] {
  if (!schema.pages) return [];
  const { sort, filter } = readKind(query, schema) ?? schema;
  return [
    ...PAGING_PARAMETERS,
    ...(schema.kinds?.length ? [KIND_PARAMETER] : []),
    ...(schema.isView ? [FROM_PARAMETER] : []),
    ...(sort?.length ? ['sort'] : []),
    ...nameFilters(filter).flatMap(({ names }) => names),
  ];
}

function readKind(query: Query, { kinds = [] }: QuerySchema): Kind | undefined {
  const name = kinds.length ? query.text(KIND_PARAMETER, MAX_VALUE_LENGTH) : undefined;
  return kinds.find((kind) => kind.name === name);
}

/** Reads ?depth= for an image. It is ignored for HTML and assets, whose scripts may use that parameter themselves. */
export function readColorDepth(query: Query, path: string): ColorDepth | undefined {
  return hasFileType(path, 'html', 'xhtml', 'asset') ? undefined : query.choice('depth', CHOICES.ColorDepth);
}

/** Reads ?pixels=, which asks for a larger reduced image, for a screen on which the usual size would look blurred. */
export function readImageSize(query: Query): number | undefined {
  const size = query.choice('pixels', ['240', '480', '960', '1440']);
  return size && Number(size);
}

/**
 * Throws a 400 for an invalid ?profile=, unless xml-stylesheet chose the stylesheet, whose page may use that name
 * itself.
 */
export function refuseBadProfile(
  query: Query,
  { byInstruction, stylesheets }: { byInstruction?: boolean; stylesheets: string[] },
): void {
  if (!byInstruction && stylesheets.length) query.choice('profile', DEVICE_CLASSES);
}

export function readPageQuery(query: Query, schema: QuerySchema, maxQueryLength: number): PageQuery {
  const given = schema.params?.filter((name) => query.has(name)) ?? [];
  const params = given.length
    ? Object.fromEntries(given.map((name) => [name, query.text(name, maxQueryLength) ?? '']))
    : undefined;
  if (!schema.pages) return { params };
  const start = query.position('start', 1);
  const kind = readKind(query, schema);
  if (!kind && schema.kinds?.length && query.text(KIND_PARAMETER, MAX_VALUE_LENGTH) !== undefined)
    throw publicError('not-found', 'The catalog has no such kind of item.');
  const { sort, filter } = kind ?? schema;
  const filters = nameFilters(filter).flatMap(({ name, names }) => {
    const values = names
      .map((one) => query.texts(one, MAX_VALUE_LENGTH).filter(Boolean))
      .find(({ length }) => length);
    return values ? [[name, values] as const] : [];
  });
  return {
    start: start === 1 ? undefined : start,
    end: query.position('end', start ?? 1),
    kind: kind?.name,
    item: query.text('item', MAX_VALUE_LENGTH),
    from: schema.isView && query.has('item') ? readSourceList(query, schema, maxQueryLength) : undefined,
    query: query.text('q', maxQueryLength)?.replace(/\s+/g, ' ').trim() || undefined,
    sort: sort?.length ? readSort(query, nameFields(sort)) : undefined,
    filters: filters.length ? Object.fromEntries(filters) : undefined,
    params,
  };
}

/**
 * Reads the list that led to an item. An invalid one is ignored, so that the item's URL outlives changes to the list.
 */
function readSourceList(query: Query, schema: QuerySchema, maxQueryLength: number): string | undefined {
  try {
    const list = new Query(`?${query.text(FROM_PARAMETER, 4 * MAX_VALUE_LENGTH) ?? ''}`).without('item');
    return writePageQuery(readPageQuery(list, schema, maxQueryLength)) || undefined;
  } catch {
    return undefined;
  }
}

/** Serializes a query string, without the "?". Equal queries give the same string, so it can be part of a cache key. */
export function writePageQuery(pageQuery: PageQuery): string {
  const { start, end, kind, item, from, query, sort, filters, params, lang } = pageQuery;
  const pairs = {
    ...params,
    [KIND_PARAMETER]: kind,
    start: start === 1 ? undefined : start,
    end,
    item,
    [FROM_PARAMETER]: from,
    q: query,
    sort,
    ...filters,
    ...(lang && { lang }),
  };
  const written: string[] = [];
  for (const [name, own] of Object.entries<string | string[] | number | undefined>(pairs)) {
    const values = own ?? params?.[name] ?? [];
    for (const value of Array.isArray(values) ? values : [values])
      written.push(`${encodeURIComponent(name)}=${encodeURIComponent(value)}`);
  }
  return written.join('&');
}

function readSort(query: Query, fields: NamedField[]): string | undefined {
  const text = query.text('sort', MAX_VALUE_LENGTH);
  if (text === undefined) return undefined;
  const sign = text.startsWith('-') ? '-' : '';
  const found = fields.find(({ names }) => names.includes(text.slice(sign.length)));
  if (found) return sign + found.name;
  const names = fields.map(({ name }) => name).join(', ');
  const known = shortened(names, MAX_FIELD_LIST_LENGTH);
  throw publicError(
    'bad-request',
    `The parameter sort must be one of ${known}, with "-" before it for the reverse.`,
  );
}
