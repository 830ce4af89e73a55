import type { Filter } from '../../catalog/index/filters.js';
import type { Guess } from '../../catalog/guess/catalog.js';
import type { Schema } from '../../catalog/guess/schema.js';
import {
  itemRuleIn,
  sizeOfFilter,
  sizeOfIndex,
  type ItemIndex,
  type ItemRule,
} from '../../catalog/index/item-index.js';
import type { Reading } from '../../catalog/reading.js';
import type { SortedItems } from '../../catalog/index/sorting.js';
import { mayHaveTranslations } from '../../catalog/translations.js';
import type { Outline } from '../../catalog/written-fields.js';
import { MEGABYTE } from '../../engine/units.js';
import { sizeOfTree } from '../../engine/xml/tree.js';
import { named, namedFilters, type NamedField, type PageQuery } from '../../render/page-query.js';
import { valueIn, type List } from '../../render/jobs/list-parameters.js';
import type { Restriction } from '../../catalog/index/restriction.js';
import type { Excerpts } from './excerpts.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import { DerivedCache, inGroup } from './cache.js';
import { derived, keyOf, type LoadedDocument } from './loaded-document.js';
import type { Services } from './services.js';

type Sort = List['sort'];

/** Which list is wanted of a catalog. */
export interface Listing extends Pick<PageQuery, 'kind' | 'sort' | 'filters' | 'params'> {
  isGuessed: boolean;
  /** The list is for JSON or CSV, which leave out what the view does, whichever stylesheet makes the page. */
  isData?: boolean;
  restriction?: Restriction;
  /** False if an origin or a host application reads the query too. Only the filters that the page offers are then ours. */
  ownsQuery: boolean;
  /** The chosen one, and then the site's default. */
  languages: string[];
}

/** A list, and the copy of the catalog that its index points into. */
export interface CatalogList {
  catalog: LoadedDocument;
  list: List;
}

/** What makes a list of a catalog: the guess, the index, its orders and its filters. Each is made once for all pages and workers. */
export class Lists {
  /** Catalogs that are mended, or in one language. Undefined stands for the catalog itself. */
  readonly copies: DerivedCache<LoadedDocument | undefined>;
  private readonly indexes: DerivedCache<ItemIndex>;
  private readonly sorts: DerivedCache<SortedItems>;
  private readonly filters: DerivedCache<Filter>;
  private readonly guesses = new DerivedCache<Guess>({
    maxBytes: 16 * MEGABYTE,
    sizeOf: ({ kinds }) => 4000 * kinds.length,
  });
  private readonly outlines = new DerivedCache<Outline>({
    maxBytes: 4 * MEGABYTE,
    sizeOf: ({ fields }) => 300 * fields.size,
    onOversized: () => undefined,
  });

  constructor(
    private readonly services: Services,
    private readonly excerpts: Excerpts,
  ) {
    const cacheOf = <Value>(share: number, sizeOf: (value: Value) => number): DerivedCache<Value> =>
      // The warning about its catalog covers one that is too large.
      new DerivedCache({
        maxBytes: Math.floor(share * services.limits.documentCacheMb * MEGABYTE),
        sizeOf,
        onOversized: () => undefined,
      });
    this.copies = cacheOf(0.5, (catalog) => (catalog ? sizeOfTree(catalog.tree) : 0));
    this.indexes = cacheOf(0.875, sizeOfIndex);
    this.sorts = cacheOf(0.125, ({ ascending }) => 2 * ascending.byteLength);
    this.filters = cacheOf(0.125, sizeOfFilter);
  }

  forget(name: string): void {
    for (const cache of [this.sorts, this.filters, this.outlines, this.copies, this.indexes, this.guesses])
      cache.forget(name);
  }

  /** What the built-in view makes of a catalog. */
  guess(catalog: LoadedDocument, given: ItemRule, dependent?: Dependencies): Promise<Guess> {
    const { name, tree } = catalog;
    const { scheduler, config } = this.services;
    const rule = itemRuleIn(given);
    const make = async (dependencies: Dependencies): Promise<Guess> => {
      const own = config.current().vocabularies;
      const guess = await scheduler.run('guess', { name, tree, rule, own }, dependencies);
      for (const { changesAt } of guess.kinds)
        if (changesAt) dependencies.expiresAt = Math.min(dependencies.expiresAt, changesAt);
      return guess;
    };
    return this.guesses.get(keyOf(catalog, rule, this.versionOfVocabularies()), make, dependent);
  }

  /** A catalog's items as a rule describes them, and the catalog that they are in. */
  async of(
    source: LoadedDocument,
    given: ItemRule,
    wanted: Listing,
    dependent?: Dependencies,
  ): Promise<CatalogList> {
    const { isGuessed, isData, restriction } = wanted;
    const stated = itemRuleIn(given);
    const visible =
      isGuessed || isData ? await this.excerpts.withoutPrivate(source, stated, dependent) : source;
    // A paged list finds its key in the index, so only the fields need a copy of the catalog.
    const restrict = async (rule: ItemRule, reading?: Reading): Promise<LoadedDocument> =>
      restriction?.fields.length
        ? this.excerpts.restricted(visible, { fields: restriction.fields }, rule, reading)
        : visible;
    if (!isGuessed) {
      const catalog = await restrict({ item: '*', ...stated });
      const index = await this.index(catalog, stated);
      const sort = await this.sorted(catalog, index, stated.sort, wanted.sort);
      const [sorts, filters] = [named(stated.sort), namedFilters(stated.filter)];
      return toCatalogList(catalog, { index, rule: stated, sorts, filters, sort });
    }
    const found = await this.guess(visible, given, dependent);
    const kind = found.kinds.find(({ name }) => name === (restriction ?? wanted).kind) ?? found.kinds[0];
    const guess: Guess = restriction ? { ...found, kinds: [kind] } : found;
    const { rule, reading } = kind;
    const whole = await restrict({ item: rule.item, filter: kind.filterable }, reading);
    const view = { guess, kind };
    const all = await this.index(whole, rule, view);
    const catalog = await this.translated(whole, all, [...wanted.languages, guess.language ?? []].flat());
    const index = catalog === whole ? all : withAddressesOf(all, await this.index(catalog, rule, view));
    const sorts = named(kind.sortable).filter(({ field }) => rule.sort?.includes(field));
    const filters = chooseFilters(kind, wanted);
    const built = await Promise.all(filters.map(({ field }) => this.filter(catalog, index, field)));
    const sort =
      (await this.sorted(catalog, index, kind.sortable, wanted.sort)) ??
      (await this.newestFirst(catalog, index, kind.order));
    const language = wanted.languages[0] ?? guess.language;
    return toCatalogList(catalog, {
      index: { ...index, filters: built },
      rule,
      sorts,
      filters,
      view,
      sort,
      language,
    });
  }

  /** What the items' fields are like, for JSON and CSV. */
  outline({ name, tree }: LoadedDocument, index: ItemIndex): Promise<Outline> {
    return this.outlines.get(inGroup(name, index.id), (dependencies) =>
      this.services.scheduler.run('outline', { name, tree, index }, dependencies),
    );
  }

  private versionOfVocabularies(): number {
    const { vocabularies, version } = this.services.config.current();
    return vocabularies?.length ? version : 0;
  }

  private index(catalog: LoadedDocument, rule: ItemRule, view?: List['view']): Promise<ItemIndex> {
    const { name, tree } = catalog;
    const { scheduler, log } = this.services;
    const reading = view?.kind.reading;
    const key = keyOf(catalog, rule, reading, this.versionOfVocabularies());
    return this.indexes.get(key, async (dependencies) => {
      const made = await scheduler.run('index', { name, tree, rule, reading }, dependencies);
      log.debug({ file: name, items: made.items.length }, 'catalog indexed');
      // A feed may lack what its vocabulary allows, and so may the few items that a route's query picks.
      for (const mistake of view?.guess.format || catalog.isRestricted ? [] : made.mistakes)
        log.warn({ file: name }, mistake);
      return made;
    });
  }

  /** The catalog with each field in one language. Most have no other, and are given back as they are. */
  private async translated(
    catalog: LoadedDocument,
    { id, items, holders }: ItemIndex,
    languages: string[],
  ): Promise<LoadedDocument> {
    const { name } = catalog;
    if (!mayHaveTranslations(catalog.tree)) return catalog;
    const translate = async (dependencies: Dependencies): Promise<LoadedDocument | undefined> => {
      const job = { name, tree: catalog.tree, kept: [items, holders], languages };
      const tree = await this.services.scheduler.run('translate', job, dependencies);
      return tree && derived(catalog, tree);
    };
    return (await this.copies.get(keyOf(catalog, id, languages), translate)) ?? catalog;
  }

  /** The index has the filters that the page offers. Any other is built on first use. */
  private async filter({ name, tree }: LoadedDocument, index: ItemIndex, field: string): Promise<Filter> {
    const offered = index.filters.find((filter) => filter.field === field);
    if (offered) return offered;
    return this.filters.get(inGroup(name, `${index.id} ${field}`), (dependencies) =>
      this.services.scheduler.run('filter', { name, tree, index, field }, dependencies),
    );
  }

  private async sorted(
    catalog: LoadedDocument,
    index: ItemIndex,
    fields?: string[],
    sort = '',
  ): Promise<Sort> {
    const field = named(fields).find((one) => one.name === sort.replace(/^-/, ''))?.field;
    if (!field) return undefined;
    const { ascending, descending } = await this.orders(catalog, index, field);
    return { name: sort, positions: sort.startsWith('-') ? descending : ascending };
  }

  /** A feed whose dates cannot be read stays as it is. */
  private async newestFirst(catalog: LoadedDocument, index: ItemIndex, order?: string): Promise<Sort> {
    const orders = order === undefined ? undefined : await this.orders(catalog, index, order);
    return orders && !orders.mistake ? { name: '', positions: orders.descending } : undefined;
  }

  private orders({ name, tree }: LoadedDocument, index: ItemIndex, field: string): Promise<SortedItems> {
    return this.sorts.get(inGroup(name, `${index.id} ${field}`), async (dependencies) => {
      const sorted = await this.services.scheduler.run('sort', { name, tree, index, field }, dependencies);
      if (sorted.mistake) this.services.log.warn({ file: name }, sorted.mistake);
      return sorted;
    });
  }
}

function toCatalogList(catalog: LoadedDocument, list: List): CatalogList {
  if (!catalog.isRestricted) return { catalog, list };
  // The route's query has picked the items already. If its field is hidden, a filter on that would now pass none.
  const filters = list.index.filters.filter(({ values }) => values.starts.length > 1);
  return { catalog, list: { ...list, index: { ...list.index, id: `${list.index.id} restricted`, filters } } };
}

/** The fields that a URL may sort and filter a kind by. */
export function listQueryFields(kind: Schema, ownsQuery: boolean): Pick<ItemRule, 'sort' | 'filter'> {
  return { sort: kind.sortable, filter: ownsQuery ? kind.filterable : kind.rule.filter };
}

/** The filters that the page offers or the query asks for. A name that the stylesheet or the route has used asks for none. */
function chooseFilters(
  kind: Schema,
  { ownsQuery, filters, params = {}, restriction }: Listing,
): NamedField[] {
  const used = [...Object.keys(params), ...(restriction?.fields.map(([name]) => name) ?? [])];
  return namedFilters(listQueryFields(kind, ownsQuery).filter).filter(
    ({ field, name, names }) =>
      kind.rule.filter?.includes(field) ||
      (valueIn(filters, name) && !names.some((one) => used.includes(one))),
  );
}

/** An item has one address in all languages. */
function withAddressesOf(all: ItemIndex, translated: ItemIndex): ItemIndex {
  const filters = translated.filters.map((filter, n) => ({ ...filter, fallback: all.filters[n] }));
  const { keys } = all.items.length === translated.items.length ? all : translated;
  return { ...translated, keys, filters };
}
