import { randomUUID } from 'node:crypto';
import {
  fastify,
  LogController,
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyReply,
} from 'fastify';
import { messageOf, notFound, TrifoldError } from '../../engine/errors.js';
import { revalidateAllCaches } from '../../sources/files/dependencies.js';
import { addDevelopment } from '../admin/dev/development.js';
import { addFieldsPage } from '../admin/fields/routes.js';
import { logWhenDone } from './access-log.js';
import { sendError } from './errors.js';
import { mountSite, openSite, type TrifoldOptions } from './plugin.js';
import { proxy } from '../proxy/proxy.js';
import { routeWebSockets } from '../proxy/websocket.js';
import { STANDALONE, supportAllMethods } from './catch-all.js';
import type { Siblings } from '../cluster/siblings.js';
import type { SiteOptions } from '../site/site.js';

export interface ServerOptions extends TrifoldOptions, Pick<SiteOptions, 'inPlace' | 'showStatus'> {
  logger: FastifyBaseLogger;
  /** Log every request, not only those that fail. */
  accessLog?: boolean;
  /** The proxies whose X-Forwarded-Host and -Proto are trusted, as comma-separated IP addresses or ranges. */
  trustProxy?: string;
  /** Show errors in the page, and reload pages after an edit. The server must listen on loopback alone. */
  dev?: boolean;
  /** The command that started the server, without the flags that the fields page can change. */
  command?: string;
  /** Set if several server processes share the port. */
  siblings?: Siblings;
}

/** Creates a Fastify server for one site. The caller must call `listen`. */
export function createServer(options: ServerOptions): FastifyInstance & { reloadConfig(): void } {
  const opened = openSite(options, options.logger, '', options.siblings);
  const context = options.dev ? { ...opened, recent: undefined, explainsErrors: true } : opened;
  const { upstream } = context.site;
  const fail = (error: unknown, reply: FastifyReply): FastifyReply =>
    sendError(context, convertClientError(error), reply);
  const app = fastify({
    loggerInstance: options.logger,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: createRequestIdGenerator(),
    // The start-up scan of a large site can take longer than Fastify's ten seconds.
    pluginTimeout: 0,
    trustProxy: options.trustProxy,
    // No route has a schema, and Fastify's own compilers are slow to load.
    schemaController: { compilersFactory: { buildValidator: refuseSchemas, buildSerializer: refuseSchemas } },
    // A request on a connection that is still open at shutdown is served like any other.
    return503OnClosing: false,
    // Fastify rejects a URL that is not valid UTF-8 before routing, but the origin may be able to serve it.
    frameworkErrors: (error, _request, reply) => {
      if (options.accessLog) logWhenDone(context.asks, reply);
      if (upstream) proxy({ ...context, upstream }, reply).catch((failure: unknown) => fail(failure, reply));
      else void fail(error, reply);
    },
  });
  if (options.accessLog)
    app.addHook('onRequest', (_request, reply, done) => {
      logWhenDone(context.asks, reply);
      done();
    });
  app.setErrorHandler((error, _request, reply) => fail(error, reply));
  supportAllMethods(app.decorate(STANDALONE, true));
  if (upstream) routeWebSockets(app);
  if (options.dev) addDevelopment(app, context.site);
  if (options.dev) addFieldsPage(app, context, options.command);
  mountSite(app, context, options);
  app.setNotFoundHandler((_request, reply) => fail(notFound('No route has this address and method'), reply));
  const reloadConfig = (): void => {
    revalidateAllCaches();
    context.config.reload();
  };
  return Object.assign(app, { reloadConfig });
}

/** Converts Fastify's own 4xx errors to a bad-request error. Other errors are returned unchanged. */
function convertClientError(error: unknown): unknown {
  const { statusCode = 500 } = error as { statusCode?: number };
  return statusCode < 500 ? new TrifoldError({ code: 'bad-request', cause: messageOf(error) }) : error;
}

function refuseSchemas(): never {
  throw new Error('This server has no schema compilers');
}

/** Uses a proxy's X-Request-Id if there is one, so that both logs agree. Otherwise ids are unique across replicas. */
function createRequestIdGenerator(): (request: { headers: Record<string, unknown> }) => string {
  const replica = randomUUID().slice(0, 8);
  let count = 0;
  return ({ headers: { 'x-request-id': given } }) =>
    typeof given === 'string' && /^[\w.:=/+-]{1,128}$/.test(given) ? given : `${replica}-${(count += 1)}`;
}
