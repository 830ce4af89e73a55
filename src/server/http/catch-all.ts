import { METHODS } from 'node:http';
import type { FastifyInstance, FastifyPluginCallback, FastifyRequest, RouteOptions } from 'fastify';
import { TrifoldError } from '../../engine/errors.js';
import { answer } from './answer.js';
import type { Context } from './context.js';
import { asOurs, getWildcardPath, type Handler } from './errors.js';
import { proxy } from '../proxy/proxy.js';
import { addTrailingSlash } from './send.js';

/** Marks an application that has no routes but ours. */
export const STANDALONE = Symbol('standalone');

/** The routes of the web root, from catalogs/ or from the origin. */
export const addContent: FastifyPluginCallback<{ context: Context }> = (app, { context }, done) => {
  const { site, asks } = context;
  app.addHook('onResponse', ({ headers }, reply, next) => {
    const device = reply.getHeader('x-trifold-profile') ?? asks.readClient(headers).device;
    site.metrics.requests(`${String(device)} ${reply.statusCode}`);
    next();
  });
  const { upstream } = site;
  const handler = asOurs((request, reply) =>
    upstream ? proxy({ ...context, upstream }, reply) : answer(context, getWildcardPath(request), reply),
  );
  if (upstream) addProxy(app, handler);
  else addFolder(app, handler);
  if (app.prefix && !app.prefix.endsWith('/')) {
    // A host that ignores trailing slashes sends the home page here too.
    app.get('', (request, reply) =>
      /^[^?]*\/(\?|$)/.test(request.url) ? handler(request, reply) : addTrailingSlash(request, reply),
    );
  }
  done();
};

/** Fastify knows only the common ones, and what is added holds for the whole application. */
export function supportAllMethods(app: FastifyInstance): void {
  for (const method of METHODS)
    if (method !== 'CONNECT' && !app.supportedMethods.includes(method)) app.addHttpMethod(method);
}

/** A route for every address, with the methods that the host has left free. */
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
  // A constraint that always holds makes it another route than the one that @fastify/cors may add later.
  const constraints = app.hasDecorator(STANDALONE) ? {} : { host: /^/ };
  if (isFree('OPTIONS')) app.route({ ...route, url, method: 'OPTIONS', constraints });
}

function addFolder(app: FastifyInstance, handler: Handler): void {
  app.get('/*', handler);
  // Refused on arrival, so that no body is read.
  const methods = app.supportedMethods.filter((method) => method !== 'GET' && method !== 'HEAD');
  addCatchAll(app, methods, { onRequest: refuseMethod, handler: refuseMethod });
}

function addProxy(app: FastifyInstance, handler: Handler): void {
  supportAllMethods(app);
  // Fastify must neither read a body nor judge its type: both are the origin's business.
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
