import type * as PromClient from 'prom-client';
import { onDemand } from '../engine/on-demand.js';

const promClient = onDemand('prom-client') as () => typeof PromClient;

const SECONDS = [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** One site's Prometheus metrics. They have their own registry, so that a host application's is not affected. */
export class Metrics {
  private readonly definitions: ((registers: PromClient.Registry[]) => void)[] = [];
  private exposed?: PromClient.Registry;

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
  /** Call these two timers when the work ends, with the `performance.now()` of its start. */
  readonly rendered = this.timer('render_seconds', 'Time to transform a page, with its wait for a worker.');
  readonly compiled = this.timer('compile_seconds', 'Time to compile a stylesheet.');
  queueDepth = 0;

  /** Counts the hits and misses of one cache. */
  cache(name: string): (hit: boolean) => void {
    return (hit) => {
      (hit ? this.cacheHits : this.cacheMisses)(name);
    };
  }

  /** Timers record nothing until this is first called. Only the server calls it, since prom-client is slow to load. */
  registry(): PromClient.Registry {
    if (this.exposed) return this.exposed;
    const { Gauge, Registry } = promClient();
    const registers = [(this.exposed = new Registry())];
    for (const define of this.definitions) define(registers);
    const depth: PromClient.Gauge = new Gauge({
      name: 'trifold_queue_depth',
      help: 'Pages being made or waiting.',
      registers,
      collect: () => {
        depth.set(this.queueDepth);
      },
    });
    return this.exposed;
  }

  /** A counter that is kept in a Map between scrapes, because prom-client's labels are too slow for cached responses. */
  private tally(name: string, help: string, ...labelNames: string[]): (labels?: string) => void {
    const counts = new Map<string, number>();
    function collect(this: PromClient.Counter): void {
      for (const [labels, count] of counts) this.labels(...labels.split(' ').filter(Boolean)).inc(count);
      counts.clear();
    }
    this.definitions.push(
      (registers) =>
        new (promClient().Counter)({ name: `trifold_${name}`, help, labelNames, registers, collect }),
    );
    return (labels = '') => void counts.set(labels, (counts.get(labels) ?? 0) + 1);
  }

  private timer(name: string, help: string): (startedAt: number) => void {
    let histogram: PromClient.Histogram | undefined;
    this.definitions.push((registers) => {
      histogram = new (promClient().Histogram)({
        name: `trifold_${name}`,
        help,
        buckets: SECONDS,
        registers,
      });
    });
    return (startedAt) => histogram?.observe((performance.now() - startedAt) / 1000);
  }
}

/** Merges the metrics of several processes, each given as its registry's JSON. */
export function addUp(counts: unknown[]): PromClient.Registry {
  return promClient().AggregatorRegistry.aggregate(counts.filter(Boolean) as object[]);
}
