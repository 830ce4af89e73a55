import type { FastifyInstance } from 'fastify';
import type { Site } from '../pipeline/site.js';
import { senderOf, writeSender } from './client.js';
import type { Readiness } from './readiness.js';

/** The routes for probes, scrapers and proxies. */
export function addOperations(app: FastifyInstance, site: Site, readiness: Readiness): void {
  void app.register((scope, _options, done) => {
    scope.addHook('onRequest', (_request, reply, next) => {
      reply.header('cache-control', 'no-store');
      next();
    });
    scope.get('/-/health', (_request, reply) =>
      site.scheduler.hasWorkers()
        ? { status: 'ok' }
        : reply.code(503).send({ status: 'no worker can start' }),
    );
    scope.get('/-/ready', (_request, reply) =>
      readiness.check() && site.scheduler.hasWorkers()
        ? { status: 'ready' }
        : reply.code(503).header('retry-after', '1').send({ status: 'not ready' }),
    );
    const registry = site.metrics.registry();
    scope.get('/-/metrics', async (_request, reply) =>
      reply.type(registry.contentType).send(await registry.metrics()),
    );
    scope.get('/-/classify', ({ headers }, reply) =>
      reply
        .header('cache-control', 'max-age=3600')
        .header('vary', 'User-Agent, Accept')
        .header('x-trifold-class', writeSender(senderOf(headers)))
        .send(),
    );
    done();
  });
}
