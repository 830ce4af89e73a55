import { METHODS } from 'node:http';
import type { FastifyInstance, FastifyPluginCallback, FastifyRequest } from 'fastify';
import { TrifoldError } from '../errors.js';
import { answer } from './answer.js';
import type { Context } from './context.js';
import { asOurs, type Handler } from './errors.js';
import { proxy } from './proxy/proxy.js';
import { addTrailingSlash } from './send.js';

/** The routes of the web root, from catalogs/ or from the origin. */
export const addContent: FastifyPluginCallback<{ context: Context }> = (app, { context }, done) => {
  const { site, clients } = context;
  app.addHook('onResponse', ({ headers }, reply, next) => {
    const device = reply.getHeader('x-trifold-profile') ?? clients.of(headers).device;
    site.metrics.requests(`${String(device)} ${reply.statusCode}`);
    next();
  });
  const { upstream } = site;
  const handler = asOurs((request, reply) =>
    upstream ? proxy(context, upstream, reply) : answer(context, pathOf(request), reply),
  );
  const methods = METHODS.filter((method) => method !== 'CONNECT');
  for (const method of methods) if (!app.supportedMethods.includes(method)) app.addHttpMethod(method);
  if (upstream) addProxy(app, methods, handler);
  else addFolder(app, methods, handler);
  if (app.prefix && !app.prefix.endsWith('/')) {
    // A host that ignores trailing slashes sends the home page here too.
    app.get('', (request, reply) =>
      /^[^?]*\/(\?|$)/.test(request.url) ? handler(request, reply) : addTrailingSlash(request, reply),
    );
  }
  done();
};

function pathOf({ params }: FastifyRequest): string {
  return (params as { '*'?: string })['*'] ?? '';
}

function addFolder(app: FastifyInstance, methods: string[], handler: Handler): void {
  app.get('/*', handler);
  // Refused on arrival, so that no body is read.
  app.route({
    method: methods.filter((method) => method !== 'GET' && method !== 'HEAD'),
    url: '/*',
    onRequest: refuseMethod,
    handler: refuseMethod,
  });
}

function addProxy(app: FastifyInstance, methods: string[], handler: Handler): void {
  // Fastify must neither read a body nor judge its type: both are the origin's business.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => {
    done(null);
  });
  app.route({
    method: methods,
    url: '/*',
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
