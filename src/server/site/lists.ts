import type { Filter } from '../../catalog/index/filters.js';
import type { Guess } from '../../catalog/guess/catalog.js';
import type { Schema } from '../../catalog/guess/schema.js';
import {
  pickItemRule,
  sizeOfFilter,
  sizeOfIndex,
  type ItemIndex,
  type ItemRule,
} from '../../catalog/index/item-index.js';
import { collectLabels } from '../../catalog/labels.js';
import { translateHeading } from '../../catalog/guess/heading.js';
import type { Suffixes } from '../../catalog/language-suffixes.js';
import type { Reading } from '../../catalog/reading.js';
import type { SortedItems } from '../../catalog/index/sorting.js';
import { mayHaveTranslations } from '../../catalog/translations.js';
import { lookUp } from '../../catalog/values/language-tags.js';
import type { Outline } from '../../catalog/written-fields.js';
import { hashVocabularies } from '../../config/vocabularies.js';
import { MEGABYTE } from '../../engine/units.js';
import { sizeOfTree } from '../../engine/xml/tree.js';
import { nameFields, nameFilters, type NamedField, type PageQuery } from '../../render/page-query.js';
import { getFilterValues, type List } from '../../render/jobs/list-parameters.js';
import type { Restriction } from '../../catalog/index/restriction.js';
import type { Excerpts } from './excerpts.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import { DerivedCache, makeGroupKey } from './cache.js';
import { deriveDocument, makeDocumentKey, type LoadedDocument } from './loaded-document.js';
import type { Services } from './services.js';

type Sort = List['sort'];

/** Describes the list that a request wants from a catalog. */
export interface Listing extends Pick<PageQuery, 'kind' | 'sort' | 'filters' | 'params'> {
  isGuessed: boolean;
  /** True for JSON and CSV, which omit private fields as the built-in view does, whatever the stylesheet. */
  isData?: boolean;
  restriction?: Restriction;
  /** False if an origin or a host application also reads the query. Then only the page's own filters apply. */
  ownsQuery: boolean;
  /** The language chosen for the client, followed by the site's default language. */
  languages: string[];
}

/** A list, and the copy of the catalog that its index points into. */
export interface CatalogList {
  catalog: LoadedDocument;
  list: List;
}

/** Builds and caches what a list needs: the guessed schema, the item index, sort orders and filters. */
export class Lists {
  /** Repaired or single-language copies of catalogs. An undefined value means that no copy was needed. */
  readonly copies: DerivedCache<LoadedDocument | undefined>;
  private readonly indexes: DerivedCache<ItemIndex>;
  private readonly sorts: DerivedCache<SortedItems>;
  private readonly filters: DerivedCache<Filter>;
  private readonly guesses: DerivedCache<Guess>;
  private readonly outlines: DerivedCache<Outline>;
  private readonly suffixes = new DerivedCache<Suffixes>({
    maxBytes: MEGABYTE,
    sizeOf: ({ size }) => 200 * (size + 1),
    onOversized: () => undefined,
  });

  /** With `shared`, its caches are used instead of new ones. */
  constructor(
    private readonly services: Services,
    private readonly excerpts: Excerpts,
    shared?: Lists,
  ) {
    const createCache = <Value>(share: number, sizeOf: (value: Value) => number): DerivedCache<Value> =>
      // Keep an oversized value without a warning, because the catalog itself has already caused one.
      new DerivedCache({
        maxBytes: Math.floor(share * services.limits.documentCacheMb * MEGABYTE),
        sizeOf,
        onOversized: () => undefined,
      });
    this.copies = shared?.copies ?? createCache(0.5, (catalog) => (catalog ? sizeOfTree(catalog.tree) : 0));
    this.indexes = shared?.indexes ?? createCache(0.875, sizeOfIndex);
    this.sorts = shared?.sorts ?? createCache(0.125, ({ ascending }) => 2 * ascending.byteLength);
    this.filters = shared?.filters ?? createCache(0.125, sizeOfFilter);
    this.guesses =
      shared?.guesses ??
      new DerivedCache({ maxBytes: 16 * MEGABYTE, sizeOf: ({ kinds }) => 4000 * kinds.length });
    this.outlines =
      shared?.outlines ??
      new DerivedCache({
        maxBytes: 4 * MEGABYTE,
        sizeOf: ({ fields }) => 300 * fields.size,
        onOversized: () => undefined,
      });
  }

  forget(name: string): void {
    const { sorts, filters, outlines, suffixes, copies, indexes, guesses } = this;
    for (const cache of [sorts, filters, outlines, suffixes, copies, indexes, guesses]) cache.forget(name);
  }

  /** Guesses which elements are the items and what their fields mean, for the built-in view. */
  guess(catalog: LoadedDocument, given: ItemRule, dependent?: Dependencies): Promise<Guess> {
    const { name, tree } = catalog;
    const { scheduler, config } = this.services;
    const rule = pickItemRule(given);
    const make = (dependencies: Dependencies): Promise<Guess> =>
      scheduler.run('guess', { name, tree, rule, own: config.current().vocabularies }, dependencies);
    return this.guesses.get(makeDocumentKey(catalog, rule, this.getVocabularyVersion()), make, dependent);
  }

  /** Builds the filtered and sorted list of the items that a rule describes. */
  async build(
    source: LoadedDocument,
    given: ItemRule,
    wanted: Listing,
    dependent?: Dependencies,
  ): Promise<CatalogList> {
    const { isGuessed, isData, restriction } = wanted;
    const stated = pickItemRule(given);
    const visible =
      isGuessed || isData ? await this.excerpts.withoutPrivate(source, stated, dependent) : source;
    // A paged list looks up an item's key in the index, so only a restriction by field needs a copy of the catalog.
    const restrict = async (rule: ItemRule, reading?: Reading): Promise<LoadedDocument> =>
      restriction?.fields.length
        ? this.excerpts.restrict(visible, { fields: restriction.fields }, rule, reading)
        : visible;
    if (!isGuessed) {
      const catalog = await restrict({ item: '*', ...stated });
      const index = await this.buildIndex(catalog, stated);
      const sort = await this.chooseSort(catalog, index, stated.sort, wanted.sort);
      const [sorts, filters] = [nameFields(stated.sort), nameFilters(stated.filter)];
      return toCatalogList(catalog, { index, rule: stated, sorts, filters, sort }, restriction);
    }
    const suffixes = await this.findSuffixes(visible, stated);
    const found = await this.guess(await this.replaceSuffixes(visible, suffixes), given, dependent);
    const kind = found.kinds.find(({ name }) => name === (restriction ?? wanted).kind) ?? found.kinds[0];
    const guess: Guess = restriction ? { ...found, kinds: [kind] } : found;
    const { rule, reading } = kind;
    const selected = await restrict({ item: rule.item, filter: kind.filterable }, reading);
    const whole = await this.replaceSuffixes(selected, suffixes);
    const view = { guess, kind };
    const all = await this.buildIndex(whole, rule, view);
    const catalog = await this.translate(whole, all, [...wanted.languages, guess.language ?? []].flat());
    const isTranslated = catalog !== whole;
    const index = isTranslated ? keepOriginalKeys(all, await this.buildIndex(catalog, rule, view)) : all;
    const heading = isTranslated
      ? translateHeading(guess.heading, [whole.tree, all.items], [catalog.tree, index.items])
      : guess.heading;
    const sorts = nameFields(kind.sortable).filter(({ field }) => rule.sort?.includes(field));
    const filters = chooseFilters(kind, wanted);
    const built = await Promise.all(
      filters.map(async ({ field }) => {
        const filter = await this.buildFilter(catalog, index, field);
        return isTranslated ? { ...filter, untranslated: await this.buildFilter(whole, all, field) } : filter;
      }),
    );
    const sort =
      (await this.chooseSort(catalog, index, kind.sortable, wanted.sort)) ??
      (await this.sortNewestFirst(catalog, index, kind.order));
    const language = wanted.languages[0] ?? guess.language;
    const labels = collectLabels(this.services.config.current().vocabularies ?? [], source.prolog.rootName);
    return toCatalogList(
      catalog,
      {
        index: { ...index, filters: built, labels },
        rule,
        sorts,
        filters,
        view: { guess: { ...guess, heading }, kind },
        sort,
        language,
      },
      restriction,
    );
  }

  /** Describes the structure of the items' fields, for JSON and CSV. */
  outline({ name, tree }: LoadedDocument, index: ItemIndex): Promise<Outline> {
    return this.outlines.get(makeGroupKey(name, index.id), (dependencies) =>
      this.services.scheduler.run('outline', { name, tree, index }, dependencies),
    );
  }

  private getVocabularyVersion(): string {
    return hashVocabularies(this.services.config.current().vocabularies);
  }

  private buildIndex(catalog: LoadedDocument, rule: ItemRule, view?: List['view']): Promise<ItemIndex> {
    const { name, tree } = catalog;
    const { scheduler, log } = this.services;
    const reading = view?.kind.reading;
    const key = makeDocumentKey(
      catalog,
      { ...rule, heading: undefined },
      reading,
      this.getVocabularyVersion(),
    );
    return this.indexes.get(key, async (dependencies) => {
      const made = await scheduler.run('index', { name, tree, rule, reading }, dependencies);
      log.debug({ file: name, items: made.items.length }, 'catalog indexed');
      // Do not warn of missing fields in a known format, where they are optional, or in the few items of a route.
      for (const mistake of view?.guess.format || catalog.isRestricted ? [] : made.mistakes)
        log.warn({ file: name }, mistake);
      return made;
    });
  }

  /** Finds translations such as name_de. A site with no languages has none, since no page would show the others. */
  private async findSuffixes(catalog: LoadedDocument, rule: ItemRule): Promise<Suffixes> {
    const { name, tree } = catalog;
    const { languages } = this.services.config.current();
    if (!languages.length) return new Map();
    const stated = Object.values({ ...rule, heading: [] }).flat();
    return this.suffixes.get(makeDocumentKey(catalog, languages, stated), (dependencies) =>
      this.services.scheduler.run('findSuffixes', { name, tree, languages, stated }, dependencies),
    );
  }

  private async replaceSuffixes(catalog: LoadedDocument, suffixes: Suffixes): Promise<LoadedDocument> {
    const { name, tree } = catalog;
    if (!suffixes.size) return catalog;
    const replace = async (dependencies: Dependencies): Promise<LoadedDocument> =>
      deriveDocument(
        catalog,
        await this.services.scheduler.run('replaceSuffixes', { name, tree, suffixes }, dependencies),
      );
    return (await this.copies.get(makeDocumentKey(catalog, [...suffixes]), replace)) ?? catalog;
  }

  /** Returns a copy with each field in one language, or the catalog itself if it has no translations. */
  private async translate(
    catalog: LoadedDocument,
    { id, items, holders }: ItemIndex,
    languages: string[],
  ): Promise<LoadedDocument> {
    const { name } = catalog;
    if (!mayHaveTranslations(catalog.tree)) return catalog;
    const translate = async (dependencies: Dependencies): Promise<LoadedDocument | undefined> => {
      const job = { name, tree: catalog.tree, kept: [items, holders], languages };
      const { scheduler, config, log } = this.services;
      const copy = await scheduler.run('translate', job, dependencies);
      const unseen = copy?.droppedTags.filter((tag) => !lookUp([tag], config.current().languages).length);
      if (unseen?.length)
        log.info(
          { file: name },
          `Translations left out: ${unseen.join(', ')}. To offer them, name them in --languages`,
        );
      return copy && deriveDocument(catalog, copy.tree);
    };
    return (await this.copies.get(makeDocumentKey(catalog, id, languages), translate)) ?? catalog;
  }

  /** The index already holds the filters that the page offers. Any other filter is built on first use. */
  private async buildFilter(
    { name, tree }: LoadedDocument,
    index: ItemIndex,
    field: string,
  ): Promise<Filter> {
    const offered = index.filters.find((filter) => filter.field === field);
    if (offered) return offered;
    return this.filters.get(makeGroupKey(name, `${index.id} ${field}`), (dependencies) =>
      this.services.scheduler.run('filter', { name, tree, index, field }, dependencies),
    );
  }

  private async chooseSort(
    catalog: LoadedDocument,
    index: ItemIndex,
    fields?: string[],
    sort = '',
  ): Promise<Sort> {
    const field = nameFields(fields).find((one) => one.name === sort.replace(/^-/, ''))?.field;
    if (!field) return undefined;
    const { ascending, descending } = await this.sortByField(catalog, index, field);
    return { name: sort, positions: sort.startsWith('-') ? descending : ascending };
  }

  /** Returns undefined if the dates cannot be parsed, so that the feed keeps its document order. */
  private async sortNewestFirst(catalog: LoadedDocument, index: ItemIndex, order?: string): Promise<Sort> {
    const orders = order === undefined ? undefined : await this.sortByField(catalog, index, order);
    return orders && !orders.mistake ? { name: '', positions: orders.descending } : undefined;
  }

  private sortByField({ name, tree }: LoadedDocument, index: ItemIndex, field: string): Promise<SortedItems> {
    return this.sorts.get(makeGroupKey(name, `${index.id} ${field}`), async (dependencies) => {
      const sorted = await this.services.scheduler.run('sort', { name, tree, index, field }, dependencies);
      if (sorted.mistake) this.services.log.warn({ file: name }, sorted.mistake);
      return sorted;
    });
  }
}

function toCatalogList(catalog: LoadedDocument, offered: List, restriction?: Restriction): CatalogList {
  // A visitor cannot change a filter that the route fixes, so the page must not offer it.
  const isOpen = ({ names }: NamedField): boolean =>
    !restriction?.fields.some(([name]) => names.includes(name));
  const list = { ...offered, filters: offered.filters.filter(isOpen) };
  if (!catalog.isRestricted) return { catalog, list };
  // The route's query has already selected the items. Drop filters with no values, such as one on a hidden field, because
  // they would reject every item.
  const filters = list.index.filters.filter(({ values }) => values.starts.length > 1);
  return { catalog, list: { ...list, index: { ...list.index, id: `${list.index.id} restricted`, filters } } };
}

/** The fields by which a query may sort and filter one kind of item. */
export function listQueryFields(kind: Schema, ownsQuery: boolean): Pick<ItemRule, 'sort' | 'filter'> {
  return { sort: kind.sortable, filter: ownsQuery ? kind.filterable : kind.rule.filter };
}

/** The filters that the page offers or the query uses, except names taken by the stylesheet or the route. */
function chooseFilters(
  kind: Schema,
  { ownsQuery, filters, params = {}, restriction }: Listing,
): NamedField[] {
  const used = [...Object.keys(params), ...(restriction?.fields.map(([name]) => name) ?? [])];
  return nameFilters(listQueryFields(kind, ownsQuery).filter).filter(
    ({ field, name, names }) =>
      kind.rule.filter?.includes(field) ||
      (getFilterValues(filters, name) && !names.some((one) => used.includes(one))),
  );
}

/** Gives a translated index the keys of the untranslated one, so that an item has one URL in all languages. */
function keepOriginalKeys(all: ItemIndex, translated: ItemIndex): ItemIndex {
  const { keys } = all.items.length === translated.items.length ? all : translated;
  return { ...translated, keys };
}
