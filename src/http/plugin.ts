import type { FastifyInstance, FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import { TrifoldError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { Log } from '../log.js';
import { Site } from '../render/site.js';
import { defaultSite, layoutOf } from '../source/layout.js';
import { answer } from './answer.js';
import { sendError } from './errors.js';
import { addPreview } from './preview.js';

export interface TrifoldOptions {
  /** The folder with config/, stylesheets/ and catalogs/. Default: the current one if it is a site, else the demo. */
  site?: string;
  /** Where compiled stylesheets are kept. Default: trifold in the user's cache folder. */
  cacheDir?: string;
  limits?: Partial<Limits>;
  /** Serve /-/preview. Default: true. */
  preview?: boolean;
}

/** Serves a site under the prefix that it is registered with. It leaves the host's other routes alone. */
export const trifold: FastifyPluginCallback<TrifoldOptions> = (app, options, done) => {
  try {
    mountSite(app, openSite(options, app.log), options);
  } catch (error) {
    done(error as Error);
    return;
  }
  done();
};

export function openSite({ site = defaultSite(), cacheDir, limits }: TrifoldOptions, log: Log): Site {
  return new Site({ layout: layoutOf(site), cacheDir, limits, log });
}

export function mountSite(app: FastifyInstance, site: Site, { preview = true }: TrifoldOptions): void {
  app.addHook('onReady', () => void site.warmUp());
  app.addHook('onClose', () => site.close());
  app.setErrorHandler((error, _request, reply) => sendError(site, error, reply));

  app.get('/-/health', (_request, reply) => reply.header('cache-control', 'no-store').send({ status: 'ok' }));
  if (preview) addPreview(app, site);
  app.get<{ Params: { '*': string } }>('/*', (request, reply) => answer(site, request.params['*'], reply));
  // Refused on arrival, so that no body is read.
  app.route({
    method: ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'],
    url: '/*',
    onRequest: refuseMethod,
    handler: refuseMethod,
  });
  const prefix = app.prefix.replace(/\/$/, '');
  if (prefix && prefix === app.prefix) app.get('', addTrailingSlash);
}

function refuseMethod({ method }: FastifyRequest): Promise<never> {
  return Promise.reject(new TrifoldError({ code: 'method-not-allowed', cause: `${method} is not allowed` }));
}

/** Links are relative, so the home page must be seen at /shop/ and not at /shop. */
function addTrailingSlash({ url }: FastifyRequest, reply: FastifyReply): FastifyReply {
  const [, folder = '', query = ''] = /([^/?]*)(\?.*)?$/.exec(url) ?? [];
  return reply.redirect(`./${folder}/${query}`, 301);
}
