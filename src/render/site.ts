import { LiveConfig } from '../config/live.js';
import type { ColorDepth, DeviceClass, Profile } from '../config/model.js';
import { TrifoldError } from '../errors.js';
import { MEGABYTE, withDefaults, type AllLimits, type Limits } from '../limits.js';
import type { Log } from '../log.js';
import { Metrics } from '../metrics.js';
import type { ImageFormat } from '../output/image-format.js';
import { sizeOfPage, toPage, type Page } from '../output/page.js';
import { contentIn } from '../source/download.js';
import type { SiteLayout } from '../source/layout.js';
import type { Mount } from '../source/mount.js';
import { filesOf } from '../source/files-of.js';
import { isDocument, type SiteFiles } from '../source/site-files.js';
import { WEB_ROOT } from '../source/site-url.js';
import { Sources } from '../source/sources.js';
import { Upstream } from '../upstream/upstream.js';
import type { Prolog } from '../xml/prolog.js';
import type { Stylesheet } from '../xslt/engine.js';
import { defaultCacheDir } from '../xslt/saxon/disk-cache.js';
import { DerivedCache } from './cache.js';
import { catalogPaths } from './catalog-list.js';
import { Documents } from './documents.js';
import { Pipeline } from './pipeline.js';
import { Queue } from './queue.js';
import type { PageRequest } from './request.js';
import { isChosen, selectStylesheet, stylesheetsOf } from './select.js';
import type { Services } from './services.js';
import { Stylesheets } from './stylesheets.js';
import { WorkerPool } from './workers/pool.js';

export interface SiteOptions {
  layout: SiteLayout;
  log: Log;
  mount?: Mount;
  /** Any local file may be read. Never for a server. */
  loose?: boolean;
  cacheDir?: string;
  limits?: Partial<Limits>;
}

export interface ImageRequest extends Pick<PageRequest, 'path' | 'device' | 'download'> {
  depth: ColorDepth;
  format: ImageFormat;
}

/** A running site: finished pages from its cache, or made on demand. Paths are from the web root. */
export class Site {
  readonly limits: AllLimits;
  readonly mount: Mount;
  readonly metrics = new Metrics();
  readonly upstream?: Upstream;
  readonly queue: Queue;
  readonly services: Services;
  readonly config: LiveConfig;
  readonly documents: Documents;
  readonly stylesheets: Stylesheets;
  readonly pipeline: Pipeline;
  private readonly pages: DerivedCache<Page | undefined>;
  private readonly routes = new DerivedCache<string>(4 * MEGABYTE, (path) => path.length * 2);
  private readonly verdicts = new DerivedCache<boolean>(4 * MEGABYTE, () => 0);

  /** Throws if the configuration is bad. */
  constructor({
    layout,
    log,
    mount = { basePath: '' },
    cacheDir = defaultCacheDir(),
    limits,
    loose,
  }: SiteOptions) {
    const { metrics } = this;
    const setup = { layout, mount, loose, limits: withDefaults(limits) };
    this.limits = setup.limits;
    this.mount = mount;
    this.queue = new Queue(this.limits.maxWaiting, metrics);
    this.config = new LiveConfig(layout.configFile, log);
    this.upstream = mount.upstream && new Upstream(mount.upstream, this.limits, metrics, log);
    const pool = new WorkerPool(setup, log, async ({ target }, sources) =>
      this.upstream?.resource(target, sources),
    );
    this.services = { ...setup, log, metrics, pool };
    this.stylesheets = new Stylesheets(this.services, cacheDir);
    this.documents = new Documents(this.services);
    this.pipeline = new Pipeline(this.services, this.documents, this.stylesheets);
    this.pages = new DerivedCache(
      this.limits.pageCacheMb * MEGABYTE,
      (page) => (page ? sizeOfPage(page) : 0),
      metrics.cache('page'),
    );
  }

  /** Fails if the workers cannot start, as with too small a heap. */
  async started(): Promise<void> {
    await this.services.pool.run('greet', { name: '' }, new Sources());
  }

  /** False once no worker is left. */
  isHealthy(): boolean {
    return !this.services.pool.failure;
  }

  profile(device: DeviceClass): Profile {
    return this.config.current().profiles[device];
  }

  /** The path of the file that a requested path means: its own, else that with ".xml". */
  route(path: string): Promise<string> {
    return this.routes.get(path, (sources) => {
      if (!path || this.upstream) return path;
      const files = this.files(sources);
      const found = [path, `${path}.xml`].find((candidate) => files.locate(WEB_ROOT + candidate));
      if (found === undefined) throw notFound(path);
      return found;
    });
  }

  /** Where a file is on disk. Never cached, so that it is in bounds at the moment that it is sent. */
  locate(path: string): string {
    const file = this.files().locate(WEB_ROOT + path);
    if (file === undefined) throw notFound(path);
    return file;
  }

  catalogPaths(): string[] {
    return this.upstream ? [] : catalogPaths(this.files());
  }

  /** Whether a document that starts like this would become a page. */
  transforms(prolog: Prolog, request: PageRequest): Promise<boolean> {
    const { path, device, program, host } = request;
    const config = this.config.current();
    return this.verdicts.get(
      JSON.stringify([config.version, prolog, path, device, program, host]),
      (sources) => {
        const choice = selectStylesheet(prolog, request, config, this.files(sources));
        return isChosen(choice, path, this.services.log);
      },
    );
  }

  /** Nothing, if the file is to be served as it is. */
  async page(request: PageRequest): Promise<Page | undefined> {
    const { path, device, forced, program, readsXhtml, host, download, parameters } = request;
    const { start = 1, end, item, query } = request.view ?? {};
    if (path && !isDocument(path) && !this.upstream) return undefined;
    const config = this.config.current();
    const asked = [
      path,
      download?.hash,
      device,
      forced,
      program,
      readsXhtml,
      host,
      start,
      end,
      item,
      query,
      parameters,
    ];
    const make = (sources: Sources): Promise<Page | undefined> =>
      this.queue.admit(async () => (await this.pipeline.render(request, config, sources))?.page);
    return request.isOneOff
      ? make(new Sources())
      : this.pages.get(JSON.stringify([config.version, ...asked]), make);
  }

  async image({ path, device, depth, format, download }: ImageRequest): Promise<Page> {
    const { version, profiles } = this.config.current();
    const name = WEB_ROOT + path;
    const reduce = async (sources: Sources): Promise<Page> => {
      // Loaded on demand: sharp is a large native library that many sites never use.
      const { reduceImage } = await import('../output/image.js');
      const file = download ? contentIn(download) : this.files(sources).read(name);
      if (!file) throw notFound(path);
      const content = await reduceImage(
        name,
        file.bytes,
        { depth, format, profile: profiles[device] },
        this.limits,
      );
      this.services.log.debug({ file: name, depth, format }, 'image reduced');
      return toPage(content);
    };
    const key = JSON.stringify(['image', version, path, download?.hash, device, depth, format]);
    return (await this.pages.get(key, (sources) => this.queue.admit(() => reduce(sources)))) as Page;
  }

  /** The files in stylesheets/ that the rules name. */
  configuredStylesheets(): string[] {
    return [...new Set(this.config.current().rules.flatMap((rule) => stylesheetsOf(rule, this.files())))];
  }

  compile(name: string): Promise<Stylesheet | undefined> {
    return this.stylesheets.use([{ name, extensions: this.config.current().extensions }], ([stylesheet]) =>
      Promise.resolve(stylesheet),
    );
  }

  async close(): Promise<void> {
    await Promise.all([this.stylesheets.close(), this.services.pool.close(), this.upstream?.origin.close()]);
  }

  files(sources = new Sources()): SiteFiles {
    return filesOf(this.services, sources);
  }
}

function notFound(path: string): TrifoldError {
  return new TrifoldError({
    code: 'not-found',
    file: WEB_ROOT + path,
    cause: 'The file is missing, hidden or outside the site',
  });
}
