import { randomUUID } from 'node:crypto';
import {
  fastify,
  LogController,
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyReply,
} from 'fastify';
import { messageOf, notFound, TrifoldError } from '../../engine/errors.js';
import { addDevelopment } from '../admin/dev/development.js';
import { sendError } from './errors.js';
import { mountSite, openSite, type TrifoldOptions } from './plugin.js';
import { proxy } from '../proxy/proxy.js';
import { routeWebSockets } from '../proxy/websocket.js';
import { STANDALONE, supportAllMethods } from './catch-all.js';
import type { Siblings } from '../cluster/siblings.js';
import type { SiteOptions } from '../site/site.js';

export interface ServerOptions extends TrifoldOptions, Pick<SiteOptions, 'inPlace'> {
  logger: FastifyBaseLogger;
  /** Log every request, not only those that fail. */
  accessLog?: boolean;
  /** Addresses or ranges, separated by commas, whose X-Forwarded-Host and -Proto are believed. */
  trustProxy?: string;
  /** Show errors in the page, and reload pages after an edit. The server must listen on loopback alone. */
  dev?: boolean;
  /** Given if several servers share the port. */
  siblings?: Siblings;
}

/** A server with one site. It is not yet listening. */
export function createServer(options: ServerOptions): FastifyInstance {
  const opened = openSite(options, options.logger, '', options.siblings);
  const context = options.dev ? { ...opened, recent: undefined, explainsErrors: true } : opened;
  const { upstream } = context.site;
  const fail = (error: unknown, reply: FastifyReply): FastifyReply =>
    sendError(context, asTrifolds(error), reply);
  const app = fastify({
    loggerInstance: options.logger,
    logController: new LogController({ disableRequestLogging: !options.accessLog }),
    genReqId: requestIds(),
    trustProxy: options.trustProxy,
    // No route has a schema, and Fastify's own compilers are slow to load.
    schemaController: { compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas } },
    // A request on a connection that is still open at shutdown is served like any other.
    return503OnClosing: false,
    // An address that is not UTF-8 fails before it reaches any route, but an origin may know it.
    frameworkErrors: (error, _request, reply) => {
      if (upstream) proxy({ ...context, upstream }, reply).catch((failure: unknown) => fail(failure, reply));
      else void fail(error, reply);
    },
  });
  app.setErrorHandler((error, _request, reply) => fail(error, reply));
  supportAllMethods(app.decorate(STANDALONE, true));
  if (upstream) routeWebSockets(app);
  if (options.dev) addDevelopment(app, context.site);
  mountSite(app, context, options);
  app.setNotFoundHandler((_request, reply) => fail(notFound('No route has this address and method'), reply));
  return app;
}

/** Fastify's own errors have a status, and those below 500 are the client's mistake. */
function asTrifolds(error: unknown): unknown {
  const { statusCode = 500 } = error as { statusCode?: number };
  return statusCode < 500 ? new TrifoldError({ code: 'bad-request', cause: messageOf(error) }) : error;
}

function noSchemas(): never {
  throw new Error('This server has no schema compilers');
}

/** A proxy's id if it sent one, so that both logs agree; else one that no other replica makes. */
function requestIds(): (request: { headers: Record<string, unknown> }) => string {
  const replica = randomUUID().slice(0, 8);
  let count = 0;
  return ({ headers: { 'x-request-id': given } }) =>
    typeof given === 'string' && /^[\w.:=/+-]{1,128}$/.test(given) ? given : `${replica}-${(count += 1)}`;
}
