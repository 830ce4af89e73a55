import { Site, type SiteOptions } from '../server/site/site.js';
import { LiveConfig } from '../config/live.js';
import type { PublishingSettings } from './options.js';
import { delayOptimisingWasm } from './v8-flags.js';

/** A site for a command that goes through all of it. */
export function openSite(settings: PublishingSettings, own: Omit<SiteOptions, 'config'>): Site {
  delayOptimisingWasm();
  const config = new LiveConfig(own.layout.configFile, own.log);
  return new Site({ ...settings, limits: settings, config, inPlace: 'all', ...own });
}
