import { LiveConfig } from '../config/live.js';
import type { ColorDepth, DeviceClass, Profile } from '../config/model.js';
import { publicError, TrifoldError } from '../errors.js';
import { MEGABYTE, withDefaults, type Limits } from '../limits.js';
import type { Log } from '../log.js';
import type { ImageFormat } from '../output/image-format.js';
import { sizeOfPage, toPage, type Page } from '../output/page.js';
import type { SiteLayout } from '../source/layout.js';
import { isDocument, SiteFiles } from '../source/site-files.js';
import { Sources } from '../source/sources.js';
import { defaultCacheDir } from '../xslt/disk-cache.js';
import { DerivedCache } from './cache.js';
import { catalogPaths } from './catalog-list.js';
import { Pipeline, stylesheetOf, type PageRequest } from './pipeline.js';
import { WorkerPool } from './pool.js';
import { Stylesheets } from './stylesheets.js';

export interface SiteOptions {
  layout: SiteLayout;
  log: Log;
  cacheDir?: string;
  limits?: Partial<Limits>;
}

export interface ImageRequest {
  path: string;
  device: DeviceClass;
  depth: ColorDepth;
  format: ImageFormat;
}

/** A running site: finished pages from its cache, or made on demand. Paths are from the web root. */
export class Site {
  readonly limits: Limits;
  private readonly layout: SiteLayout;
  private readonly log: Log;
  private readonly config: LiveConfig;
  private readonly pool: WorkerPool;
  private readonly stylesheets: Stylesheets;
  private readonly pipeline: Pipeline;
  private readonly pages: DerivedCache<Page | undefined>;
  private readonly routes = new DerivedCache<string>(4 * MEGABYTE, (path) => path.length * 2);
  private waiting = 0;

  /** Throws if the configuration is bad. */
  constructor({ layout, log, cacheDir = defaultCacheDir(), limits }: SiteOptions) {
    this.layout = layout;
    this.log = log;
    this.limits = withDefaults(limits);
    this.config = new LiveConfig(layout.configFile, log);
    this.pool = new WorkerPool({ layout, limits: this.limits }, log);
    this.stylesheets = new Stylesheets(this.pool, cacheDir, this.limits, log);
    this.pipeline = new Pipeline(this.pool, this.stylesheets, this.limits, log);
    this.pages = new DerivedCache(this.limits.pageCacheMb * MEGABYTE, (page) =>
      page ? sizeOfPage(page) : 0,
    );
  }

  profile(device: DeviceClass): Profile {
    return this.config.current().profiles[device];
  }

  /** The path of the file that a requested path means: its own, else that with ".xml". */
  route(path: string): Promise<string> {
    return this.routes.get(path, (sources) => {
      const files = this.files(sources);
      const found = path && [path, `${path}.xml`].find((candidate) => files.locate(`catalogs/${candidate}`));
      if (found === undefined) throw notFound(path);
      return found;
    });
  }

  /** Where a file is on disk. Never cached, so that it is in bounds at the moment that it is sent. */
  locate(path: string): string {
    const file = this.files().locate(`catalogs/${path}`);
    if (file === undefined) throw notFound(path);
    return file;
  }

  catalogPaths(): string[] {
    return catalogPaths(this.files());
  }

  /** Nothing, if the file is to be served as it is. */
  async page(request: PageRequest): Promise<Page | undefined> {
    const { path, device, forced, view: { start = 1, end, item, query } = {}, parameters } = request;
    if (path && !isDocument(path)) return undefined;
    const config = this.config.current();
    const key = JSON.stringify([config.version, path, device, forced, start, end, item, query, parameters]);
    return this.pages.get(key, (sources) => this.admit(() => this.pipeline.render(request, config, sources)));
  }

  async image({ path, device, depth, format }: ImageRequest): Promise<Page> {
    const { version, profiles } = this.config.current();
    const name = `catalogs/${path}`;
    const reduce = async (sources: Sources): Promise<Page> => {
      // Loaded on demand: sharp is a large native library that many sites never use.
      const { reduceImage } = await import('../output/image.js');
      const bytes = this.files(sources).read(name);
      if (!bytes) throw notFound(path);
      const content = await reduceImage(
        name,
        bytes,
        { depth, format, profile: profiles[device] },
        this.limits,
      );
      this.log.debug({ file: name, depth, format }, 'image reduced');
      return toPage(content);
    };
    const key = JSON.stringify(['image', version, path, device, depth, format]);
    return (await this.pages.get(key, (sources) => this.admit(() => reduce(sources)))) as Page;
  }

  /** Compiles every configured stylesheet, so that no visitor waits for it and a broken one is logged early. */
  async warmUp(): Promise<void> {
    for (const name of new Set(this.config.current().rules.map(stylesheetOf))) {
      await this.stylesheets.get(name).catch((error: unknown) => {
        if (error instanceof TrifoldError) this.log.error(error.fault, error.message);
      });
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.stylesheets.close(), this.pool.close()]);
  }

  private files(sources = new Sources()): SiteFiles {
    return new SiteFiles(this.layout, this.limits, sources);
  }

  private async admit<T>(work: () => Promise<T>): Promise<T> {
    const { maxWaiting } = this.limits;
    if (this.waiting >= maxWaiting)
      throw publicError(
        'busy',
        `The limit of ${maxWaiting} waiting pages (max-waiting) is reached. Try again shortly.`,
      );
    this.waiting += 1;
    try {
      return await work();
    } finally {
      this.waiting -= 1;
    }
  }
}

function notFound(path: string): TrifoldError {
  return new TrifoldError({
    code: 'not-found',
    file: `catalogs/${path}`,
    cause: 'The file is missing, hidden or outside the site',
  });
}
