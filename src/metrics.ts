import { Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** What one site counts. It has its own registry, so a host application's is left alone. */
export class Metrics {
  readonly registry = new Registry();
  private readonly registers = [this.registry];

  readonly requests = this.tally(
    'requests_total',
    'Responses by device class and status.',
    'class',
    'status',
  );
  private readonly cacheHits = this.tally('cache_hits_total', 'Look-ups answered from a cache.', 'cache');
  private readonly cacheMisses = this.tally(
    'cache_misses_total',
    'Look-ups that a cache could not answer.',
    'cache',
  );
  readonly originErrors = this.tally('origin_errors_total', 'Failed requests to the origin.', 'kind');
  readonly staleDocuments = this.tally(
    'stale_documents_total',
    'Expired documents used while the origin failed.',
  );
  readonly renderSeconds = this.histogram(
    'render_seconds',
    'Time to transform a page, with its wait for a worker.',
  );
  readonly compileSeconds = this.histogram('compile_seconds', 'Time to compile a stylesheet.');
  readonly queueDepth = new Gauge({
    name: 'trifold_queue_depth',
    help: 'Pages being made or waiting.',
    registers: this.registers,
  });

  /** Counts the hits and misses of one cache. */
  cache(name: string): (hit: boolean) => void {
    return (hit) => {
      (hit ? this.cacheHits : this.cacheMisses)(name);
    };
  }

  /** A counter that adds up plain numbers between scrapes: prom-client's labels are too slow for a cached page. */
  private tally(name: string, help: string, ...labelNames: string[]): (labels?: string) => void {
    const counts = new Map<string, number>();
    new Counter({
      name: `trifold_${name}`,
      help,
      labelNames,
      registers: this.registers,
      collect() {
        for (const [labels, count] of counts) this.labels(...labels.split(' ').filter(Boolean)).inc(count);
        counts.clear();
      },
    });
    return (labels = '') => void counts.set(labels, (counts.get(labels) ?? 0) + 1);
  }

  private histogram(name: string, help: string): Histogram {
    return new Histogram({ name: `trifold_${name}`, help, buckets: SECONDS, registers: this.registers });
  }
}
