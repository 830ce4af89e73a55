import type { SiteSetup } from '../files/site-files.js';
import type { Log } from '../log.js';
import type { Metrics } from '../metrics.js';
import type { WorkerPool } from './pool/pool.js';

/** What the parts of one running site share. */
export interface Services extends SiteSetup {
  pool: WorkerPool;
  log: Log;
  metrics: Metrics;
}
