import type { FastifyInstance } from 'fastify';
import { publicError } from '../../../engine/errors.js';
import { doubtAll } from '../../../sources/files/dependencies.js';
import type { Site } from '../../site/site.js';
import { isLoopback } from './loopback.js';
import { addReload } from './reload.js';

/** Makes a server show each edit at once. */
export function addDevelopment(app: FastifyInstance, site: Site): void {
  app.addHook('onRequest', ({ headers }, _reply, done) => {
    // A page on the web could point a name of its own at this machine, and read the site's source.
    if (!isLoopback(headers.host?.replace(/:\d+$/, '') ?? 'localhost')) {
      done(publicError('bad-request', 'With --dev, only localhost is served.'));
      return;
    }
    // The script that is added to a page needs the page whole and plain.
    for (const name of ['accept-encoding', 'if-none-match', 'if-modified-since']) headers[name] = undefined;
    doubtAll();
    done();
  });
  addReload(app, site);
  // After the hook of addReload, so that the page of this error gets its script too.
  app.addHook('onRequest', ({ url }, _reply, done) => {
    site.config.current();
    done(url.includes('/-/') ? undefined : site.config.failure);
  });
}
