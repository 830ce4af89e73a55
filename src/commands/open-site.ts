import { Site, type SiteOptions } from '../server/site/site.js';
import { LiveConfig } from '../config/live.js';
import type { PublishingSettings } from './options.js';
import { showStatus } from './report/status-line.js';
import { delayOptimisingWasm } from './v8-flags.js';

/** Opens a site for `build` or `check`, which process all of its files. */
export function openSite(settings: PublishingSettings, own: Omit<SiteOptions, 'config'>): Site {
  delayOptimisingWasm();
  const config = new LiveConfig(own.layout.configFile, own.log, settings.vocabulary);
  return new Site({ ...settings, limits: settings, config, inPlace: 'all', showStatus, ...own });
}
