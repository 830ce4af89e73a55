import type { ConfigSource } from '../../site/config/model.js';
import type { SiteSetup } from '../../site/files/site-files.js';
import type { Log } from '../../site/log.js';
import type { Metrics } from '../metrics.js';
import type { Scheduler } from '../scheduler/scheduler.js';

/** What the parts of one running site share. */
export interface Services extends SiteSetup {
  config: ConfigSource;
  scheduler: Scheduler;
  log: Log;
  metrics: Metrics;
}
