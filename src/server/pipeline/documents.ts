import { faultOf, type Fault } from '../../engine/errors.js';
import { Dependencies } from '../../site/files/dependencies.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Download } from '../upstream/copy.js';
import type { ChainJob } from '../../pages/render/chain.js';
import { sizeOfTree } from '../../engine/xml/tree.js';
import { DerivedCache, inGroup } from './cache.js';
import { derived, keyOf, madeUp, type Catalog } from './catalog.js';
import { Lists } from './lists.js';
import type { Services } from './services.js';
import { hasIncludes } from '../../engine/xinclude/expand.js';
import type { NamedDocument } from '../../pages/render/inputs.js';
import { PARTS_PROLOG } from '../../pages/render/parts.js';
import { fieldsOf, hidingsFor } from '../../site/config/hidings.js';
import type { Hiding } from '../../site/config/model.js';
import { LIST_PROLOG } from '../../site/files/catalog-list.js';
import { WEB_ROOT } from '../../site/files/site-url.js';
import { fileOfSource, type Source } from './plan.js';
import { logRemarks } from '../../site/log.js';

/** Parsed documents, each made once for all pages and workers. */
export class Documents {
  private readonly catalogs: DerivedCache<Catalog>;
  readonly lists: Lists;

  constructor(private readonly services: Services) {
    const { documentCacheMb } = services.limits;
    this.catalogs = new DerivedCache({
      maxBytes: documentCacheMb * MEGABYTE,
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
    this.lists = new Lists(services);
  }

  parsed(name: string, download?: Download, dependent?: Dependencies): Promise<Catalog> {
    const parse = async (dependencies: Dependencies): Promise<Catalog> => {
      // An origin may have several versions in use at once, by Vary; a file has one.
      if (!download) {
        this.catalogs.forget(name);
        this.lists.forget(name);
      }
      const document = await this.services.scheduler.run('parse', { name, download }, dependencies);
      this.services.log.debug({ file: name }, 'catalog parsed');
      for (const warning of document.warnings) this.services.log.warn({ file: name }, warning);
      return { ...derived({ ...document, name }, document.tree), isComposed: false };
    };
    return this.catalogs.get(`${download?.hash ?? ''} ${name}`, parse, dependent);
  }

  /** As `parsed`, but a document that has only slips is mended. */
  async mended(name: string, download?: Download, dependent?: Dependencies): Promise<Catalog> {
    try {
      return await this.parsed(name, download, dependent);
    } catch (error) {
      if (faultOf(error).code !== 'malformed-document') throw error;
      const mend = async (dependencies: Dependencies): Promise<Catalog> => {
        const document = await this.services.scheduler.run('mend', { name, download }, dependencies);
        if (!document) throw error;
        for (const { line, cause } of document.slips)
          this.services.log.warn({ file: name, line }, `only the built-in view can read it: ${cause}`);
        return derived({ ...document, name }, document.tree);
      };
      return this.catalogs.get(inGroup(name, `mended ${download?.hash ?? ''}`), mend, dependent);
    }
  }

  /** A source as its stylesheets get it: with its parts joined, its includes expanded if `xinclude` says so, and nothing that is hidden. */
  async of(
    source: Source,
    { xinclude = false, mends = false },
    dependent = new Dependencies(),
  ): Promise<Catalog> {
    const name = fileOfSource(source);
    const read = async (document: NamedDocument): Promise<Catalog> => {
      const own = await this[mends ? 'mended' : 'parsed'](document.name, document.download, dependent);
      const catalog = xinclude && hasIncludes(own.tree) ? await this.expanded(own, document, dependent) : own;
      const { hidings } = this.services.config.current();
      if (!hidings) return catalog;
      // What it includes may be of any kind.
      const applying =
        catalog === own ? hidingsFor(hidings, own.name, own.prolog, source.route?.route.position) : hidings;
      return this.without(catalog, applying, source.parts === undefined && catalog === own);
    };
    if (!source.parts) return read({ name, download: source.download });
    const parts = await Promise.all(
      source.parts.map(async (part) => ({ ...(await read(part.document)), name: part.name })),
    );
    const join = async (dependencies: Dependencies): Promise<Catalog> => {
      // So that the cache drops it when a part is edited.
      dependencies.add(dependent);
      const tree = await this.services.scheduler.run('join', { name, parts }, dependencies);
      return madeUp(name, PARTS_PROLOG, tree);
    };
    return this.catalogs.get(JSON.stringify(parts.map((part) => [part.name, part.version])), join);
  }

  /** The list of catalogs, as the built-in home page shows it. */
  home(dependent?: Dependencies): Promise<Catalog> {
    const { version, rules, hidings, languages, vocabularies } = this.services.config.current();
    const name = WEB_ROOT;
    const list = async (dependencies: Dependencies): Promise<Catalog> => {
      const job = { name, rules, hidings, languages, vocabularies };
      return madeUp(name, LIST_PROLOG, await this.services.scheduler.run('home', job, dependencies));
    };
    return this.catalogs.get(`home ${version}`, list, dependent);
  }

  /** `isMeant` says that a field which it lacks is worth a word. */
  private async without(catalog: Catalog, hidings: Hiding[], isMeant: boolean): Promise<Catalog> {
    const { name, tree } = catalog;
    const { scheduler, log, layout } = this.services;
    const fields = fieldsOf(hidings);
    if (!fields.length) return catalog;
    const hide = async (dependencies: Dependencies): Promise<Catalog | undefined> => {
      const hidden = await scheduler.run('hide', { name, tree, fields }, dependencies);
      const level = layout.onlyDocument || hidings.some(({ rule, names }) => rule ?? names) ? 'warn' : 'info';
      if (isMeant && hidden.unmatched.length)
        log[level](
          { file: name },
          `hide names ${hidden.unmatched.join(', ')}, which this document does not have`,
        );
      return hidden.tree && { ...derived(catalog, hidden.tree), hasHiddenFields: true };
    };
    return (await this.lists.copies.get(keyOf(catalog, 'hide', fields), hide)) ?? catalog;
  }

  private expanded(catalog: Catalog, source: NamedDocument, dependent: Dependencies): Promise<Catalog> {
    const expand = async (dependencies: Dependencies): Promise<Catalog> => {
      const { tree, warnings } = await this.services.scheduler.run('include', source, dependencies);
      for (const warning of warnings.slice(catalog.warnings.length))
        this.services.log.warn({ file: source.name }, warning);
      return derived(catalog, tree);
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
      const { tree, ...remarks } = await this.services.scheduler.run('pipe', job, dependencies);
      logRemarks(this.services.log, { catalog: catalog.name }, remarks);
      return derived(catalog, tree);
    };
    const { stylesheets, parameters, extensions, databases, hidings } = job;
    const hashes = stylesheets.map(({ hash }) => hash);
    const key = keyOf(catalog, hashes, parameters, extensions, databases, hidings);
    return this.catalogs.get(key, pipe, dependent);
  }
}
