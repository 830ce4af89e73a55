import type { ConfigSource, DeviceClass, Profile, VersionedConfig } from '../../config/model.js';
import { withFlags, type Flags, listThemeFiles } from '../../config/flags.js';
import { Connections } from '../../sources/database/connections.js';
import { withFolderAbove } from '../../sources/files/above.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { refuseUnusable, type SiteLayout } from '../../sources/files/layout.js';
import { toSiteUrl, type Mount } from '../../sources/files/mount.js';
import { type SiteFiles, type SiteSetup } from '../../sources/files/site-files.js';
import { withDefaults, type AllLimits, type Limits } from '../../common/limits.js';
import { SILENT, type Log } from '../../common/log.js';
import { Metrics } from '../../common/metrics.js';
import type { Page } from '../../render/page.js';
import { defaultCacheDir } from '../../stylesheets/saxon/disk-cache.js';
import type { AnswerQuestion } from '../../workers/pool.js';
import { Scheduler, type InPlace } from '../../workers/scheduler.js';
import { Upstream } from '../../sources/origin/upstream.js';
import type { ShowStatus } from './compile-progress.js';
import { Collections } from './collections.js';
import { Documents } from './documents.js';
import { PageCache } from './page-cache.js';
import { Renderer } from './renderer.js';
import { askAsBrowser } from '../ask.js';
import { Chooser, type DocumentStart } from './chooser.js';
import { chooseAndDecide, planFor } from '../handle.js';
import type { Plan } from '../plan.js';
import { resolve } from '../resolve.js';
import type { Services } from './services.js';
import { Stylesheets } from './stylesheets.js';
import { WebRoot } from './web-root.js';
import { Router } from './router.js';
import { fileSource, selectLanguage } from '../../sources/source.js';
import { encodePath, WEB_ROOT } from '../../sources/files/site-url.js';
import { needsPolyfill, refuseUnmatchedHide } from './start-up.js';
import { Guard } from './guard.js';
import { Sitemap } from './sitemap.js';

/** The options that `serve`, `build` and `check` have in common. */
export interface Publishing extends Flags {
  /** Add a script that defines XSLTProcessor to each HTML page. Default: on if the site uses XSLTProcessor. */
  polyfill?: boolean;
  /** The index files of a folder, in order. Default: index.html first, but index.xml in a configured site. */
  index?: string[];
  /** Show XML that names no stylesheet in the built-in view. Default: true. */
  view?: boolean;
  /** The site's public URL. Absolute links that start with it refer to the site's own files. */
  siteUrl?: string;
  /** Expand XInclude in every document whose rule or route does not say. Default: in local documents, unless one names its own stylesheet or the stylesheet handles XInclude. */
  xinclude?: boolean;
  /** One or more vocabulary files, which are tried before the site's own and the built-in ones. */
  vocabulary?: string | string[];
}

export interface SiteOptions extends Publishing {
  layout: SiteLayout;
  config: ConfigSource;
  log: Log;
  mount?: Mount;
  /** Allows reading any local file. A server must never set this. */
  loose?: SiteSetup['loose'];
  cacheDir?: string;
  limits?: Partial<Limits>;
  inPlace?: InPlace;
  /** Show the error of a malformed file at once, instead of serving its last good version. */
  dev?: boolean;
  /**
   * Use a stylesheet's last good version while SaxonJS compiles an edited one. Only a server without --dev sets this.
   */
  usesLastGood?: boolean;
  showStatus?: ShowStatus;
}

/** The caches and services of a running site. `handle` takes each request through them. */
export class Site {
  readonly limits: AllLimits;
  readonly mount: Mount;
  readonly layout: SiteLayout;
  /** Whether pages get the XSLTProcessor polyfill. If the option is not given, `start` detects the need. */
  polyfill: boolean;
  readonly config: ConfigSource;
  readonly metrics = new Metrics();
  readonly scheduler: Scheduler;
  readonly upstream?: Upstream;
  readonly webRoot: WebRoot;
  readonly documents: Documents;
  readonly stylesheets: Stylesheets;
  readonly collections: Collections;
  readonly router: Router;
  readonly chooser: Chooser;
  readonly renderer: Renderer;
  readonly pages: PageCache;
  readonly sitemap: Sitemap;
  readonly guard: Guard;
  private readonly services: Services;
  private readonly detectsPolyfill: boolean;
  private readonly databases: Connections;

  /** Throws if the folder cannot be used. Only `openWithSettings` passes `base`. */
  constructor(
    readonly options: SiteOptions,
    private readonly base?: Site,
  ) {
    const { layout, log, loose, index, inPlace = 'none', polyfill, view = true } = options;
    const mount = { basePath: '', ...options.mount, siteUrl: toSiteUrl(options.siteUrl) };
    const { metrics } = this;
    const setup = { layout, mount, loose, limits: withDefaults(options.limits) };
    if (layout.onlyDocument) setup.layout = withFolderAbove(setup, layout.onlyDocument);
    refuseUnusable(layout, setup.limits);
    this.limits = setup.limits;
    this.mount = mount;
    this.layout = layout;
    this.polyfill = base?.polyfill ?? polyfill ?? false;
    this.detectsPolyfill = polyfill === undefined;
    this.config = withFlags(options.config, options, { hasView: view, mount, log });
    this.databases = base?.databases ?? new Connections(this.limits);
    this.scheduler = base?.scheduler ?? new Scheduler(setup, inPlace, log, metrics, this.answerQuestion);
    this.upstream =
      base?.upstream ?? (mount.upstream && new Upstream(mount.upstream, this.limits, metrics, log));
    const services = { ...setup, log, metrics, config: this.config, scheduler: this.scheduler };
    this.services = services;
    this.stylesheets =
      base?.stylesheets ??
      new Stylesheets(services, { ...options, cacheDir: options.cacheDir ?? defaultCacheDir() });
    this.documents = new Documents(services, options.dev ? 0 : this.limits.staleSeconds, base?.documents);
    this.webRoot = new WebRoot(services, this.documents, this.renderOwnPage, index);
    this.collections =
      base?.collections ?? new Collections(services, options.cacheDir ?? defaultCacheDir(), options.xinclude);
    this.router = new Router(services, this.documents, this.collections, this.upstream);
    this.guard = new Guard(services, this.webRoot, view);
    this.chooser = new Chooser(services, this.documents, this.stylesheets, this.webRoot, view);
    this.renderer = new Renderer(services, this.documents, this.stylesheets, options.xinclude);
    this.pages = new PageCache(services, this.chooser, this.renderer, () => this.polyfill);
    this.sitemap = new Sitemap(services, this.webRoot, this.renderer, this.pages, this.planAt);

    for (const path of listThemeFiles(this.config.current()))
      if (!mount.upstream && !this.files().locate(WEB_ROOT + path))
        log.warn({}, `${path} is named as a logo or css, but is not in the web root`);
    if (index && (mount.upstream || layout.onlyDocument))
      log.warn({}, 'index has no effect: only a local folder has index files');
    if (polyfill && mount.upstream && !mount.upstream.changesHtml)
      log.warn(
        {},
        "polyfill has no effect on the origin's own HTML, which is passed on untouched without origin-html",
      );
  }

  /** Call this before rendering any page. Throws if the site is unsafe to publish as it is configured. */
  async start(): Promise<void> {
    await refuseUnmatchedHide(this.services, this.documents);
    if (this.detectsPolyfill) this.polyfill = await needsPolyfill(this.services, this.webRoot);
  }

  /**
   * Opens this site with other settings, as a restart would. The two share their workers and parsed catalogs, whose
   * cache keys include the configuration's version, so `config` must have a version that this site never has.
   */
  openWithSettings(flags: Flags, config: VersionedConfig): Site {
    return new Site({ ...this.options, ...flags, config: { current: () => config }, log: SILENT }, this);
  }

  profile(device: DeviceClass): Profile {
    return this.config.current().profiles[device];
  }

  /** File access for commands and reports. Unlike a request, they may read the private data/ folder. */
  files(dependencies = new Dependencies()): SiteFiles {
    return openSiteFiles({ ...this.services, opensData: true }, dependencies);
  }

  async close(): Promise<void> {
    if (this.base) return this.router.close();
    await Promise.all([
      this.stylesheets.close(),
      this.scheduler.close(),
      this.router.close(),
      this.collections.close(),
      this.upstream?.origin.close(),
    ]);
    await this.databases.close();
  }

  private readonly answerQuestion: AnswerQuestion = async (question, dependencies, signal) => {
    if ('target' in question) return this.upstream?.resource(question.target, dependencies);
    const url = this.config.current().databaseUrls.get(question.database.name);
    return this.databases.query(question.database, url, question.statement, signal);
  };

  /** The plan for a browser's request. With `known`, the document is not parsed, and may prove to be malformed. */
  private readonly planAt = async (path: string, known?: DocumentStart): Promise<Plan | undefined> => {
    const ask = askAsBrowser(path);
    if (!known) return planFor(this, ask);
    const found = await resolve(this, ask);
    if (found.kind === 'redirect') return undefined;
    const source = selectLanguage(found, ask.client.languages, this.config.current().languages);
    const decision = await chooseAndDecide(this, ask, source, known);
    return decision.kind === 'page' ? decision.plan : undefined;
  };

  /** Returns undefined for the built-in view, whose page loads only images that the document already names. */
  private readonly renderOwnPage = async (
    path: string,
    dependent: Dependencies,
  ): Promise<Page | undefined> => {
    const plan = await planFor(this, askAsBrowser(encodePath(path)), fileSource(path));
    return plan && !plan.choice.isDefaultView ? this.pages.get(plan, dependent) : undefined;
  };
}
