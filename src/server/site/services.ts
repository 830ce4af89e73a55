import type { ConfigSource } from '../../config/model.js';
import type { SiteSetup } from '../../sources/files/site-files.js';
import type { Log } from '../../common/log.js';
import type { Metrics } from '../../common/metrics.js';
import type { Scheduler } from '../../workers/scheduler.js';

/** The settings and services that all parts of one running site share. */
export interface Services extends SiteSetup {
  config: ConfigSource;
  scheduler: Scheduler;
  log: Log;
  metrics: Metrics;
}
