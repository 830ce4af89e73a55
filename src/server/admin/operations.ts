import type { FastifyInstance, FastifyRequest } from 'fastify';
import { TrifoldError } from '../../engine/errors.js';
import { isLoopback } from './dev/loopback.js';
import { addUp } from '../../common/metrics.js';
import { classifySender, writeSender } from '../http/read-ask.js';
import type { Context } from '../http/context.js';

/** A proxy on the same host also connects from loopback, but can be recognised by one of these headers. */
const PROXY_HEADER = /^(forwarded|via|x-forwarded-.*|x-real-ip|cf-connecting-ip|true-client-ip)$/;

/** Adds the routes for health checks, metrics and device classification. */
export function addOperations(
  app: FastifyInstance,
  { site, siblings }: Context,
  hasPublicMetrics = false,
): void {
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
    scope.get('/-/metrics', async (request, reply) => {
      if (!hasPublicMetrics && !isDirectFromLoopback(request))
        throw new TrifoldError({
          code: 'forbidden',
          cause: 'Only a direct request from loopback gets the metrics, unless --metrics is on',
        });
      const total = addUp(await siblings.ask({ topic: 'metrics' }));
      return reply.type(total.contentType).send(await total.metrics());
    });
    scope.get('/-/classify', ({ headers }, reply) =>
      reply
        .header('cache-control', 'max-age=3600')
        .header('vary', 'User-Agent, Accept')
        .header('x-trifold-class', writeSender(classifySender(headers)))
        .send(),
    );
    done();
  });
}

function isDirectFromLoopback({ socket, headers, hostname, raw }: FastifyRequest): boolean {
  // A bare proxy_pass in nginx adds no header, but it speaks HTTP/1.0.
  const isProxied = raw.httpVersion === '1.0' || Object.keys(headers).some((name) => PROXY_HEADER.test(name));
  return (
    !isProxied && isLoopback(socket.remoteAddress?.replace(/^::ffff:/, '') ?? '') && isLoopback(hostname)
  );
}
