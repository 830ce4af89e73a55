import { validateHeaderName } from 'node:http';
import { availableParallelism } from 'node:os';
import type { FastifyInstance, FastifyPluginCallback, FastifyReply, RegisterOptions } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { LRUCache } from 'lru-cache';
import { LiveConfig } from '../../config/live.js';
import { tryRealPath } from '../../sources/files/site-files.js';
import { PACKAGE_ROOT } from '../../common/package.js';
import { notFound, TrifoldError } from '../../engine/errors.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { defaultSite, detectLayout, withShownNames } from '../../sources/files/layout.js';
import { toBasePath, toUpstream } from '../../sources/files/mount.js';
import { withDefaults, type Limits } from '../../common/limits.js';
import type { Log } from '../../common/log.js';
import { POLYFILL_FILE, POLYFILL_PATH } from '../../render/polyfill.js';
import { Site, type Publishing, type SiteOptions } from '../site/site.js';
import { AskReader } from './read-ask.js';
import type { Context } from './context.js';
import { sendError } from './errors.js';
import { addOperations } from '../admin/operations.js';
import { addPreview } from '../admin/preview/preview.js';
import { OwnParameters } from '../proxy/parameters.js';
import { Readiness } from '../admin/readiness.js';
import { RecentAnswers } from './recent.js';
import { addContentRoutes } from './catch-all.js';
import { REVALIDATE, sendFile } from './send.js';
import { createSendXml } from './send-xml.js';
import { createSingleProcess } from '../cluster/siblings.js';
import { reportGuesses } from '../admin/start-report.js';
import { MEGABYTE } from '../../engine/units.js';

export interface TrifoldOptions extends Publishing {
  /** A site, a plain folder or one XML file. Default: the current folder if it is a site, else the demo. */
  site?: string;
  /** Where compiled stylesheets are kept. Default: trifold in the user's cache folder. */
  cacheDir?: string;
  limits?: Partial<Limits>;
  /** Also serve files that are normally refused, such as backups and those that .htaccess denies. Default: false. */
  allFiles?: boolean;
  /** With false the plugin adds no routes, only `reply.sendXml`. Default: true. */
  serve?: boolean;
  /** Send pages instead of XML to search engines and link previews, except for feeds and sitemaps. Default: true. */
  crawlers?: boolean;
  /** Serve /-/preview. Default: only for the bundled demo. */
  preview?: boolean;
  /** Let anyone read /-/metrics. Default: only a direct request from loopback may. */
  metrics?: boolean;
  /** The URL of an origin server to take documents from, instead of catalogs/. */
  upstream?: string;
  /** The Host header to send to the origin, or "client" to forward the client's. Default: the host of `upstream`. */
  upstreamHost?: string;
  /** Run stylesheets that come from the origin. Default: false. */
  trustUpstreamStylesheets?: boolean;
  /** Convert the origin's own HTML for phones, offer it as Markdown, and give it the polyfill. Default: false. */
  originHtml?: boolean;
  /** Query parameters that go to the origin even though Trifold has one of that name. */
  originParams?: string[];
  /** Serve the site under this path, and add it to root-relative links. */
  basePath?: string;
  /** Take the device class from this request header. */
  profileHeader?: string;
  /** Seconds for which a shared cache may keep a local page. Default: 1 with `profileHeader`, else 0. */
  sharedMaxAge?: number;
}

/**
 * The Fastify plugin. It serves a site under its prefix, in an encapsulated scope, so the host application's routes are
 * unaffected. Only the `reply.sendXml` decorator is added to the host's scope.
 */
export const trifold: FastifyPluginCallback<TrifoldOptions> = fastifyPlugin(
  (host: FastifyInstance, options: TrifoldOptions & RegisterOptions, done: () => void) => {
    const scopedPlugin: FastifyPluginCallback = (app, _options, mounted) => {
      try {
        const context = openSite(options, app.log, app.prefix);
        app.setErrorHandler((error, _request, reply) => {
          if (!(error instanceof TrifoldError)) throw error;
          return sendError(context, error, reply);
        });
        mountSite(app, context, options);
        const root = `${app.prefix.replace(/\/$/, '')}${toBasePath(options.basePath ?? '')}/`;
        if (!addSendXml(host, createSendXml(context, root)) && options.serve === false)
          app.log.warn(
            'Registering the plugin again has no effect: this one has serve: false, and sendXml uses the first site',
          );
      } catch (error) {
        mounted(error as Error);
        return;
      }
      mounted();
    };
    const { prefix, logLevel, logSerializers } = options;
    void host.register(scopedPlugin, { prefix, logLevel, logSerializers });
    done();
  },
  { name: 'trifold' },
);

/** Returns false if another site has already decorated this scope. A child scope can have its own `sendXml`. */
function addSendXml(host: FastifyInstance, sendXml: FastifyReply['sendXml']): boolean {
  try {
    host.decorateReply('sendXml', sendXml);
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === 'FST_ERR_DEC_ALREADY_PRESENT') return false;
    throw error;
  }
}

export function openSite(
  options: TrifoldOptions & Pick<SiteOptions, 'inPlace' | 'dev' | 'showStatus'>,
  log: Log,
  prefix = '',
  siblings = createSingleProcess(),
): Context {
  const { site = defaultSite(), limits, upstream, basePath, profileHeader, originParams = [] } = options;
  const { sharedMaxAge = profileHeader ? 1 : 0 } = options;
  if (profileHeader !== undefined) validateHeaderName(profileHeader);
  if (options.upstreamHost && !upstream) log.warn({}, 'upstream-host has no effect without upstream');
  if (options.originHtml && !upstream) log.warn({}, 'origin-html has no effect without upstream');
  const origin = upstream
    ? toUpstream(upstream, options.trustUpstreamStylesheets, options.upstreamHost)
    : undefined;
  const mount = {
    // With only Fastify's prefix, root-relative links may point to the host's routes, so they are not rewritten.
    basePath: upstream || basePath ? toBasePath(`${prefix}/${basePath ?? ''}`) : '',
    upstream: origin && { ...origin, changesHtml: options.originHtml },
  };
  const layout = detectLayout(site, { hasOrigin: Boolean(upstream), allFiles: options.allFiles });
  const hasPreview =
    options.preview ?? (options.dev || tryRealPath(layout.root) === tryRealPath(PACKAGE_ROOT));
  const config = new LiveConfig(layout.configFile, log, options.vocabulary, siblings.configBackup);
  const opened = new Site({
    inPlace: siblings.count >= availableParallelism() ? 'quick pages' : 'none',
    ...options,
    layout,
    config,
    mount: { ...mount, lacksPreview: !hasPreview },
    loose: false,
    usesLastGood: !options.dev,
    limits: withDefaults(limits, siblings.count),
    log: withShownNames(log, layout),
    polyfill: options.serve === false ? false : options.polyfill,
  });
  return {
    site: opened,
    config,
    siblings,
    asks: new AskReader(opened.config, profileHeader, options.crawlers),
    recent: upstream || limits?.pageCacheMb === 0 ? undefined : new RecentAnswers(),
    cacheControl: sharedMaxAge ? `max-age=0, s-maxage=${sharedMaxAge}` : REVALIDATE,
    parameters: new OwnParameters(opened, originParams),
    seen: new LRUCache({
      maxSize: 8 * MEGABYTE,
      sizeCalculation: (prolog, target) => 100 + 2 * (target.length + JSON.stringify(prolog).length),
    }),
  };
}

export function mountSite(app: FastifyInstance, context: Context, options: TrifoldOptions): void {
  const { site, siblings } = context;
  const { serve = true } = options;
  const readiness = new Readiness(site, withShownNames(app.log, site.layout));
  const registry = serve ? site.metrics.registry() : undefined;
  siblings.answer = (question) => {
    if (question.topic === 'ready') return readiness.check();
    if (question.topic === 'metrics') return registry?.getMetricsAsJSON();
    if (question.topic === 'written')
      for (const target of question.targets) site.upstream?.store.invalidate(target);
    return undefined;
  };
  app.addHook('onReady', async () => {
    // Fail at start-up if no worker thread can start, for example because its heap limit is too small.
    await site.scheduler.run('ping', { name: '' }, new Dependencies());
    await site.start();
    const reports = serve && siblings.isFirst;
    if (reports) await site.webRoot.reportHeldBack();
    if (reports)
      void reportGuesses(site, withShownNames(app.log, site.layout), () =>
        app.server.listening ? app.listeningOrigin : '',
      );
    // Every process loads the stylesheets, so that each has a last good version when one is edited.
    readiness.check();
    site.collections.prepare();
  });
  app.addHook('onClose', () => site.close());
  if (!serve) {
    for (const name of ['polyfill', 'index', 'preview', 'metrics', 'sharedMaxAge', 'originParams'] as const)
      if (options[name]) app.log.warn(`The option ${name} has no effect with serve: false`);
    return;
  }

  const prefix = toBasePath(options.basePath ?? '');
  const addSite: FastifyPluginCallback = (scope, _options, done) => {
    addOperations(scope, context, options.metrics);
    if (!site.mount.lacksPreview) addPreview(scope, site);
    scope.get(`/${POLYFILL_PATH}`, ({ headers }, reply) => {
      if (!site.polyfill) throw notFound('The polyfill is off');
      return sendFile(reply, POLYFILL_FILE, POLYFILL_PATH, {
        compression: context.asks.readClient(headers).compression,
      });
    });
    void scope.register(addContentRoutes, { context });
    done();
  };
  void app.register(addSite, { prefix });
  // Serve health checks at the root too, so that a load balancer need not know the base path.
  if (prefix) addOperations(app, context, options.metrics);
}
