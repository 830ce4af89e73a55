import { setImmediate } from 'node:timers/promises';
import { pickItemRule } from '../../catalog/index/item-index.js';
import { faultOf } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import { SITEMAP_PATH } from '../../render/formats/sitemap.js';
import { makeListingJob } from '../../render/jobs/listings.js';
import type { Addresses, PlainCatalog, UrlTemplate } from '../../render/jobs/sitemap.js';
import { sizeOfPage, type Page } from '../../render/page.js';
import { readPageQuery, type PageQuery } from '../../render/page-query.js';
import { Query } from '../../render/query.js';
import { hasSource, fillQuery } from '../../config/route-match.js';
import { listCaptures, listSamplePaths } from '../../config/route-patterns.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { siteAddress } from '../../sources/files/mount.js';
import { encodePath, WEB_ROOT } from '../../sources/files/site-url.js';
import { inSlices } from '../../sources/files/time-slices.js';
import { isView } from '../../stylesheets/choose/choice.js';
import type { DocumentStart } from './chooser.js';
import { DerivedCache } from './cache.js';
import type { PageCache } from './page-cache.js';
import type { Renderer } from './renderer.js';
import type { Plan } from '../plan.js';
import { buildRenderSettings } from './render-settings.js';
import { isRouted } from '../../sources/source.js';
import type { WebRoot } from './web-root.js';
import type { Services } from './services.js';

/** A site with routes rebuilds its sitemap this often, because no file changes when a remote source does. */
const MAX_AGE_WITH_ROUTES = 300;
const CATALOGS_PER_TASK = 50;
const PLACEHOLDER = 'KEY-OF-ITEM';
const TASK_NAME = 'sitemap.xml';

/** Generates sitemap.xml, with the URLs of the catalogs and items that the built-in view shows. */
export class Sitemap {
  private readonly cache = new DerivedCache<Map<string, Page>>({
    maxBytes: 32 * MEGABYTE,
    sizeOf: (pages) => [...pages.values()].reduce((size, page) => size + sizeOfPage(page), 0),
    onOversized: () => undefined,
  });
  /** The URLs of each group of plain catalogs, so that an edit to one catalog does not have them all read again. */
  private readonly groups = new DerivedCache<(string | undefined)[]>({
    maxBytes: 32 * MEGABYTE,
    sizeOf: (lists) => lists.reduce((size, list = '') => size + list.length, 0),
  });

  /** `planAt` takes a percent-encoded path with no leading "/". Given the document's start, it does not parse it. */
  constructor(
    private readonly services: Services,
    private readonly webRoot: WebRoot,
    private readonly renderer: Renderer,
    private readonly pages: PageCache,
    private readonly planAt: (escaped: string, known?: DocumentStart) => Promise<Plan | undefined>,
  ) {}

  /** Returns undefined unless the path names a sitemap file, and the site has a public URL and pages to list. */
  async page(path: string): Promise<Page | undefined> {
    const { mount, config, scheduler } = this.services;
    const home = siteAddress(mount);
    if (home === undefined || !SITEMAP_PATH.test(path)) return undefined;
    const make = async (dependencies: Dependencies): Promise<Map<string, Page>> => {
      const lists = await this.listUrls(dependencies);
      return scheduler.run('sitemap', { name: TASK_NAME, lists, home }, dependencies);
    };
    return (await this.cache.get(String(config.current().version), make)).get(path);
  }

  /** Returns one string for each catalog or route, with a URL on each line. */
  private async listUrls(dependencies: Dependencies): Promise<string[]> {
    const { config } = this.services;
    const routes = config
      .current()
      .routes.filter((route) => hasSource(route) && !listCaptures(route.path).length && !route.rule.format);
    if (routes.length) dependencies.expireIn(MAX_AGE_WITH_ROUTES);
    const paths = await this.findListedCatalogs(dependencies);
    const lists: string[] = [];
    for (let at = 0; at < paths.length; at += CATALOGS_PER_TASK) {
      const group = paths.slice(at, at + CATALOGS_PER_TASK);
      const plain = await this.listPlainUrls(group, dependencies);
      for await (const path of inSlices(group))
        lists.push(
          plain.get(WEB_ROOT + path) ?? (await this.listUrlsAt(`/${encodePath(path)}`, dependencies)),
        );
      dependencies.compact();
      // If all was cached, nothing above has let other requests run.
      await setImmediate();
    }
    for await (const address of inSlices(routes.flatMap(({ path }) => listSamplePaths(path).slice(0, 1))))
      lists.push(await this.listUrlsAt(address, dependencies));
    return lists;
  }

  /** The catalogs that the root's home page lists. Others are left out, because their owner may rely on their being unlisted. */
  async findListedCatalogs(dependencies = new Dependencies()): Promise<string[]> {
    const { layout, mount, config, scheduler } = this.services;
    if (layout.onlyDocument) return [layout.onlyDocument];
    dependencies.note(layout.catalogs);
    const home = mount.upstream ? undefined : await this.planAt('').catch(() => undefined);
    if (!home || isRouted(home.source)) return [];
    // An index file is the home page, and lists no other catalog.
    if (home.source.path) return [home.source.path];
    const job = { isDeep: this.webRoot.hasRuleForList(), ...makeListingJob(WEB_ROOT, config.current()) };
    return scheduler.run('catalogs', job, dependencies);
  }

  /** Lists in one task the URLs of those catalogs that are simple enough, by name. */
  private async listPlainUrls(
    paths: string[],
    dependent: Dependencies,
  ): Promise<Map<string, string | undefined>> {
    const { config, scheduler } = this.services;
    const { version, hidings, vocabularies, languages, show } = config.current();
    const catalogs: PlainCatalog[] = [];
    for await (const path of inSlices(hidings ? [] : paths)) {
      // `listUrlsAt` will meet the same error, and log it.
      const catalog = await this.describeIfPlain(path, dependent).catch(() => undefined);
      if (catalog) catalogs.push(catalog);
    }
    if (!catalogs.length) return new Map();
    const job = { name: TASK_NAME, catalogs, vocabularies, languages, show };
    const make = (dependencies: Dependencies): Promise<(string | undefined)[]> =>
      scheduler.queue.admit(TASK_NAME, () => scheduler.run('plainCatalogUrls', job, dependencies));
    const lists = await this.groups
      .get(JSON.stringify([version, catalogs]), make, dependent)
      // One catalog may have stopped the task. Reading them one by one leaves out only that one.
      .catch(() => []);
    return new Map(catalogs.map(({ name }, n) => [name, lists[n]]));
  }

  private async describeIfPlain(path: string, dependent: Dependencies): Promise<PlainCatalog | undefined> {
    const name = WEB_ROOT + path;
    const prolog = await this.webRoot.getProlog(path, dependent);
    const plan = prolog && (await this.planAt(encodePath(path), { prolog }));
    if (!plan || !isView(plan.choice)) return undefined;
    const { source, choice } = plan;
    if (source.kind !== 'file' || source.name !== name || source.route || source.variants) return undefined;
    return { name, rule: pickItemRule(choice.rule ?? {}), addresses: this.buildAddresses(plan) };
  }

  private async listUrlsAt(address: string, dependencies: Dependencies): Promise<string> {
    try {
      const plan = await this.planAt(address.slice(1));
      return plan ? await this.listPlanUrls(plan, dependencies) : '';
    } catch (error) {
      const { code, cause } = faultOf(error);
      if (code === 'busy') throw error;
      this.services.log.warn({ url: address }, `it is left out of the sitemap: ${cause}`);
      return '';
    }
  }

  private async listPlanUrls(plan: Plan, dependencies: Dependencies): Promise<string> {
    const { scheduler, limits } = this.services;
    const schema = await this.pages.querySchema(plan);
    if (!schema.isView) return '';
    const match = plan.source.route;
    const query = new Query('').with(match ? fillQuery(match) : '');
    const fixed = readPageQuery(query, schema, limits.maxQueryLength);
    // For a route that selects items, list only its own URL. The items are listed with their catalog.
    if (!schema.hasItems || match?.route.query) return this.buildUrl(plan, fixed);
    return scheduler.queue.admit(plan.source.path, async () => {
      const { list } = await this.renderer.buildList(plan, dependencies);
      if (list.view?.guess.format) return '';
      const { source } = plan;
      const pages = source.kind === 'collection' ? source.collection.members : [];
      const home = siteAddress(this.services.mount) ?? '';
      const own = new Map(pages.flatMap(({ key, href }) => (href ? [[key, home + href]] : [])));
      const job = { name: TASK_NAME, keys: list.index.keys, addresses: this.buildAddresses(plan), own };
      return scheduler.run('itemUrls', job, dependencies);
    });
  }

  private buildAddresses(plan: Plan): Addresses {
    const buildTemplate = (item: string): UrlTemplate => {
      const url = this.buildUrl(plan, { item });
      const at = url.lastIndexOf(item);
      return [url.slice(0, at), url.slice(at + item.length)];
    };
    return {
      list: this.buildUrl(plan, {}),
      item: buildTemplate(PLACEHOLDER),
      dottedItem: buildTemplate(`.${PLACEHOLDER}`),
    };
  }

  private buildUrl(plan: Plan, pageQuery: PageQuery): string {
    return buildRenderSettings({ ...plan, pageQuery }, this.services.mount).look?.canonical ?? '';
  }
}
