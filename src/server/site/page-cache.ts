import { isDeepStrictEqual } from 'node:util';
import type { DeviceClass, Profile } from '../../config/model.js';
import { publicError } from '../../engine/errors.js';
import { getRelativeRoot } from '../../sources/files/catalog-list.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { sizeOfPage, toPage, type Page } from '../../render/page.js';
import { listPagingParameters, readPageQuery } from '../../render/page-query.js';
import { getHtmlMediaType, withPolyfill } from '../../render/polyfill.js';
import { withoutParameters, type Query } from '../../render/query.js';
import type { Reduction } from '../../devices/phone/image-format.js';
import { MEGABYTE } from '../../engine/units.js';
import { DerivedCache } from './cache.js';
import type { Renderer, SchemaAndGuess } from './renderer.js';
import { makeCacheKey, type Plan } from '../plan.js';
import type { Chooser } from './chooser.js';
import { isOneOff, toDocument, type Source } from '../../sources/source.js';
import type { Services } from './services.js';
import type { Admission } from '../../workers/queue.js';
import { openImage } from './image-input.js';
import { fillQuery } from '../../config/route-match.js';
import { FORMATS } from '../../config/formats.js';
import { renderDataPage } from './data-pages.js';
import { OpenStreams } from './open-streams.js';
import { buildRenderSettings } from './render-settings.js';

/** Renders pages and reduces images on demand, and caches the results. */
export class PageCache {
  private readonly cache: DerivedCache<Page | undefined>;
  private readonly schemas = new DerivedCache<SchemaAndGuess>({ maxBytes: 4 * MEGABYTE });
  private readonly streams = new OpenStreams();

  constructor(
    private readonly services: Services,
    private readonly chooser: Chooser,
    private readonly renderer: Renderer,
    private readonly hasPolyfill: () => boolean,
  ) {
    this.cache = new DerivedCache({
      maxBytes: services.limits.pageCacheMb * MEGABYTE,
      sizeOf: (page) => (page ? sizeOfPage(page) : 0),
      count: services.metrics.cache('page'),
    });
  }

  /** Finds which query parameters a plan's page accepts. Without a plan, it accepts none. */
  async querySchema(plan: Plan | undefined): Promise<SchemaAndGuess> {
    if (!plan) return {};
    const find = (dependencies: Dependencies): Promise<SchemaAndGuess> =>
      this.services.scheduler.queue.admit(plan.source.path, () =>
        this.renderer.querySchema(plan, dependencies),
      );
    return isOneOff(plan.source) ? find(new Dependencies()) : this.schemas.get(makeCacheKey(plan), find);
  }

  /** Returns the page that a query asks for, or one part of it if the page is split. */
  async getForQuery(plan: Plan, asked: Query): Promise<Page> {
    const { route: match } = plan.source;
    const taken = [
      ...(plan.source.language === undefined ? [] : ['lang']),
      ...(match?.route.takenNames ?? []),
    ];
    const own = taken.reduce((rest, name) => rest.without(name), asked);
    const query = match?.route.query ? own.with(fillQuery(match)) : own;
    if (asked.isEmpty && query.isEmpty) return this.get(plan);
    const { maxQueryLength } = this.services.limits;
    const schema = await this.querySchema(plan);
    const pageQuery = readPageQuery(query, schema, maxQueryLength);
    // Remove only Trifold's parameters, so that a host application's stay in the links between pages.
    const url = plan.url && withoutParameters(plan.url, listOwnParameters(plan, schema, query));
    const page = await this.get({ ...plan, pageQuery, url });
    return page.laterParts ? selectPart(page, query.position('part', 1) ?? 1) : page;
  }

  get(plan: Plan, dependent?: Dependencies): Promise<Page> {
    const make = (dependencies: Dependencies): Promise<Page> => this.make(plan, dependencies);
    if (isOneOff(plan.source)) return make(new Dependencies());
    const key = makeCacheKey(plan) + (this.hasPolyfill() ? '+' : '');
    return this.cache.get(key, make, dependent) as Promise<Page>;
  }

  /** Adds the polyfill to an HTML file, or returns undefined if it gets none. `named` gives the file extension. */
  async getPolyfilled(path: string, root = getRelativeRoot(path), named = path): Promise<Page | undefined> {
    const mediaType = this.hasPolyfill() ? getHtmlMediaType(named) : undefined;
    if (!mediaType) return undefined;
    return this.cache.get(JSON.stringify(['polyfilled', path, root, mediaType]), (dependencies) => {
      const body = openSiteFiles(this.services, dependencies).read(WEB_ROOT + path)?.bytes;
      return body && toPage({ mediaType, body: withPolyfill({ mediaType, body }, root) });
    });
  }

  async getImage(source: Source, device: DeviceClass, reduction: Reduction): Promise<Page> {
    const { path } = source;
    const { name, download } = toDocument(source);
    const { config, scheduler, limits, log } = this.services;
    const { version, profiles } = config.current();
    const reduce = async (dependencies: Dependencies, admission: Admission): Promise<Page> => {
      // Loaded on demand: sharp is a large native library that many sites never use.
      const { reduceImage } = await import('../../devices/phone/image.js');
      const input = openImage(openSiteFiles(this.services, dependencies), { name, download }, path);
      const wanted = { ...reduction, profile: profiles[device] };
      const content = await reduceImage(name, input, wanted, limits, () => admission.isWanted());
      log.debug({ file: name, ...reduction }, 'image reduced');
      return toPage(content);
    };
    const key = JSON.stringify(['image', version, path, download?.hash, device, reduction]);
    return (await this.cache.get(key, (dependencies) =>
      scheduler.queue.admit(path, (admission) => reduce(dependencies, admission)),
    )) as Page;
  }

  private async make(plan: Plan, dependencies: Dependencies): Promise<Page> {
    const { scheduler, layout, limits } = this.services;
    const { source, client, choice, parameters, format } = plan;
    // The key already has the configuration's version. This dependency lets the cache free older versions' pages.
    if (!isOneOff(source) && limits.pageCacheMb) dependencies.note(layout.configFile);
    const admit = (write: () => Promise<Page>): Promise<Page> =>
      scheduler.queue.admit(source.path, write, client.isWaiting);
    if (source.type === 'html') return admit(() => this.convertHtml(plan, dependencies));
    if (format && FORMATS[format].isData && !choice.makesFormat)
      return admit(() => renderDataPage(this.services, this.renderer, this.streams, plan, dependencies));
    const { page } = await scheduler.queue.admit(
      source.path,
      async (admission) => {
        const document = await this.renderer.loadDocument(plan, dependencies);
        // The file may have been edited since the plan was made. If its prolog changed, choose the stylesheet again.
        const isCurrent = document.prolog === plan.prolog || isDeepStrictEqual(document.prolog, plan.prolog);
        const now =
          isCurrent || format
            ? choice
            : await this.chooser.choose(source, document.prolog, client, plan.stylesheet);
        const current = now.stylesheets && now !== choice ? { ...plan, choice: now } : plan;
        return this.renderer.render(document, current, dependencies, admission);
      },
      client.isWaiting,
      choice.stylesheets.join(),
    );
    if (!this.hasPolyfill() || client.device === 'PHONE') return page;
    const root = parameters?.Root ?? getRelativeRoot(source.path.split('?')[0] ?? '');
    return toPage({ ...page, body: withPolyfill(page, typeof root === 'string' ? root : '') });
  }

  private async convertHtml(plan: Plan, dependencies: Dependencies): Promise<Page> {
    const { scheduler, mount } = this.services;
    const { profile, ...settings } = buildRenderSettings(plan, mount);
    const source = toDocument(plan.source);
    const job = { ...settings, profile: profile as Profile, original: undefined, stylesheets: [], source };
    return scheduler.run('convert', job, dependencies);
  }
}

function listOwnParameters({ client, config, format }: Plan, schema: SchemaAndGuess, query: Query): string[] {
  const names = ['part', ...listPagingParameters(schema, query), ...(schema.params ?? [])];
  if (client.forced?.device) names.push('profile');
  if (config.languages.length) names.push('lang');
  if (format) names.push('as');
  return names;
}

function selectPart(page: Page, part: number): Page {
  const { laterParts = [], singleUse, stylesheet, engine } = page;
  const found = part === 1 ? page : laterParts[part - 2];
  if (!found)
    throw publicError('not-found', `There is no part ${part}; the page has ${laterParts.length + 1}.`);
  return { ...found, singleUse, stylesheet, engine };
}
