import { fastify, LogController, type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import { sendError } from './errors.js';
import { mountSite, openSite, type TrifoldOptions } from './plugin.js';

export interface ServerOptions extends TrifoldOptions {
  logger: FastifyBaseLogger;
  /** Log every request, not only those that fail. */
  accessLog?: boolean;
}

/** A server with one site at its root. It is not yet listening. */
export function createServer(options: ServerOptions): FastifyInstance {
  const site = openSite(options, options.logger);
  const app = fastify({
    loggerInstance: options.logger,
    logController: new LogController({ disableRequestLogging: !options.accessLog }),
    // An address that cannot be decoded fails before it reaches any route.
    frameworkErrors: (error, _request, reply) => void sendError(site, error, reply),
  });
  mountSite(app, site, options);
  return app;
}
