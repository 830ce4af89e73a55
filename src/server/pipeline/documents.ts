import type { Guess } from '../../catalog/guess/catalog.js';
import { itemRuleIn, pathIn, sizeOfIndex, type ItemIndex, type ItemRule } from '../../catalog/item-index.js';
import type { SortedItems } from '../../catalog/sorting.js';
import type { Fault } from '../../engine/errors.js';
import { Dependencies } from '../../site/files/dependencies.js';
import { named } from '../../pages/page-query.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Download } from '../upstream/copy.js';
import type { ChainJob } from '../../pages/render/chain.js';
import type { List } from '../../pages/render/list-parameters.js';
import type { ParsedDocument } from '../../engine/xml/document.js';
import { withBallast } from '../../engine/xml/shared-memory.js';
import { sizeOfTree, type TreeData } from '../../engine/xml/tree.js';
import { DerivedCache, inGroup } from './cache.js';
import type { Services } from './services.js';
import { hasIncludes } from '../../engine/xinclude/expand.js';
import type { NamedDocument } from '../../pages/render/inputs.js';
import { PARTS_PROLOG } from '../../pages/render/parts.js';
import { fileOfSource, type Source } from './plan.js';
import type { Outline } from '../../catalog/written-fields.js';
import { mayHaveTranslations } from '../../catalog/translations.js';

/** `version` is unique to one parse, and so ties an index to the bytes that it points into. */
export type Catalog = ParsedDocument & {
  name: string;
  version: number;
  /** Its tree is made from several files. */
  isComposed?: boolean;
};

/** Which list is wanted of a catalog. `kind` and `sort` are as in a page's query. */
export interface Listing {
  isGuessed: boolean;
  kind?: string;
  sort?: string;
  /** The chosen one, and then the site's default. */
  languages: string[];
}

/** Counted for all sites together, since they may share a thread, and so the engine's table of nodes. */
let versions = 0;

/** Parsed documents and their indexes, each made once for all pages and workers. */
export class Documents {
  private readonly catalogs: DerivedCache<Catalog>;
  private readonly translations: DerivedCache<Catalog | undefined>;
  private readonly indexes: DerivedCache<ItemIndex>;
  private readonly guesses = new DerivedCache<Guess>({ maxBytes: 4 * MEGABYTE });
  private readonly outlines = new DerivedCache<Outline>({
    maxBytes: 4 * MEGABYTE,
    sizeOf: ({ fields }) => 300 * fields.size,
    onOversized: () => undefined,
  });
  private readonly sorts: DerivedCache<SortedItems>;

  constructor(private readonly services: Services) {
    const maxBytes = services.limits.documentCacheMb * MEGABYTE;
    const { documentCacheMb } = services.limits;
    this.catalogs = new DerivedCache({
      maxBytes,
      sizeOf: ({ tree }) => sizeOfTree(tree),
      count: services.metrics.cache('document'),
      onOversized({ name, tree }) {
        const size = Math.ceil(sizeOfTree(tree) / MEGABYTE);
        services.log.warn(
          { file: name },
          `the parsed catalog takes ${size} MB, over the limit of ${documentCacheMb} MB (document-cache-mb); only one so large is kept at a time`,
        );
      },
    });
    // The warning about its catalog covers these.
    const onOversized = (): void => undefined;
    this.translations = new DerivedCache({
      maxBytes: Math.floor(maxBytes / 2),
      sizeOf: (catalog) => (catalog ? sizeOfTree(catalog.tree) : 0),
      onOversized,
    });
    this.indexes = new DerivedCache({
      maxBytes: Math.floor(0.875 * maxBytes),
      sizeOf: sizeOfIndex,
      onOversized,
    });
    this.sorts = new DerivedCache({
      maxBytes: Math.floor(0.125 * maxBytes),
      sizeOf: ({ ascending }) => 2 * ascending.byteLength,
      onOversized,
    });
  }

  parsed(name: string, download?: Download, dependent?: Dependencies): Promise<Catalog> {
    const parse = async (dependencies: Dependencies): Promise<Catalog> => {
      // An origin may have several versions in use at once, by Vary; a file has one.
      if (!download)
        for (const cache of [
          this.sorts,
          this.outlines,
          this.translations,
          this.indexes,
          this.guesses,
          this.catalogs,
        ])
          cache.forget(name);
      const document = await this.services.scheduler.run('parse', { name, download }, dependencies);
      this.services.log.debug({ file: name }, 'catalog parsed');
      for (const warning of document.warnings) this.services.log.warn({ file: name }, warning);
      weigh(document.tree);
      return { ...document, name, version: (versions += 1) };
    };
    return this.catalogs.get(`${download?.hash ?? ''} ${name}`, parse, dependent);
  }

  /** A source as its stylesheets get it: with its parts joined, and its includes expanded if `xinclude` says so. */
  async of(source: Source, xinclude: boolean, dependent = new Dependencies()): Promise<Catalog> {
    const name = fileOfSource(source);
    const read = async (document: NamedDocument): Promise<Catalog> => {
      const catalog = await this.parsed(document.name, document.download, dependent);
      return xinclude && hasIncludes(catalog.tree) ? this.expanded(catalog, document, dependent) : catalog;
    };
    if (!source.parts) return read({ name, download: source.download });
    const parts = await Promise.all(
      source.parts.map(async (part) => ({ ...(await read(part.document)), name: part.name })),
    );
    const join = async (dependencies: Dependencies): Promise<Catalog> => {
      // So that the cache drops it when a part is edited.
      dependencies.add(dependent);
      const tree = await this.services.scheduler.run('join', { name, parts }, dependencies);
      weigh(tree);
      return {
        name,
        prolog: PARTS_PROLOG,
        tree,
        doctypeLine: 1,
        missing: [],
        warnings: [],
        isComposed: true,
        version: (versions += 1),
      };
    };
    return this.catalogs.get(JSON.stringify(parts.map((part) => [part.name, part.version])), join);
  }

  private expanded(catalog: Catalog, source: NamedDocument, dependent: Dependencies): Promise<Catalog> {
    const expand = async (dependencies: Dependencies): Promise<Catalog> => {
      const { tree, warnings } = await this.services.scheduler.run('include', source, dependencies);
      for (const warning of warnings.slice(catalog.warnings.length))
        this.services.log.warn({ file: source.name }, warning);
      weigh(tree);
      return { ...catalog, tree, isComposed: true, version: (versions += 1) };
    };
    return this.catalogs.get(keyOf(catalog, 'xinclude'), expand, dependent);
  }

  /** Where a document departs from its DTD. It throws if the document is malformed. */
  async validate(name: string): Promise<Fault[]> {
    await this.parsed(name);
    return this.services.scheduler.run('validate', { name }, new Dependencies());
  }

  /** What the first stylesheets of a chain make of a catalog. */
  piped(catalog: Catalog, job: ChainJob, dependent: Dependencies): Promise<Catalog> {
    const pipe = async (dependencies: Dependencies): Promise<Catalog> => {
      const { tree, messages, warnings } = await this.services.scheduler.run('pipe', job, dependencies);
      for (const message of messages)
        this.services.log.info({ catalog: catalog.name }, `xsl:message: ${message}`);
      for (const { cause, ...place } of warnings) this.services.log.warn(place, cause);
      weigh(tree);
      return { ...catalog, tree, version: (versions += 1) };
    };
    const key = JSON.stringify([
      catalog.version,
      job.stylesheets.map(({ hash }) => hash),
      job.parameters,
      job.extensions,
      job.databases,
    ]);
    return this.catalogs.get(inGroup(catalog.name, key), pipe, dependent);
  }

  /** What the built-in view makes of a catalog. */
  guess(catalog: Catalog, given: ItemRule): Promise<Guess> {
    const { name, tree } = catalog;
    const rule = itemRuleIn(given);
    return this.guesses.get(keyOf(catalog, rule), (dependencies) =>
      this.services.scheduler.run('guess', { name, tree, rule }, dependencies),
    );
  }

  /** A catalog's items as a rule describes them, and the catalog that they are in. */
  async list(whole: Catalog, given: ItemRule, wanted: Listing): Promise<{ catalog: Catalog; list: List }> {
    const guess = wanted.isGuessed ? await this.guess(whole, given) : undefined;
    const view = guess && {
      guess,
      kind: guess.kinds.find(({ name }) => name === wanted.kind) ?? guess.kinds[0],
    };
    const rule = view ? { ...view.kind.rule, ...view.kind.answered } : itemRuleIn(given);
    const language = guess && (wanted.languages[0] ?? guess.language);
    const all = await this.index(whole, rule, guess);
    const catalog = guess
      ? await this.translated(whole, all, [...wanted.languages, guess.language ?? []].flat())
      : whole;
    const index = catalog === whole ? all : withAddressesOf(all, await this.index(catalog, rule, guess));
    const sort = wanted.sort ? await this.sorted(catalog, index, rule, wanted.sort) : undefined;
    return { catalog, list: { index, rule, view, sort, language } };
  }

  /** What the items' fields are like, for JSON and CSV. */
  outline({ name, tree }: Catalog, { id, items, naming }: ItemIndex): Promise<Outline> {
    return this.outlines.get(inGroup(name, id), (dependencies) =>
      this.services.scheduler.run('outline', { name, tree, items, naming }, dependencies),
    );
  }

  private index(catalog: Catalog, rule: ItemRule, guess?: Guess): Promise<ItemIndex> {
    const { name, tree } = catalog;
    const { scheduler, log } = this.services;
    const isGuessed = guess !== undefined;
    return this.indexes.get(keyOf(catalog, rule, isGuessed), async (dependencies) => {
      const made = await scheduler.run('index', { name, tree, rule, isGuessed }, dependencies);
      log.debug({ file: name, items: made.items.length }, 'catalog indexed');
      const isEmptyFeed = guess?.format && !made.items.length;
      for (const mistake of isEmptyFeed ? [] : made.mistakes) log.warn({ file: name }, mistake);
      return made;
    });
  }

  /** The catalog with each field in one language. Most have no other, and are given back as they are. */
  private async translated(
    catalog: Catalog,
    { id, items, holders }: ItemIndex,
    languages: string[],
  ): Promise<Catalog> {
    const { name } = catalog;
    if (!mayHaveTranslations(catalog.tree)) return catalog;
    const translate = async (dependencies: Dependencies): Promise<Catalog | undefined> => {
      const job = { name, tree: catalog.tree, kept: [items, holders], languages };
      const tree = await this.services.scheduler.run('translate', job, dependencies);
      if (tree) weigh(tree);
      return tree && { ...catalog, tree, isComposed: true, version: (versions += 1) };
    };
    return (await this.translations.get(keyOf(catalog, id, languages), translate)) ?? catalog;
  }

  private async sorted(
    catalog: Catalog,
    index: ItemIndex,
    rule: ItemRule,
    sort: string,
  ): Promise<List['sort']> {
    const { name, tree } = catalog;
    const chosen = named(rule.sort).find((one) => one.name === sort.replace(/^-/, ''))?.field;
    if (!chosen) return undefined;
    const field = pathIn(index, chosen);
    const sorted = await this.sorts.get(
      keyOf(catalog, rule.item, index.items.length, field),
      (dependencies) =>
        this.services.scheduler.run('sort', { name, tree, items: index.items, field }, dependencies),
    );
    return { name: sort, positions: sort.startsWith('-') ? sorted.descending : sorted.ascending };
  }
}

/** An item has one address in all languages. */
function withAddressesOf(all: ItemIndex, translated: ItemIndex): ItemIndex {
  const filters = translated.filters.map((filter, n) => ({ ...filter, untranslated: all.filters[n] }));
  return {
    ...translated,
    keys: all.items.length === translated.items.length ? all.keys : translated.keys,
    filters,
  };
}

function keyOf({ name, version }: Catalog, ...parts: unknown[]): string {
  return inGroup(name, JSON.stringify([version, ...parts]));
}

function weigh({ rows, text }: TreeData): void {
  withBallast(rows);
  withBallast(text);
}
