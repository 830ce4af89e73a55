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

/** What a URL's query asks of a document. */
export interface PageQuery {
  /** The first item to show, from 1. */
  start?: number;
  /** The last item to show. A deck then fills backwards from it, so going back skips nothing. */
  end?: number;
  /** The name of a kind of record, if not the view's first. */
  kind?: string;
  item?: string;
  /** With an item: the query of the list that led to it. */
  from?: string;
  query?: string;
  /** A field's name, after a "-" if the order is reversed. */
  sort?: string;
  /** By each field's name, the values of which an item must have one. */
  filters?: Record<string, string[] | undefined>;
  /** For the stylesheet's own parameters. */
  params?: Record<string, string>;
  /** Only a build has it here, as each language's page needs a file of its own. */
  lang?: string;
}

/** What a document's page takes from a query. Anything else in it has no effect. */
export interface QuerySchema extends Pick<Rule, 'params' | 'sort' | 'filter'> {
  pages?: boolean;
  /** The stylesheet is the view, or works as it does. */
  isView?: boolean;
  /** The other kinds of record that the view offers. */
  kinds?: Kind[];
}

type Kind = { name: string } & Pick<Rule, 'sort' | 'filter'>;

export interface NamedField {
  field: string;
  /** In the links that we write. */
  name: string;
  /** All that a URL may call it. */
  names: string[];
}

/** No field or origin is likely to use these names. */
export const KIND_PARAMETER = 'item-kind';
export const FROM_PARAMETER = 'item-from';
const LONGEST_VALUE = 1000;
/** In an error message, which must fit in a deck. */
const LONGEST_FIELD_LIST = 300;

/** A catalog may have hundreds of fields, and each request needs their names. */
const namedLists = new WeakMap<string[], NamedField[]>();

/** Where two fields end alike, the second goes by its whole path. */
export function named(fields: string[] = []): NamedField[] {
  const known = namedLists.get(fields);
  if (known) return known;
  const [taken, shortNames] = [new Set<string>(), new Set(fields.map(nameOfField))];
  const list = fields.flatMap((field) => {
    const isOthers = (name: string): boolean => name !== nameOfField(field) && shortNames.has(name);
    const names = namesOfField(field).filter((name) => !taken.has(name) && !isOthers(name));
    for (const name of names) taken.add(name);
    return names[0] === undefined ? [] : { field, name: names[0], names };
  });
  namedLists.set(fields, list);
  return list;
}

export function namedFilters(fields?: string[]): NamedField[] {
  return named(fields).flatMap(({ field, name, names }) =>
    RESERVED_PARAMETERS.includes(name)
      ? []
      : { field, name, names: names.filter((one) => !RESERVED_PARAMETERS.includes(one)) },
  );
}

/** The query parameters that choose, sort and filter the items of a page. */
export function pagingParametersOf(schema: QuerySchema, query: Query): string[] {
  if (!schema.pages) return [];
  const { sort, filter } = kindIn(query, schema) ?? schema;
  return [
    ...PAGING_PARAMETERS,
    ...(schema.kinds?.length ? [KIND_PARAMETER] : []),
    ...(schema.isView ? [FROM_PARAMETER] : []),
    ...(sort?.length ? ['sort'] : []),
    ...namedFilters(filter).flatMap(({ names }) => names),
  ];
}

function kindIn(query: Query, { kinds = [] }: QuerySchema): Kind | undefined {
  const name = kinds.length ? query.text(KIND_PARAMETER, LONGEST_VALUE) : undefined;
  return kinds.find((kind) => kind.name === name);
}

/** The colour depth that a query asks of an image. A page or its script may have a parameter of that name for itself. */
export function depthIn(query: Query, path: string): ColorDepth | undefined {
  return hasFileType(path, 'html', 'xhtml', 'asset') ? undefined : query.choice('depth', CHOICES.ColorDepth);
}

/** The size that a query asks of an image whose depth it names, for a screen that would show the usual one blurred. */
export function pixelsIn(query: Query): number | undefined {
  const size = query.choice('pixels', ['240', '480', '960', '1440']);
  return size && Number(size);
}

/** A page that was written for a browser may have a parameter of that name for itself. */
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
  const kind = kindIn(query, schema);
  if (!kind && schema.kinds?.length && query.text(KIND_PARAMETER, LONGEST_VALUE) !== undefined)
    throw publicError('not-found', 'The catalog has no such kind of item.');
  const { sort, filter } = kind ?? schema;
  const filters = namedFilters(filter).flatMap(({ name, names }) => {
    const values = names
      .map((one) => query.texts(one, LONGEST_VALUE).filter(Boolean))
      .find(({ length }) => length);
    return values ? [[name, values] as const] : [];
  });
  return {
    start: start === 1 ? undefined : start,
    end: query.position('end', start ?? 1),
    kind: kind?.name,
    item: query.text('item', LONGEST_VALUE),
    from: schema.isView && query.has('item') ? listIn(query, schema, maxQueryLength) : undefined,
    query: query.text('q', maxQueryLength)?.replace(/\s+/g, ' ').trim() || undefined,
    sort: sort?.length ? sortIn(query, named(sort)) : undefined,
    filters: filters.length ? Object.fromEntries(filters) : undefined,
    params,
  };
}

/** An item's address must answer whatever has become of the list that led to it. */
function listIn(query: Query, schema: QuerySchema, maxQueryLength: number): string | undefined {
  try {
    const list = new Query(`?${query.text(FROM_PARAMETER, 4 * LONGEST_VALUE) ?? ''}`).without('item');
    return writePageQuery(readPageQuery(list, schema, maxQueryLength)) || undefined;
  } catch {
    return undefined;
  }
}

/** A query, without its "?". Equal queries give equal text. */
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

function sortIn(query: Query, fields: NamedField[]): string | undefined {
  const text = query.text('sort', LONGEST_VALUE);
  if (text === undefined) return undefined;
  const sign = text.startsWith('-') ? '-' : '';
  const found = fields.find(({ names }) => names.includes(text.slice(sign.length)));
  if (found) return sign + found.name;
  const names = fields.map(({ name }) => name).join(', ');
  const known = shortened(names, LONGEST_FIELD_LIST);
  throw publicError(
    'bad-request',
    `The parameter sort must be one of ${known}, with "-" before it for the reverse.`,
  );
}
