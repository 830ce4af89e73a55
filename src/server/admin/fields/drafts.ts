import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { toVocabulary } from '../../../catalog/vocabulary.js';
import type { Context } from '../../http/context.js';
import type { Site } from '../../site/site.js';
import type { SettingsLocation, LabelFile } from './settings-location.js';

const MOST_DRAFTS = 20;

/** A cache of drafts: copies of the site with the owner's unsaved changes, which serve the fields page's previews. */
export class Drafts {
  private readonly sites = new LRUCache<string, Site>({
    max: MOST_DRAFTS,
    dispose: (site) => void site.close(),
  });
  /** Drafts get negative versions, so that their cache keys never equal those of the real configuration. */
  private version = 0;

  constructor(private readonly context: Context) {}

  open(changes: ReturnType<SettingsLocation['apply']>, labels?: LabelFile): { id: string; site: Site } {
    const config = this.context.config.current();
    const id = createHash('sha256')
      .update(JSON.stringify([config.version, changes, labels]))
      .digest('hex')
      .slice(0, 16);
    let site = this.sites.get(id);
    if (!site) {
      const vocabularies = [...(config.vocabularies ?? [])];
      if (labels) {
        const vocabulary = toVocabulary(JSON.stringify(labels.vocabulary));
        if (labels.replaces < 0) vocabularies.unshift(vocabulary);
        else vocabularies[labels.replaces] = vocabulary;
      }
      const version = (this.version -= 1);
      site = this.context.site.openWithSettings(changes.flags ?? {}, {
        ...config,
        ...changes.config,
        vocabularies,
        version,
      });
      this.sites.set(id, site);
    }
    return { id, site };
  }

  find(id: string): Site | undefined {
    return this.sites.get(id);
  }

  close(): void {
    this.sites.clear();
  }
}
