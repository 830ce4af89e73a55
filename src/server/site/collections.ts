import { LRUCache } from 'lru-cache';
import { pickItemRule } from '../../catalog/index/item-index.js';
import type { CollectionSettings, Update } from '../../collections/messages.js';
import { getFixedFolder, isCollection } from '../../config/collection-patterns.js';
import type { Route } from '../../config/model.js';
import { listPlaceholders } from '../../config/route-patterns.js';
import { faultOf, notFound } from '../../engine/errors.js';
import { makeListingJob } from '../../render/jobs/listings.js';
import type { Collection, Excerpt } from '../../sources/collection.js';
import { isRecent } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { createSmallCache } from './cache.js';
import { CollectionProcess } from './collection-process.js';
import type { Services } from './services.js';

interface Entry {
  settings: CollectionSettings;
  known?: Collection & { hash: string };
  checkedAt: number;
  /** The latest check, which may still be running. */
  outcome?: Promise<Collection>;
}

/** How often a collection that has visitors is brought up to date. */
const CHECK_INTERVAL_MS = 1000;
const MOST_KEPT = 64;

/** Gives requests the current state of each collection. */
export class Collections {
  private readonly process: CollectionProcess;
  private readonly entries = new LRUCache<string, Entry>({ max: MOST_KEPT });
  private readonly textFolders = createSmallCache<boolean>();

  constructor(
    private readonly services: Services,
    cacheDir: string,
    private readonly xinclude = true,
  ) {
    this.process = new CollectionProcess(services, cacheDir);
  }

  /** Without a route, the collection is a folder's home page. */
  open(pattern: string, route?: Route): Promise<Collection> {
    const key = JSON.stringify([this.services.config.current().version, route?.position, pattern]);
    let entry = this.entries.get(key);
    if (!entry) {
      // A visitor can name any folder through a capture, and must not get an index made for each.
      const folder = getFixedFolder(pattern);
      if (openSiteFiles({ ...this.services, opensData: true }).locateFolder(folder) === undefined)
        throw notFound("The collection's folder is missing, hidden or outside the site", folder);
      this.entries.set(key, (entry = { settings: this.describe(pattern, route), checkedAt: -Infinity }));
    }
    if (!entry.outcome || !isRecent(entry.checkedAt, CHECK_INTERVAL_MS)) entry.outcome = this.update(entry);
    return entry.outcome;
  }

  /** Starts to index the collections whose source has no placeholder, so that the first visitor waits less. */
  prepare(): void {
    for (const route of this.services.config.current().routes) {
      const { source = '' } = route;
      if (!isCollection(source) || listPlaceholders(source).length) continue;
      Promise.resolve()
        .then(() => this.open(source, route))
        .catch((error: unknown) => {
          const { code, cause } = faultOf(error);
          if (code !== 'worker-stopped') this.services.log.error({ file: source }, cause);
        });
    }
  }

  /** Whether a folder of the web root is mostly texts, such as letters or articles, and not catalogs. */
  holdsTexts(folder: string): Promise<boolean> {
    const { config, scheduler } = this.services;
    const { version, vocabularies } = config.current();
    const job = { ...makeListingJob(WEB_ROOT + folder, config.current()), vocabularies };
    return this.textFolders.get(`${version} ${folder}`, (dependencies) =>
      scheduler.run('holdsTexts', job, dependencies),
    );
  }

  close(): Promise<void> {
    return this.process.close();
  }

  private async update(entry: Entry): Promise<Collection> {
    const { settings, known } = entry;
    // Requests share this check for as long as it runs.
    entry.checkedAt = Infinity;
    try {
      const update = (await this.process.ask({ kind: 'update', settings, known: known?.hash })) as Update;
      return (entry.known = {
        ...(known as Collection),
        ...update,
        search: (query) => this.process.ask({ kind: 'search', settings, query }) as Promise<Uint32Array>,
        makeExcerpts: (query, ids) =>
          this.process.ask({ kind: 'excerpts', settings, query, ids }) as Promise<Excerpt[]>,
      });
    } finally {
      entry.checkedAt = performance.now();
    }
  }

  private describe(pattern: string, route?: Route): CollectionSettings {
    const {
      hidings = [],
      vocabularies = [],
      show = [],
      languages,
      routes,
      databases,
    } = this.services.config.current();
    const own = pickItemRule({ ...route?.rule, heading: undefined, item: undefined, key: undefined });
    const xinclude = route?.rule.xinclude ? route.rule.xinclude === 'on' : this.xinclude;
    return {
      pattern,
      isHome: !route,
      reading: { rule: { ...own, show: [...show, ...(own.show ?? [])] }, hidings, vocabularies, xinclude },
      languages,
      routes: routes.map((one) => ({ ...one, match: undefined })),
      databases: makeListingJob(pattern, { databases }).databaseFiles,
    };
  }
}
