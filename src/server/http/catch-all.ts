import { METHODS } from 'node:http';
import type { FastifyInstance, FastifyPluginCallback, FastifyRequest, RouteOptions } from 'fastify';
import { TrifoldError } from '../../engine/errors.js';
import { answer } from './answer.js';
import type { Context } from './context.js';
import { wrapErrors, getWildcardPath, type Handler } from './errors.js';
import { proxy } from '../proxy/proxy.js';
import { redirectToTrailingSlash } from './send.js';

/** Decorates the Fastify instance that `trifold serve` creates, as opposed to a host application's. */
export const STANDALONE = Symbol('standalone');

/** Adds the catch-all routes, which serve catalogs/ or proxy to the origin. */
export const addContentRoutes: FastifyPluginCallback<{ context: Context }> = (app, { context }, done) => {
  const { site, asks } = context;
  app.addHook('onResponse', ({ headers }, reply, next) => {
    const device = reply.getHeader('x-trifold-profile') ?? asks.readClient(headers).device;
    site.metrics.requests(`${String(device)} ${reply.statusCode}`);
    next();
  });
  const { upstream } = site;
  const proxyContext = upstream && { ...context, upstream };
  const handler = wrapErrors((request, reply) =>
    proxyContext ? proxy(proxyContext, reply) : answer(context, getWildcardPath(request), reply),
  );
  if (upstream) addProxyRoutes(app, handler);
  else addLocalRoutes(app, handler);
  if (app.prefix && !app.prefix.endsWith('/')) {
    // With Fastify's ignoreTrailingSlash, this route also gets "/prefix/", which must not be redirected again.
    app.get('', (request, reply) =>
      /^[^?]*\/(\?|$)/.test(request.url) ? handler(request, reply) : redirectToTrailingSlash(request, reply),
    );
  }
  done();
};

/** Registers the HTTP methods that Fastify lacks, such as WebDAV's. This affects the whole application. */
export function supportAllMethods(app: FastifyInstance): void {
  for (const method of METHODS)
    if (method !== 'CONNECT' && !app.supportedMethods.includes(method)) app.addHttpMethod(method);
}

/** Adds a route that matches every URL, for each method that has no such route in the host application. */
function addCatchAll(
  app: FastifyInstance,
  methods: string[],
  route: Omit<RouteOptions, 'method' | 'url'>,
): void {
  const url = '/*';
  const isFree = (method: string): boolean =>
    ![`${app.prefix.replace(/\/$/, '')}${url}`, `${app.prefix}*`].some((taken) =>
      app.hasRoute({ method, url: taken }),
    );
  app.route({ ...route, url, method: methods.filter((method) => method !== 'OPTIONS' && isFree(method)) });
  // A constraint that always matches prevents a clash with the OPTIONS route that @fastify/cors may add later.
  const constraints = app.hasDecorator(STANDALONE) ? {} : { host: /^/ };
  if (isFree('OPTIONS')) app.route({ ...route, url, method: 'OPTIONS', constraints });
}

function addLocalRoutes(app: FastifyInstance, handler: Handler): void {
  app.get('/*', handler);
  // Other methods are refused in onRequest, so that the request body is never read.
  const methods = app.supportedMethods.filter((method) => method !== 'GET' && method !== 'HEAD');
  addCatchAll(app, methods, { onRequest: refuseMethod, handler: refuseMethod });
}

function addProxyRoutes(app: FastifyInstance, handler: Handler): void {
  supportAllMethods(app);
  // The request body is streamed to the origin, so Fastify must not parse it or validate its Content-Type.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => {
    done(null);
  });
  addCatchAll(app, app.supportedMethods, {
    preParsing: (request, _reply, _body, done) => {
      if (request.headers['content-type'] !== undefined)
        request.headers = { 'content-type': 'application/octet-stream' };
      done();
    },
    handler,
  });
}

function refuseMethod({ method }: FastifyRequest): Promise<never> {
  return Promise.reject(new TrifoldError({ code: 'method-not-allowed', cause: `${method} is not allowed` }));
}
