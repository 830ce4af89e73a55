import { METHODS } from 'node:http';
import type { FastifyInstance, FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import { TrifoldError } from '../errors.js';
import type { Upstream } from '../upstream/upstream.js';
import { answer } from './answer.js';
import type { Context } from './context.js';
import { proxy } from './proxy/proxy.js';

/** The routes of the web root, from catalogs/ or from the origin. */
export const addContent: FastifyPluginCallback<{ context: Context }> = (app, { context }, done) => {
  const { site, clients } = context;
  app.addHook('onResponse', ({ headers }, reply, next) => {
    const device = reply.getHeader('x-trifold-profile') ?? clients.of(headers).device;
    site.metrics.requests(`${String(device)} ${reply.statusCode}`);
    next();
  });
  if (site.upstream) addProxy(app, context, site.upstream);
  else addFolder(app, context);
  if (app.prefix && !app.prefix.endsWith('/')) app.get('', addTrailingSlash);
  done();
};

function addFolder(app: FastifyInstance, context: Context): void {
  app.get<{ Params: { '*': string } }>('/*', (request, reply) => answer(context, request.params['*'], reply));
  // Refused on arrival, so that no body is read.
  app.route({
    method: ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'],
    url: '/*',
    onRequest: refuseMethod,
    handler: refuseMethod,
  });
}

function addProxy(app: FastifyInstance, context: Context, upstream: Upstream): void {
  const methods = METHODS.filter((method) => method !== 'CONNECT');
  for (const method of methods) if (!app.supportedMethods.includes(method)) app.addHttpMethod(method);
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
    handler: (_request, reply) => proxy(context, upstream, reply),
  });
}

function refuseMethod({ method }: FastifyRequest): Promise<never> {
  return Promise.reject(new TrifoldError({ code: 'method-not-allowed', cause: `${method} is not allowed` }));
}

/** Links are relative, so the home page must be seen at /shop/ and not at /shop. */
function addTrailingSlash({ url }: FastifyRequest, reply: FastifyReply): FastifyReply {
  const [, folder = '', query = ''] = /([^/?]*)(\?.*)?$/.exec(url) ?? [];
  return reply.redirect(`./${folder}/${query}`, 301);
}
