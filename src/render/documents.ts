import type { Rule } from '../config/model.js';
import { MEGABYTE } from '../limits.js';
import type { Sources } from '../source/sources.js';
import type { Download } from '../upstream/copy.js';
import type { ParsedDocument } from '../xml/document.js';
import { sizeOfIndex, type ItemIndex } from '../xml/item-index.js';
import { weighed } from '../xml/shared-memory.js';
import { DerivedCache } from './cache.js';
import type { ChainJob } from './chain.js';
import type { Services } from './services.js';

/** `version` is unique to one parse, and so ties an index to the bytes that it points into. */
export type Catalog = ParsedDocument & { name: string; version: number };

/** Parsed documents and their indexes, each made once for all pages and workers. */
export class Documents {
  private readonly catalogs: DerivedCache<Catalog>;
  private readonly indexes: DerivedCache<ItemIndex>;
  private versions = 0;

  constructor(private readonly services: Services) {
    const maxBytes = services.limits.documentCacheMb * MEGABYTE;
    this.catalogs = new DerivedCache(
      maxBytes,
      ({ tree }) => tree.bytes.length,
      services.metrics.cache('document'),
    );
    this.indexes = new DerivedCache(maxBytes, sizeOfIndex);
  }

  parsed(name: string, download?: Download, dependent?: Sources): Promise<Catalog> {
    const parse = async (sources: Sources): Promise<Catalog> => {
      // An origin may have several versions in use at once, by Vary; a file has one.
      if (!download) for (const cache of [this.indexes, this.catalogs]) cache.forget(derivedFrom(name));
      const document = await this.services.pool.run('parse', { name, download }, sources);
      this.services.log.debug({ file: name }, 'catalog parsed');
      for (const warning of document.warnings) this.services.log.warn({ file: name }, warning);
      weighed(document.tree.bytes);
      return { ...document, name, version: (this.versions += 1) };
    };
    return this.catalogs.get(`${download?.hash ?? ''} ${name}`, parse, dependent);
  }

  /** What the first stylesheets of a chain make of a catalog. */
  piped(catalog: Catalog, job: ChainJob, dependent: Sources): Promise<Catalog> {
    const pipe = async (sources: Sources): Promise<Catalog> => {
      const { tree, messages } = await this.services.pool.run('pipe', job, sources);
      for (const message of messages)
        this.services.log.info({ catalog: catalog.name }, `xsl:message: ${message}`);
      weighed(tree.bytes);
      return { ...catalog, tree, version: (this.versions += 1) };
    };
    const key = JSON.stringify([
      catalog.version,
      job.stylesheets.map(({ hash }) => hash),
      job.parameters,
      job.extensions,
    ]);
    return this.catalogs.get(derivedFrom(catalog.name) + key, pipe, dependent);
  }

  index({ name, tree, version }: Catalog, { item, key }: Partial<Rule> = {}): Promise<ItemIndex> {
    return this.indexes.get(derivedFrom(name) + JSON.stringify([version, item, key]), async (sources) => {
      const index = await this.services.pool.run('index', { name, tree, rule: { item, key } }, sources);
      this.services.log.debug({ file: name, items: index.items.length }, 'catalog indexed');
      return index;
    });
  }
}

function derivedFrom(name: string): string {
  return `\0${name}\0`;
}
