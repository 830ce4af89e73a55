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
import { nameOfSource, type Source } from './plan.js';

/** `version` is unique to one parse, and so ties an index to the bytes that it points into. */
export type Catalog = ParsedDocument & {
  name: string;
  version: number;
  /** Its tree is made from several files. */
  isComposed?: boolean;
};

/** Counted for all sites together, since they may share a thread, and so the engine's table of nodes. */
let versions = 0;

/** Parsed documents and their indexes, each made once for all pages and workers. */
export class Documents {
  private readonly catalogs: DerivedCache<Catalog>;
  private readonly indexes: DerivedCache<ItemIndex>;
  private readonly guesses = new DerivedCache<Guess>({ maxBytes: 4 * MEGABYTE });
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
        for (const cache of [this.sorts, this.indexes, this.guesses, this.catalogs]) cache.forget(name);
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
    const name = nameOfSource(source);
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
  private guess(catalog: Catalog, given: ItemRule): Promise<Guess> {
    const { name, tree } = catalog;
    const rule = itemRuleIn(given);
    return this.guesses.get(keyOf(catalog, rule), (dependencies) =>
      this.services.scheduler.run('guess', { name, tree, rule }, dependencies),
    );
  }

  /** A catalog's items as a rule describes them. `kind` and `sort` are as in a page's query. */
  async list(
    catalog: Catalog,
    given: ItemRule,
    { isGuessed, kind: wanted, sort }: { isGuessed: boolean; kind?: string; sort?: string },
  ): Promise<List> {
    const { name, tree } = catalog;
    const { scheduler, log } = this.services;
    const guess = isGuessed ? await this.guess(catalog, given) : undefined;
    const view = guess && { guess, kind: guess.kinds.find((kind) => kind.name === wanted) ?? guess.kinds[0] };
    const rule = view ? { ...view.kind.rule, ...view.kind.answered } : itemRuleIn(given);
    const index = await this.indexes.get(keyOf(catalog, rule, isGuessed), async (dependencies) => {
      const made = await scheduler.run('index', { name, tree, rule, isGuessed }, dependencies);
      log.debug({ file: name, items: made.items.length }, 'catalog indexed');
      const isEmptyFeed = guess?.format && !made.items.length;
      for (const mistake of isEmptyFeed ? [] : made.mistakes) log.warn({ file: name }, mistake);
      return made;
    });

    const chosen = sort && named(rule.sort).find((one) => one.name === sort.replace(/^-/, ''))?.field;
    if (!chosen) return { index, rule, view };
    const field = pathIn(index, chosen);
    const sorted = await this.sorts.get(
      keyOf(catalog, rule.item, index.items.length, field),
      (dependencies) => scheduler.run('sort', { name, tree, items: index.items, field }, dependencies),
    );
    return {
      index,
      rule,
      view,
      sort: { name: sort, positions: sort.startsWith('-') ? sorted.descending : sorted.ascending },
    };
  }
}

function keyOf({ name, version }: Catalog, ...parts: unknown[]): string {
  return inGroup(name, JSON.stringify([version, ...parts]));
}

function weigh({ rows, text }: TreeData): void {
  withBallast(rows);
  withBallast(text);
}
