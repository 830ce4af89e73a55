import { createHash } from 'node:crypto';
import { Dependencies } from '../../../sources/files/dependencies.js';
import { namesUnder } from '../../../sources/files/listing.js';
import type { Site } from '../../site/site.js';

/** Scanning a large site is slow, so wait nine times as long as a scan took before the next one. */
const IDLE_TIME_FACTOR = 9;

/** A hash that changes whenever any file of the site does. */
export class SiteVersion {
  private version = '';
  private goodUntil = 0;

  constructor(private readonly site: Site) {}

  async current(): Promise<string> {
    const startedAt = performance.now();
    if (startedAt < this.goodUntil) return this.version;
    const { site } = this;
    const dependencies = new Dependencies();
    dependencies.note(site.layout.configFile);
    namesUnder(site.files(dependencies), 'stylesheets');
    if (site.config.current().routes.length) namesUnder(site.files(dependencies), 'data');
    if (!site.upstream) await site.webRoot.entries({}, dependencies);
    this.version = createHash('sha256')
      .update(JSON.stringify([...dependencies.stamps]))
      .digest('hex')
      .slice(0, 16);
    this.goodUntil = performance.now() + IDLE_TIME_FACTOR * (performance.now() - startedAt);
    return this.version;
  }
}
