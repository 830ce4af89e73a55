import { faultOf, type Fault } from '../../engine/errors.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Download } from '../../sources/origin/copy.js';
import type { ChainJob } from '../../render/jobs/chain.js';
import { sizeOfTree } from '../../engine/xml/tree.js';
import { DerivedCache, makeGroupKey } from './cache.js';
import {
  deriveDocument,
  makeDocumentKey,
  toGeneratedDocument,
  type LoadedDocument,
} from './loaded-document.js';
import { Excerpts } from './excerpts.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { Lists } from './lists.js';
import type { Services } from './services.js';
import { hasIncludes } from '../../engine/xinclude/expand.js';
import { PARTS_PROLOG } from '../../render/jobs/parts.js';
import { selectHidings } from '../../config/hidings.js';
import { LIST_PROLOG } from '../../sources/files/catalog-list.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { toDocument, type NamedDocument, type Source } from '../../sources/source.js';
import { logRemarks } from '../../common/log.js';

interface ReadOptions {
  /** Whether to expand XInclude. It is called only for a document that contains an xi:include. */
  xinclude?: (document: NamedDocument) => boolean | Promise<boolean>;
  /** Repair small syntax errors, such as a bare "&". Only the built-in view does that. */
  mends?: boolean;
}

/** Parses documents and caches the trees, which all pages and workers share. */
export class Documents {
  private readonly cache: DerivedCache<LoadedDocument>;
  readonly excerpts: Excerpts;
  readonly lists: Lists;

  /**
   * `staleSeconds` is how long to serve the last good version of a file that has become malformed. With `shared`, its
   * caches are used instead of new ones.
   */
  constructor(
    private readonly services: Services,
    private readonly staleSeconds: number,
    shared?: Documents,
  ) {
    const { documentCacheMb } = services.limits;
    this.cache =
      shared?.cache ??
      new DerivedCache({
        maxBytes: documentCacheMb * MEGABYTE,
        sizeOf: ({ tree }) => sizeOfTree(tree),
        count: services.metrics.cache('document'),
        onOversized({ name, tree }) {
          const size = Math.ceil(sizeOfTree(tree) / MEGABYTE);
          services.log.warn(
            { file: name },
            `the parsed catalog takes ${size} MB, over the limit of ${documentCacheMb} MB (document-cache-mb); only one such catalog is cached at a time, so raise that limit if you have more`,
          );
        },
      });
    this.excerpts = new Excerpts(services, shared?.excerpts);
    this.lists = new Lists(services, this.excerpts, shared?.lists);
  }

  parse(name: string, download?: Download, dependent?: Dependencies): Promise<LoadedDocument> {
    const parse = async (dependencies: Dependencies): Promise<LoadedDocument> => {
      // Drop what was built from a file's old version. An origin may have several valid versions, because of Vary.
      if (!download) {
        this.cache.forget(name);
        this.excerpts.forget(name);
        this.lists.forget(name);
      }
      const document = await this.services.scheduler.run('parse', { name, download }, dependencies);
      this.services.log.debug({ file: name }, 'catalog parsed');
      for (const warning of document.warnings) this.services.log.warn({ file: name }, warning);
      return { ...deriveDocument({ ...document, name }, document.tree), isComposed: false };
    };
    const make = (dependencies: Dependencies, previous?: LoadedDocument): Promise<LoadedDocument> =>
      parse(dependencies).catch((error: unknown) => this.useLastGoodVersion(error, previous, dependencies));
    return this.cache.get(`${download?.hash ?? ''} ${name}`, make, dependent);
  }

  /** Returns the previous version or rethrows. A file is briefly malformed while it is exported or edited. */
  private useLastGoodVersion(
    error: unknown,
    previous: LoadedDocument | undefined,
    dependencies: Dependencies,
  ): LoadedDocument {
    const fault = faultOf(error);
    const until = previous?.stale?.until ?? Date.now() + 1000 * this.staleSeconds;
    if (!previous || fault.code !== 'malformed-document' || Date.now() >= until) throw error;
    dependencies.expiresAt = until;
    const seconds = Math.ceil((until - Date.now()) / 1000);
    this.services.log.error(
      { code: fault.code, file: fault.file, line: fault.line },
      `the document is malformed, so its last good version is served for ${seconds} s (stale-seconds): ${fault.cause}`,
    );
    return { ...previous, stale: { error, until } };
  }

  /** Parses a document, and repairs it if it has only small syntax errors. */
  async parseAndRepair(name: string, download?: Download, dependent?: Dependencies): Promise<LoadedDocument> {
    const mend = async (dependencies: Dependencies): Promise<LoadedDocument | undefined> => {
      const document = await this.services.scheduler.run('mend', { name, download }, dependencies);
      for (const { line, cause } of document?.slips ?? [])
        this.services.log.warn(
          { file: name, line },
          `the built-in view repairs this error, but a stylesheet would fail on it: ${cause}`,
        );
      return document && deriveDocument({ ...document, name }, document.tree);
    };
    const tryMending = (): Promise<LoadedDocument | undefined> =>
      this.lists.copies.get(makeGroupKey(name, `mended ${download?.hash ?? ''}`), mend, dependent);
    try {
      const catalog = await this.parse(name, download, dependent);
      return (catalog.stale && (await tryMending())) ?? catalog;
    } catch (error) {
      const catalog = faultOf(error).code === 'malformed-document' ? await tryMending() : undefined;
      if (!catalog) throw error;
      return catalog;
    }
  }

  /** Loads a source for its stylesheets: joins its parts, expands XInclude if asked, and removes hidden fields. */
  async load(
    source: Source,
    { xinclude, mends = false }: ReadOptions,
    dependent = new Dependencies(),
  ): Promise<LoadedDocument> {
    const { name } = source;
    const read = async (document: NamedDocument): Promise<LoadedDocument> => {
      const own = await this[mends ? 'parseAndRepair' : 'parse'](document.name, document.download, dependent);
      const expands = hasIncludes(own.tree) && (await xinclude?.(document));
      const catalog = expands ? await this.expandIncludes(own, document, mends, dependent) : own;
      const { hidings } = this.services.config.current();
      if (!hidings) return catalog;
      // Included files and entities may hold any type of document, so every `hide` setting applies.
      if (expands || own.hasContentFiles) return this.excerpts.withoutHidden(catalog, hidings, false);
      const files = openSiteFiles({ ...this.services, opensData: true }, dependent);
      const applying = selectHidings(hidings, own.name, own.prolog, files, source.route?.route.position);
      return this.excerpts.withoutHidden(
        catalog,
        applying,
        source.kind === 'file' || source.kind === 'bytes',
      );
    };
    if (source.kind !== 'parts') return read(toDocument(source));
    const parts = await Promise.all(
      source.parts.map(async (part) => ({ ...(await read(part.document)), name: part.name })),
    );
    const join = async (dependencies: Dependencies): Promise<LoadedDocument> => {
      // Depend on the parts' files, so that the cache drops the joined tree when one of them is edited.
      dependencies.add(dependent);
      const tree = await this.services.scheduler.run('join', { name, parts }, dependencies);
      return toGeneratedDocument(name, PARTS_PROLOG, tree);
    };
    return this.cache.get(JSON.stringify(parts.map((part) => [part.name, part.version])), join);
  }

  /** Builds the document that lists a folder's catalogs for the built-in home page. */
  loadHomeList(folder: string, dependent?: Dependencies): Promise<LoadedDocument> {
    const { version, rules, hidings, languages, vocabularies } = this.services.config.current();
    const name = WEB_ROOT + folder;
    const list = async (dependencies: Dependencies): Promise<LoadedDocument> => {
      const job = { name, rules, hidings, languages, vocabularies };
      return toGeneratedDocument(
        name,
        LIST_PROLOG,
        await this.services.scheduler.run('home', job, dependencies),
      );
    };
    return this.cache.get(`home ${version} ${folder}`, list, dependent);
  }

  private expandIncludes(
    catalog: LoadedDocument,
    source: NamedDocument,
    isForView: boolean,
    dependent: Dependencies,
  ): Promise<LoadedDocument> {
    const { config, scheduler, log } = this.services;
    const { hidings, rules, vocabularies, show, version } = config.current();
    const policy = { hidings, privacy: isForView ? { rules, vocabularies, show } : undefined };
    const expand = async (dependencies: Dependencies): Promise<LoadedDocument> => {
      const { tree, warnings } = await scheduler.run('include', { ...source, policy }, dependencies);
      for (const warning of warnings.slice(catalog.warnings.length)) log.warn({ file: source.name }, warning);
      return deriveDocument(catalog, tree);
    };
    return this.cache.get(makeDocumentKey(catalog, 'xinclude', isForView, version), expand, dependent);
  }

  /** Returns the document's DTD validation errors. Throws if the document is malformed. */
  async validate(name: string): Promise<Fault[]> {
    await this.parse(name);
    return this.services.scheduler.run('validate', { name }, new Dependencies());
  }

  /** Runs the first stylesheets of a chain on a catalog, and caches the resulting tree. */
  pipe(catalog: LoadedDocument, job: ChainJob, dependent: Dependencies): Promise<LoadedDocument> {
    const pipe = async (dependencies: Dependencies): Promise<LoadedDocument> => {
      const { tree, ...remarks } = await this.services.scheduler.run('pipe', job, dependencies);
      logRemarks(this.services.log, { catalog: catalog.name }, remarks);
      return deriveDocument(catalog, tree);
    };
    const { stylesheets, parameters, extensions, databases, hidings } = job;
    const hashes = stylesheets
      .flatMap((one) => [one, ...Object.values(one.called ?? {})])
      .map(({ hash }) => hash);
    const key = makeDocumentKey(catalog, hashes, parameters, extensions, databases, hidings);
    return this.cache.get(key, pipe, dependent);
  }
}
