import type { ConfigSource } from '../config/model.js';
import type { SiteSetup } from '../files/site-files.js';
import type { Log } from '../log.js';
import type { Metrics } from '../metrics.js';
import type { Scheduler } from '../scheduler/scheduler.js';

/** What the parts of one running site share. */
export interface Services extends SiteSetup {
  config: ConfigSource;
  scheduler: Scheduler;
  log: Log;
  metrics: Metrics;
}
