import { rowAt } from '../../catalog/index/text-column.js';
import { faultOf } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import { SITEMAP_PATH, buildSitemapFiles } from '../../render/formats/sitemap.js';
import { sizeOfPage, toPage, type Page } from '../../render/page.js';
import { readPageQuery, type PageQuery } from '../../render/page-query.js';
import { Query } from '../../render/query.js';
import { hasSource, fillQuery } from '../../config/route-match.js';
import { listCaptures, listSamplePaths } from '../../config/route-patterns.js';
import { listCatalogPaths, listFolder } from '../../sources/files/catalog-list.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { siteAddress } from '../../sources/files/mount.js';
import { encodePath } from '../../sources/files/site-url.js';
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

/** Generates sitemap.xml, with the URLs of the catalogs and items that the built-in view shows. */
export class Sitemap {
  private readonly cache = new DerivedCache<Map<string, Page>>({
    maxBytes: 32 * MEGABYTE,
    sizeOf: (pages) => [...pages.values()].reduce((size, page) => size + sizeOfPage(page), 0),
    onOversized: () => undefined,
  });

  /** `planAt` takes a percent-encoded path with no leading "/". */
  constructor(
    private readonly services: Services,
    private readonly webRoot: WebRoot,
    private readonly renderer: Renderer,
    private readonly pages: PageCache,
    private readonly planAt: (escaped: string) => Promise<Plan | undefined>,
  ) {}

  /** Returns undefined unless the path names a sitemap file, and the site has a public URL and pages to list. */
  async page(path: string): Promise<Page | undefined> {
    const { mount, config } = this.services;
    const home = siteAddress(mount);
    if (home === undefined || !SITEMAP_PATH.test(path)) return undefined;
    const make = async (dependencies: Dependencies): Promise<Map<string, Page>> => {
      const pages = new Map<string, Page>();
      for (const [name, body] of buildSitemapFiles(await this.listUrls(dependencies), home))
        pages.set(name, toPage({ mediaType: 'application/xml', charset: 'UTF-8', body }));
      return pages;
    };
    return (await this.cache.get(String(config.current().version), make)).get(path);
  }

  private async listUrls(dependencies: Dependencies): Promise<string[]> {
    const { config, log } = this.services;
    const routes = config
      .current()
      .routes.filter((route) => hasSource(route) && !listCaptures(route.path).length && !route.rule.format);
    if (routes.length) dependencies.expireIn(MAX_AGE_WITH_ROUTES);
    const paths = await this.findListedCatalogs(dependencies);
    const urls = new Set<string>();
    for (const address of [
      ...paths.map((path) => `/${encodePath(path)}`),
      ...routes.flatMap(({ path }) => listSamplePaths(path).slice(0, 1)),
    ])
      try {
        const plan = await this.planAt(address.slice(1));
        for (const url of plan ? await this.listPlanUrls(plan, dependencies) : []) urls.add(url);
      } catch (error) {
        const { code, cause } = faultOf(error);
        if (code === 'busy') throw error;
        log.warn({ url: address }, `it is left out of the sitemap: ${cause}`);
      }
    return [...urls];
  }

  /** The catalogs that the root's home page lists. Others are left out, because their owner may rely on their being unlisted. */
  async findListedCatalogs(dependencies = new Dependencies()): Promise<string[]> {
    const { layout, mount } = this.services;
    if (layout.onlyDocument) return [layout.onlyDocument];
    dependencies.note(layout.catalogs);
    const home = mount.upstream ? undefined : await this.planAt('').catch(() => undefined);
    if (!home || isRouted(home.source)) return [];
    const files = openSiteFiles(this.services, dependencies);
    // An index file is the home page, and lists no other catalog.
    if (home.source.path) return [home.source.path];
    return this.webRoot.hasRuleForList() ? listCatalogPaths(files) : listFolder(files, '').catalogs;
  }

  private async listPlanUrls(plan: Plan, dependencies: Dependencies): Promise<string[]> {
    const { mount, scheduler, limits } = this.services;
    const schema = await this.pages.querySchema(plan);
    if (!schema.isView) return [];
    const match = plan.source.route;
    const query = new Query('').with(match ? fillQuery(match) : '');
    const fixed = readPageQuery(query, schema, limits.maxQueryLength);
    const makeUrl = (pageQuery: PageQuery): string =>
      buildRenderSettings({ ...plan, pageQuery }, mount).look?.canonical ?? '';
    // For a route that selects items, list only its own URL. The items are listed with their catalog.
    if (!schema.hasItems || match?.route.query) return [makeUrl(fixed)];
    const { list } = await scheduler.queue.admit(plan.source.path, () =>
      this.renderer.buildList(plan, dependencies),
    );
    if (list.view?.guess.format) return [];
    const placeholder = 'KEY-OF-ITEM';
    const [before = '', after = ''] = makeUrl({ item: placeholder }).split(placeholder);
    const keys = Array.from(list.index.items, (_, position) => rowAt(list.index.keys, position));
    return [
      makeUrl({}),
      ...keys.map((key) =>
        key.startsWith('.') ? makeUrl({ item: key }) : before + encodeURIComponent(key) + after,
      ),
    ];
  }
}
