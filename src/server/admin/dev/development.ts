import type { FastifyInstance } from 'fastify';
import { publicError } from '../../../engine/errors.js';
import { revalidateAllCaches } from '../../../sources/files/dependencies.js';
import type { Site } from '../../site/site.js';
import { isLoopback } from './loopback.js';
import { addReload } from './reload.js';

/** Sets up --dev, in which every edit shows at once. */
export function addDevelopment(app: FastifyInstance, site: Site): void {
  app.addHook('onRequest', ({ headers }, _reply, done) => {
    // Prevents DNS rebinding: a web page could point its own host name at this machine and read the site's source.
    if (!isLoopback(headers.host?.replace(/:\d+$/, '') ?? 'localhost')) {
      done(publicError('bad-request', 'With --dev, only localhost is served.'));
      return;
    }
    // The reload script can be added only to a complete, uncompressed response.
    for (const name of ['accept-encoding', 'if-none-match', 'if-modified-since']) headers[name] = undefined;
    revalidateAllCaches();
    done();
  });
  addReload(app, site);
  // This hook comes after addReload's, so that the page for a configuration error gets the reload script too.
  app.addHook('onRequest', ({ url }, _reply, done) => {
    site.config.current();
    done(url.includes('/-/') ? undefined : site.config.failure);
  });
}
