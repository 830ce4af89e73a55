// Keeps one collection's index and catalog in step with its files.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { readVersion } from '../common/package.js';
import type { Log } from '../common/log.js';
import { getFixedFolder } from '../config/collection-patterns.js';
import { compileRoutePattern } from '../config/route-patterns.js';
import { createAddressFinder } from '../config/source-addresses.js';
import { faultOf, messageOf } from '../engine/errors.js';
import { forgetNamesIfMany } from '../engine/xslt/runtime/transform.js';
import type { Excerpt } from '../sources/collection.js';
import { readStamp } from '../sources/files/dependencies.js';
import { openSiteFiles } from '../sources/files/files-of.js';
import type { SiteFiles, SiteSetup } from '../sources/files/site-files.js';
import { DATA } from '../sources/files/site-url.js';
import { writeCatalog } from './catalog.js';
import type { CollectionSettings, Update } from './messages.js';
import { readRecord } from './record.js';
import { Scanner } from './scanner.js';
import { deleteStore, Store, type StoredFile } from './store.js';
import { Watcher } from './watcher.js';
import { createExcerptMaker, toMatchExpression } from './words.js';

/** Files are indexed in transactions of this length, between which other collections are searched. */
const BATCH_MS = 500;
const PROGRESS_MS = 2000;
/** Full checks catch what the watcher misses. They are spaced out to take this share of the time, up to a limit. */
const SHARE_FOR_CHECKS = 0.01;
const LONGEST_PAUSE_MS = 10_000;

export class Indexer {
  readonly file: string;
  private readonly store: Store;
  private readonly scanner: Scanner;
  private readonly findPage: (name: string) => string | undefined;
  private readonly files: Map<string, StoredFile>;
  private current?: Required<Update>;
  private running?: Promise<Required<Update>>;
  private folders: string[] = [];
  private readonly watcher = new Watcher();
  /** The files' names by their paths, as the watcher reports them. */
  private names = new Map<string, string>();
  private nextFullCheck = 0;
  /** What has changed since `current` was made: the catalog's fields, or only the searchable texts. */
  private outdated?: 'catalog' | 'texts';

  constructor(
    private readonly settings: CollectionSettings,
    private readonly setup: SiteSetup,
    cacheDir: string,
    private readonly log: Pick<Log, 'info' | 'warn'>,
  ) {
    const { pattern, reading, routes, isHome } = settings;
    const identity = [
      readVersion('trifold'),
      setup.layout,
      setup.limits.maxDocumentMb,
      pattern,
      isHome,
      reading,
    ];
    this.file = join(cacheDir, 'collections', `${hash(identity)}.sqlite`);
    [this.store, this.files] = this.openStore(this.file);
    this.scanner = new Scanner(settings);
    this.findPage = createAddressFinder(
      routes.map((route) => ({ ...route, match: compileRoutePattern(route.path) })),
      'PC',
      ({ rule }) => rule.for !== 'none' && !rule.format,
    );
    for (const file of this.files.values()) if (isCurrent(file)) this.reportIfBroken(file);
  }

  /** Reads the files that are new or changed, and forgets those that are gone. Routes share an update that is running. */
  update(): Promise<Required<Update>> {
    return (this.running ??= this.runUpdate().finally(() => (this.running = undefined)));
  }

  private async runUpdate(): Promise<Required<Update>> {
    await this.indexAll(this.findEdited() ?? this.checkAll());
    if (this.current && !this.outdated) return this.current;
    const made = this.current && this.outdated === 'texts' ? this.current : this.makeCatalog();
    this.outdated = undefined;
    return (this.current = { ...made, revision: hash([made.hash, process.pid, performance.now()]) });
  }

  search(query: string): Uint32Array {
    const expression = toMatchExpression(query);
    return expression ? this.store.search(expression) : new Uint32Array();
  }

  makeExcerpts(query: string, ids: number[]): Excerpt[] {
    const makeExcerpt = createExcerptMaker(query);
    return ids.map((id) => makeExcerpt(this.store.readText(id)));
  }

  close(): void {
    this.watcher.follow([]);
    this.store.close();
  }

  /** The known files that the watcher saw edited. Undefined if more may have happened, or a full check is due. */
  private findEdited(): string[] | undefined {
    const changed = [...this.watcher.takeChanges()];
    if (performance.now() >= this.nextFullCheck || this.scanner.hasNewAccessRules()) return undefined;
    const files = this.openFiles();
    // Ignore unknown paths that no longer exist, such as an editor's temporary files.
    const edited = changed
      .filter((path) => this.names.has(path) || existsSync(path))
      .map((path) => this.names.get(path));
    return edited.every((name) => name !== undefined) && edited.every((name) => files.locate(name))
      ? edited
      : undefined;
  }

  /** Looks at every file, removes those that are gone, and returns those to read. */
  private checkAll(): string[] {
    const startedAt = performance.now();
    this.nextFullCheck = 0;
    const unchanged = new Set([...this.files.values()].filter(isCurrent).map(({ name }) => name));
    const files = this.openFiles();
    const { names, folders } = this.scanner.scan(files, (name) => unchanged.has(name));
    const present = new Set(names);
    const gone = [...this.files.values()].filter(({ name }) => !present.has(name));
    if (gone.length || folders.join() !== this.folders.join()) this.outdated = 'catalog';
    this.folders = folders;
    if (gone.length)
      this.store.inTransaction(() => {
        for (const { id } of gone) this.store.remove(id);
      });
    for (const { name } of gone) this.files.delete(name);

    const top = getFixedFolder(this.settings.pattern);
    const topPath = files.locateFolder(top) ?? '';
    this.names = new Map(
      names.map((name) => [topPath + sep + name.slice(top.length).replaceAll('/', sep), name]),
    );
    this.watcher.follow([...new Set([topPath, ...Array.from(this.names.keys(), dirname)])]);
    const pause = Math.min(LONGEST_PAUSE_MS, (performance.now() - startedAt) / SHARE_FOR_CHECKS);
    this.nextFullCheck = performance.now() + pause;
    return names.filter((name) => !unchanged.has(name));
  }

  private makeCatalog(): Omit<Required<Update>, 'revision'> {
    const listed = [...this.files.values()].filter(({ fields }) => fields);
    const { catalog, members } = writeCatalog(listed, this.folders, this.settings, this.findPage);
    return { catalog, members, hash: hash([catalog.hash, listed.map(({ id }) => id)]) };
  }

  private async indexAll(names: string[]): Promise<void> {
    const about = { file: this.settings.pattern };
    const startedAt = performance.now();
    for (let done = 0, reportedAt = startedAt; done < names.length;) {
      await setImmediate();
      const until = performance.now() + BATCH_MS;
      const batch: StoredFile[] = [];
      this.store.inTransaction(() => {
        do batch.push(this.index(names[done + batch.length] ?? ''));
        while (done + batch.length < names.length && performance.now() < until);
      });
      done += batch.length;
      for (const file of batch) this.accept(file);
      if (done === names.length || performance.now() - reportedAt < PROGRESS_MS) continue;
      this.log.info(about, `indexing the collection: ${done} of ${names.length} files`);
      reportedAt = performance.now();
    }
    const ms = Math.round(performance.now() - startedAt);
    if (names.length) this.log.info({ ...about, files: names.length, ms }, 'collection indexed');
  }

  private index(name: string): StoredFile {
    // Another process of the server may have read the file already.
    const stored = this.store.read(name);
    if (stored && isCurrent(stored)) return stored;
    forgetNamesIfMany();
    const files = this.openFiles();
    files.resolveRealPath(name);
    const own = [...files.dependencies.stamps];
    let about: Omit<StoredFile, 'id' | 'name'>;
    let text = '';
    try {
      const record = readRecord(name, files, this.settings.reading);
      const { isText, changesAt } = record;
      // A front proxy's login on a data file's path would not cover the home page, so that page gets only its name.
      const isOnlyNamed = this.settings.isHome && !isText;
      const fields = isOnlyNamed ? record.fields && [] : record.fields;
      const stamps = record.hasContentFiles ? [...files.dependencies.stamps] : own;
      about = { stamps, fields, isText, changesAt: changesAt < Infinity ? changesAt : undefined };
      text = isOnlyNamed ? '' : record.text;
    } catch (error) {
      const { code, cause, line } = faultOf(error);
      // Keep the stamps of every file tried, so that adding a missing entity causes a new read. Retry a passing error.
      const changesAt = code === 'busy' || code === 'internal-error' ? Date.now() + 10_000 : undefined;
      about = { stamps: [...files.dependencies.stamps], changesAt, error: { cause, line } };
    }
    return this.store.write({ name, ...about }, text, stored?.id);
  }

  private accept(file: StoredFile): void {
    const before = this.files.get(file.name);
    const isAlike = before?.id === file.id && JSON.stringify(before.fields) === JSON.stringify(file.fields);
    this.outdated = isAlike ? (this.outdated ?? 'texts') : 'catalog';
    this.files.set(file.name, file);
    this.reportIfBroken(file);
  }

  private reportIfBroken({ name, error }: StoredFile): void {
    if (error)
      this.log.warn({ file: name, line: error.line }, `it is left out of the collection: ${error.cause}`);
  }

  private openFiles(): SiteFiles {
    const { pattern, databases } = this.settings;
    const config = { current: () => ({ databases }) };
    return openSiteFiles({ ...this.setup, config, opensData: pattern.startsWith(DATA) });
  }

  /** The index is disposable, so a damaged one is replaced. If the cache folder cannot be used, it is temporary. */
  private openStore(file: string): [Store, Map<string, StoredFile>] {
    const open = (path: string): [Store, Map<string, StoredFile>] => {
      const store = new Store(path);
      return [store, new Map(store.readAll().map((stored) => [stored.name, stored]))];
    };
    try {
      try {
        return open(file);
      } catch {
        deleteStore(file);
        return open(file);
      }
    } catch (error) {
      this.log.warn(
        { file, cause: messageOf(error) },
        'the cache folder cannot be written, so collections are indexed at each start; choose another --cache-dir',
      );
      return open('');
    }
  }
}

function isCurrent({ stamps, changesAt = Infinity }: StoredFile): boolean {
  return Date.now() < changesAt && stamps.every(([path, stamp]) => readStamp(path) === stamp);
}

function hash(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}
