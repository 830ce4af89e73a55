import type { FastifyInstance } from 'fastify';
import { TrifoldError } from '../errors.js';
import type { Log } from '../log.js';
import type { Site } from '../render/site.js';
import { senderOf, writeSender } from './client.js';

/** Whether every configured stylesheet has compiled. */
export class Readiness {
  private ready = false;
  private attempt?: Promise<void>;
  private readonly reported = new WeakSet<TrifoldError>();

  constructor(
    private readonly site: Site,
    private readonly log: Log,
  ) {}

  /** Once true it stays so: one bad edit must not take every replica out of service. */
  check(): boolean {
    if (!this.ready) this.attempt ??= this.compile().finally(() => (this.attempt = undefined));
    return this.ready;
  }

  private async compile(): Promise<void> {
    const failures = await this.site.warmUp();
    this.ready = !failures.length;
    for (const error of failures) {
      if (!(error instanceof TrifoldError) || this.reported.has(error)) continue;
      this.reported.add(error);
      this.log.error(error.fault, error.message);
    }
  }
}

/** The routes for probes, scrapers and proxies. */
export function addOperations(app: FastifyInstance, site: Site, readiness: Readiness): void {
  void app.register((scope, _options, done) => {
    scope.addHook('onRequest', (_request, reply, next) => {
      reply.header('cache-control', 'no-store');
      next();
    });
    scope.get('/-/health', () => ({ status: 'ok' }));
    scope.get('/-/ready', (_request, reply) =>
      readiness.check()
        ? { status: 'ready' }
        : reply.code(503).header('retry-after', '1').send({ status: 'not ready' }),
    );
    const { registry } = site.metrics;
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
