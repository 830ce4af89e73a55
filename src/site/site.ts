import type { ItemRule } from '../catalog/item-index.js';
import type { ConfigSource, DeviceClass, Profile, Rule } from '../config/model.js';
import { profileFor } from '../config/profiles.js';
import { withViewRule } from '../config/view-rule.js';
import { Connections } from '../database/connections.js';
import { publicError, TrifoldError, type Fault } from '../errors.js';
import { withFolderAbove } from '../files/above.js';
import { rootFrom } from '../files/catalog-list.js';
import { Dependencies } from '../files/dependencies.js';
import { filesOf } from '../files/files-of.js';
import { refuseUnusable, type SiteLayout } from '../files/layout.js';
import { toSiteUrl, type Mount } from '../files/mount.js';
import type { SiteFiles } from '../files/site-files.js';
import { WEB_ROOT } from '../files/site-url.js';
import { withDefaults, type AllLimits, type Limits } from '../limits.js';
import type { Log } from '../log.js';
import { Metrics } from '../metrics.js';
import { sizeOfPage, toPage, type Page } from '../page/page.js';
import { readPageQuery, writePageQuery } from '../page/page-query.js';
import { pageTypeOf, withPolyfill } from '../page/polyfill.js';
import type { Query } from '../page/query.js';
import { defaultCacheDir } from '../saxon/disk-cache.js';
import { MEGABYTE } from '../units.js';
import type { Download } from '../upstream/copy.js';
import type { OriginResponse } from '../upstream/origin.js';
import { Upstream } from '../upstream/upstream.js';
import type { Bundle, StylesheetRequest } from '../worker/bundle.js';
import type { Rendered } from '../worker/render.js';
import type { Stylesheet } from '../worker/stylesheet.js';
import type { Prolog } from '../xml/document.js';
import { DerivedCache } from './cache.js';
import { isChosen, selectStylesheet, stylesheetsOf, type Choice } from './choice.js';
import { Documents } from './documents.js';
import { reducedImage, type ImageRequest } from './images.js';
import { Pipeline, type SchemaAndGuess } from './pipeline.js';
import { WorkerPool } from './pool/pool.js';
import { Queue } from './queue.js';
import type { RenderSettings } from './render-settings.js';
import { choiceKeyOf, type PageRequest } from './request.js';
import type { Services } from './services.js';
import { Stylesheets } from './stylesheets.js';
import { WebRoot } from './web-root.js';

/** Their line in the queue. No document has this path. */
const DOWNLOADS = '\0';
const NOT_XML: Prolog = { rootName: '', rootNamespace: '', stylesheetLinks: [] };

/** How a whole site is published, whether it is served, built or checked. */
export interface Publishing extends ItemRule {
  /** Give each HTML page a script that defines XSLTProcessor where the browser has none. Default: false. */
  polyfill?: boolean;
  /** The index files of a folder, in order. Default: index.html first, but index.xml in a configured site. */
  index?: string[];
  /** Show XML that names no stylesheet in the built-in view. Default: true. */
  view?: boolean;
  /** The site's public address, under which its files may name each other. */
  siteUrl?: string;
}

export interface SiteOptions extends Publishing {
  layout: SiteLayout;
  config: ConfigSource;
  log: Log;
  mount?: Mount;
  /** Any local file may be read. Never for a server. */
  loose?: boolean;

  cacheDir?: string;
  limits?: Partial<Limits>;
}

/** What a transform that no rule chose needs beside its files. */
export type TransformSettings = Partial<Omit<RenderSettings, 'extensions' | 'databases'>> &
  Pick<Choice, 'dialect'>;

/**
 * A running site: finished pages from its cache, or made on demand. Paths are from the web root. `webRoot` and
 * `upstream` tell what is there to serve; how a page is made of it is private.
 */
export class Site {
  readonly limits: AllLimits;
  readonly mount: Mount;
  readonly metrics = new Metrics();
  readonly upstream?: Upstream;
  readonly layout: SiteLayout;
  readonly polyfill: boolean;
  readonly webRoot: WebRoot;
  private readonly hasView: boolean;
  private readonly services: Services;
  private readonly config: ConfigSource;
  private readonly documents: Documents;
  private readonly stylesheets: Stylesheets;
  private readonly pipeline: Pipeline;
  private readonly queue: Queue;
  private readonly databases: Connections;
  private readonly pages: DerivedCache<Page | undefined>;
  private readonly schemas = new DerivedCache<SchemaAndGuess>({ maxBytes: 4 * MEGABYTE });
  private readonly choices = new DerivedCache<boolean>({ maxBytes: 4 * MEGABYTE });

  /** Throws if the folder cannot be used. */
  constructor({
    layout,
    config,
    log,
    mount: place = { basePath: '' },
    cacheDir = defaultCacheDir(),
    limits,
    loose,
    polyfill = false,
    index,
    view = true,
    siteUrl,
    ...viewRule
  }: SiteOptions) {
    const mount = { ...place, siteUrl: toSiteUrl(siteUrl) };
    const { metrics } = this;
    const setup = { layout, mount, loose, limits: withDefaults(limits) };
    if (layout.onlyDocument) setup.layout = withFolderAbove(setup, layout.onlyDocument);
    refuseUnusable(layout, setup.limits);
    this.limits = setup.limits;
    this.mount = mount;
    this.layout = layout;
    this.polyfill = polyfill;
    this.hasView = view;
    this.queue = new Queue(this.limits, metrics);
    this.config = withViewRule(config, viewRule, view, log);
    this.upstream = mount.upstream && new Upstream(mount.upstream, this.limits, metrics, log);
    this.databases = new Connections(this.limits);
    const pool = new WorkerPool(setup, log, async (question, dependencies, signal) => {
      if ('target' in question) return this.upstream?.resource(question.target, dependencies);
      const { database, statement } = question;
      return this.databases.query(
        database,
        this.config.current().databaseUrls.get(database.name),
        statement,
        signal,
      );
    });
    this.services = { ...setup, log, metrics, pool };
    this.stylesheets = new Stylesheets(this.services, cacheDir);
    this.documents = new Documents(this.services);
    this.pipeline = new Pipeline(this.services, this.documents, this.stylesheets);
    this.webRoot = new WebRoot(
      this.services,
      this.config,
      this.documents,
      (path, dependent) => this.page({ path, device: 'PC' }, dependent),
      index,
    );

    if (layout.allFiles && !layout.isPlain)
      log.warn({}, 'all-files has no effect: only a plain folder holds files back');
    if (index && (mount.upstream || layout.onlyDocument))
      log.warn({}, 'index has no effect: only a local folder has index files');
    if (polyfill && mount.upstream)
      log.warn({}, "polyfill has no effect on the origin's own HTML, which is passed on untouched");
    this.pages = new DerivedCache({
      maxBytes: this.limits.pageCacheMb * MEGABYTE,
      sizeOf: (page) => (page ? sizeOfPage(page) : 0),
      count: metrics.cache('page'),
    });
  }

  /** Fails if the workers cannot start, as with too small a heap. */
  async started(): Promise<void> {
    await this.services.pool.run('ping', { name: '' }, new Dependencies());
  }

  /** False while no worker can start. */
  isHealthy(): boolean {
    return this.services.pool.hasWorkers();
  }

  rules(): Rule[] {
    return this.config.current().rules;
  }

  /** Why the configuration as it is now is not in force. */
  configFailure(): TrifoldError | undefined {
    this.config.current();
    return this.config.failure;
  }

  profile(device: DeviceClass): Profile {
    return this.config.current().profiles[device];
  }

  /** The path of the document or file that a requested path means. */
  route(path: string): Promise<string> {
    return this.upstream ? Promise.resolve(path) : this.webRoot.route(path);
  }

  /** Whether a document that starts like this would become a page. */
  transforms(prolog: Prolog, asked: PageRequest): Promise<boolean> {
    const request = this.withView(asked);
    const config = this.config.current();
    return this.choices.get(JSON.stringify([config.version, prolog, choiceKeyOf(request)]), (dependencies) =>
      isChosen(
        selectStylesheet(prolog, request, config, this.files(dependencies)),
        request,
        this.services.log,
      ),
    );
  }

  /** What a document's page takes from a query. */
  querySchema(asked: PageRequest): Promise<SchemaAndGuess> {
    const request = this.withView(asked);
    const { path, download, isOneOff } = request;
    const config = this.config.current();
    const find = (dependencies: Dependencies): Promise<SchemaAndGuess> =>
      this.queue.admit(
        path,
        async () =>
          (await this.unlessRaw(
            request,
            dependencies,
            this.pipeline.querySchema(request, config, dependencies),
          )) ?? {},
      );
    return isOneOff
      ? find(new Dependencies())
      : this.schemas.get(JSON.stringify([config.version, download?.hash, choiceKeyOf(request)]), find);
  }

  /** The page, or the part of it, that a query asks for. Nothing, if the document is to be served as it is. */
  async pageAt(request: PageRequest, query: Query, schema?: SchemaAndGuess): Promise<Page | undefined> {
    if (query.isEmpty) return this.page(request);
    const page = await this.page({
      ...request,
      pageQuery: readPageQuery(
        query,
        schema ?? (await this.querySchema(request)),
        this.limits.maxQueryLength,
      ),
    });
    return page?.laterParts ? partOf(page, query.position('part', 1) ?? 1) : page;
  }

  /** Nothing, if the document is to be served as it is. */
  page(asked: PageRequest, dependent?: Dependencies): Promise<Page | undefined> {
    const request = this.withView(asked);
    const { path, device, forced, abilities, download, pageQuery = {}, parameters } = request;
    const config = this.config.current();
    const profile = config.profiles[device];
    const make = async (dependencies: Dependencies): Promise<Page | undefined> => {
      // The version in the key decides which page is right. This lets the cache drop those of older ones.
      if (!request.isOneOff && this.limits.pageCacheMb) dependencies.note(this.layout.configFile);
      const rendered = await this.queue.admit(
        path,
        (admission) =>
          this.unlessRaw(
            request,
            dependencies,
            this.pipeline.render(request, config, dependencies, admission),
          ),
        request.isWanted,
      );
      const page = rendered && { ...rendered.page, byCharset: profile.CharacterSet === 'AUTO' };
      if (!page || !this.polyfill || device === 'PHONE') return page;
      const root = parameters?.Root ?? rootFrom(path.split('?')[0] ?? '');
      return toPage({ ...page, body: withPolyfill(page, typeof root === 'string' ? root : '') });
    };
    if (request.isOneOff) return make(new Dependencies());
    const client = [
      forced,
      abilities?.xhtmlTypes,
      abilities?.readsXhtml,
      abilities?.refusesHtml,
      profileFor(profile, abilities).CharacterSet,
    ];
    return this.pages.get(
      JSON.stringify([
        config.version,
        choiceKeyOf(request),
        download?.hash,
        client,
        writePageQuery(pageQuery),
        parameters,
      ]),
      make,
      dependent,
    );
  }

  /** An HTML file of the web root with the polyfill in it. Nothing, if the file is to be sent as it is. */
  async polyfilled(path: string, root = rootFrom(path)): Promise<Page | undefined> {
    const mediaType = this.polyfill ? pageTypeOf(path) : undefined;
    if (!mediaType) return undefined;
    return this.pages.get(JSON.stringify(['polyfilled', path, root]), (dependencies) => {
      const body = this.files(dependencies).read(WEB_ROOT + path)?.bytes;
      return body && toPage({ mediaType, body: withPolyfill({ mediaType, body }, root) });
    });
  }

  /** A page with all else that its stylesheets made, past every cache of pages. Nothing, as for `page`. */
  render(request: PageRequest): Promise<Rendered | undefined> {
    return this.pipeline.render(this.withView(request), this.config.current(), new Dependencies());
  }

  /** The same for a document and stylesheets that are given by name, whatever the rules say. */
  async transform(
    document: string,
    stylesheets: string[],
    { dialect, ...given }: TransformSettings = {},
  ): Promise<Rendered> {
    const { extensions, databases } = this.config.current();
    const settings = { pageQuery: {}, parameters: {}, ...given, extensions, databases };
    return this.pipeline.transform(
      await this.documents.parsed(document, given.original),
      { stylesheets, dialect },
      settings,
      new Dependencies(),
    );
  }

  /** Where a document departs from its DTD. It throws if the document is malformed. */
  async validate(path: string): Promise<Fault[]> {
    const name = WEB_ROOT + path;
    await this.documents.parsed(name);
    return this.services.pool.run('validate', { name }, new Dependencies());
  }

  private withView(request: PageRequest): PageRequest {
    return this.hasView ? request : { ...request, withoutView: true };
  }

  /** A client that is to get a local document's own bytes gets them even if we cannot read them. */
  private async unlessRaw<T>(
    request: PageRequest,
    dependencies: Dependencies,
    work: Promise<T>,
  ): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      const prolog =
        (request.program || request.withoutView) &&
        request.path &&
        !this.upstream &&
        !request.download &&
        ((await this.webRoot.prologOf(request.path, dependencies)) ?? (request.withoutView && NOT_XML));
      const choice =
        prolog && selectStylesheet(prolog, request, this.config.current(), this.files(dependencies));
      if (!choice || choice.stylesheets || choice.unmatched) throw error;
      return undefined;
    }
  }

  async image(request: ImageRequest): Promise<Page> {
    const { path, device, depth, format, download } = request;
    const { version, profiles } = this.config.current();
    const reduce = (dependencies: Dependencies): Promise<Page> =>
      reducedImage(request, profiles[device], this.files(dependencies), this.services.log);
    const key = JSON.stringify(['image', version, path, download?.hash, device, depth, format]);
    return (await this.pages.get(key, (dependencies) =>
      this.queue.admit(path, () => reduce(dependencies)),
    )) as Page;
  }

  /** Reads an origin's answer whole, as work that counts towards `maxWaiting`. With a path, it must be well-formed. */
  download(upstream: Upstream, response: OriginResponse, prolog?: Prolog, path?: string): Promise<Download> {
    const read = async (): Promise<Download> => {
      const download = await upstream.download(response, prolog);
      if (path !== undefined) await this.documents.parsed(WEB_ROOT + path, download);
      return download;
    };
    return this.queue.admit(DOWNLOADS, read).finally(() => response.body.destroy());
  }

  mayDownload(): boolean {
    return this.queue.makeRoomFor(DOWNLOADS);
  }

  /** Those that the rules name. */
  configuredStylesheets(): string[] {
    const rules = this.rules().filter((rule) => rule.for !== 'none');
    return [...new Set(rules.flatMap((rule) => stylesheetsOf(rule, this.files())))];
  }

  /** A stylesheet's modules, read but not compiled. */
  bundle(name: string): Promise<Bundle> {
    return this.stylesheets.bundle(this.asConfigured(name));
  }

  compile(name: string): Promise<Stylesheet | undefined> {
    return this.stylesheets.use([this.asConfigured(name)], ([stylesheet]) => Promise.resolve(stylesheet));
  }

  private asConfigured(name: string): StylesheetRequest {
    const users = this.rules().filter((rule) => stylesheetsOf(rule, this.files()).includes(name));
    const dialect = users.every((rule) => rule.dialect) ? users[0]?.dialect : undefined;
    return { name, dialect, extensions: this.config.current().extensions };
  }

  async close(): Promise<void> {
    await Promise.all([this.stylesheets.close(), this.services.pool.close(), this.upstream?.origin.close()]);
    await this.databases.close();
  }

  files(dependencies = new Dependencies()): SiteFiles {
    return filesOf(this.services, dependencies);
  }
}

function partOf(page: Page, part: number): Page {
  const {
    laterParts = [],
    singleUse,
    forBrowsers,
    byInstruction,
    isDefaultView,
    byCharset,
    stylesheet,
    engine,
  } = page;
  const found = part === 1 ? page : laterParts[part - 2];
  if (!found)
    throw publicError('not-found', `There is no part ${part}; the page has ${laterParts.length + 1}.`);
  return { ...found, singleUse, forBrowsers, byInstruction, isDefaultView, byCharset, stylesheet, engine };
}
