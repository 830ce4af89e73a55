import type { FastifyInstance } from 'fastify';
import { addUp } from '../metrics.js';
import { senderOf, writeSender } from './client.js';
import type { Context } from './context.js';

/** The routes for probes, scrapers and proxies. */
export function addOperations(app: FastifyInstance, { site, siblings }: Context): void {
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
    scope.get('/-/ready', async (_request, reply) =>
      (await siblings.ask({ topic: 'ready' }))[0] && site.scheduler.hasWorkers()
        ? { status: 'ready' }
        : reply.code(503).header('retry-after', '1').send({ status: 'not ready' }),
    );
    scope.get('/-/metrics', async (_request, reply) => {
      const total = addUp(await siblings.ask({ topic: 'metrics' }));
      return reply.type(total.contentType).send(await total.metrics());
    });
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
