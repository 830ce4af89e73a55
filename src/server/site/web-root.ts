import { hasFileType } from '../../sources/files/file-types.js';
import { isFallback, matchesRule } from '../../config/rules.js';
import { notFound, TrifoldError } from '../../engine/errors.js';
import { hasSource } from '../../config/route-match.js';
import { makeListingJob } from '../../render/jobs/listings.js';
import { inSlices } from '../../sources/files/time-slices.js';
import { isFolderPath, LIST_PROLOG } from '../../sources/files/catalog-list.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { checkIndexFiles } from '../../sources/files/layout.js';
import { listEntries, findEntry, type Entry, type ListingOptions } from '../../sources/files/listing.js';
import { stripPathPrefix } from '../../sources/files/mount.js';
import { CONFIGURED_DATABASE } from '../../sources/files/private-files.js';
import type { Directives, SiteFiles } from '../../sources/files/site-files.js';
import { encodePath, percentDecode, WEB_ROOT } from '../../sources/files/site-url.js';
import { sizeOfPage, toPage, WML_TYPE, type Page } from '../../render/page.js';
import { transcodeDeck } from '../../devices/phone/static-deck.js';
import { MEGABYTE } from '../../engine/units.js';
import { readProlog, type Prolog } from '../../engine/xml/document.js';
import { DerivedCache, createSmallCache } from './cache.js';
import { isClaimed } from '../../stylesheets/choose/choice.js';
import { collectCompanions } from './companions.js';
import type { Documents } from './documents.js';
import type { Services } from './services.js';
import { findLanguageVariants, type LanguageVariants } from '../../sources/files/language-variants.js';
import { isGzippedDocument, gunzipFirstBytes } from '../../sources/files/gzip.js';

const WEB_INDEX = ['html', 'htm', 'xhtml', 'xml', 'rss', 'atom'].map((extension) => `index.${extension}`);
const CATALOG_INDEX = ['xml', 'xhtml', 'html', 'htm', 'rss', 'atom'].map((extension) => `index.${extension}`);
const FOLDER = /(^|\/)$/;
const STARTUP_SCAN_MS = 1000;
const MAX_WARNINGS_PER_REASON = 20;
const PROLOG_BYTES = [4096, MEGABYTE];

/** Maps request paths to the files of the web root. With an origin, paths are passed through unchanged. */
export class WebRoot {
  private readonly routes = createSmallCache<string | undefined>();
  private readonly prologs = createSmallCache<Prolog | undefined>();
  private readonly variants = createSmallCache<LanguageVariants | undefined>();
  private readonly directives = createSmallCache<Directives>();
  private readonly indexDecks = createSmallCache<string | undefined>();
  private readonly decks = new DerivedCache<Page | undefined>({
    maxBytes: 4 * MEGABYTE,
    sizeOf: (deck) => (deck ? sizeOfPage(deck) : 0),
  });
  private readonly companions = new DerivedCache<Set<string>>({
    maxBytes: 64 * MEGABYTE,
    sizeOf: ({ size }) => 100 * size,
  });

  constructor(
    private readonly services: Services,
    private readonly documents: Documents,
    private readonly renderPage: (path: string, dependent: Dependencies) => Promise<Page | undefined>,
    private readonly indexFiles = services.layout.isPlain ? WEB_INDEX : CATALOG_INDEX,
  ) {
    checkIndexFiles(indexFiles);
  }

  /** Resolves a request path to a file's path, or to a folder's ("" for the root) if it gets a list. May throw. */
  async resolvePath(path: string): Promise<string> {
    if (this.services.mount.upstream) return path;
    const { version, languages } = this.services.config.current();
    const route = await this.routes.get(`${version} ${path}`, async (dependencies) => {
      const { onlyDocument } = this.services.layout;
      if (!path && onlyDocument) return onlyDocument;
      if (!path && this.hasRuleForList()) return '';
      const files = openSiteFiles(this.services, dependencies);
      const prefix = percentDecode(this.services.mount.siteUrl?.basePath ?? '');
      const inside = prefix ? stripPathPrefix(prefix, `/${path}`)?.slice(1) : undefined;
      const candidates = [path, inside ?? []].flat().flatMap((one) => this.listCandidates(one));
      const found = candidates.find(
        (candidate) =>
          files.locate(WEB_ROOT + candidate) ??
          (languages.length && findLanguageVariants(files, WEB_ROOT + candidate, languages)),
      );
      if (found !== undefined) {
        if (!onlyDocument || found === onlyDocument) return found;
        if ((await this.findCompanions(onlyDocument, dependencies)).has(found)) return found;
      }
      // In a private folder a missing file gets a 403 too, so that visitors cannot find out which names exist.
      const held = [path, ...candidates]
        .map((candidate) => [WEB_ROOT + candidate, files.resolveRealPath(WEB_ROOT + candidate)] as const)
        .map(([name, real], n) => (real !== undefined || !n ? files.whyHeld(name, real) : undefined))
        .find(Boolean);
      const why =
        held ?? (path || files.isListed(WEB_ROOT) ? undefined : 'an .htaccess turns folder listings off');
      if (why)
        throw new TrifoldError({
          code: 'forbidden',
          file: WEB_ROOT + path,
          cause: `It is held back: ${why}`,
        });
      return path ? this.findListedFolder(path, files) : '';
    });
    if (route === undefined) throw missingFile(path);
    return route;
  }

  /** A subfolder gets a list only if the site uses the built-in home page. The result ends in "/". */
  private async findListedFolder(path: string, files: SiteFiles): Promise<string | undefined> {
    const folder = path.replace(/\/?$/, '/');
    const { layout, config, scheduler } = this.services;
    if (layout.onlyDocument || files.locateFolder(WEB_ROOT + folder) === undefined) return undefined;
    // Adding an index file changes the root's stamp.
    files.dependencies.note(layout.catalogs);
    if (!(await this.hasBuiltInHome())) return undefined;
    const job = makeListingJob(WEB_ROOT + folder, config.current());
    return (await scheduler.run('hasCatalogs', job, files.dependencies)) ? folder : undefined;
  }

  /** Returns the ancestor folders of these files that get a list of catalogs. "" is the root. */
  async findListedFolders(paths: string[]): Promise<string[]> {
    const above = paths.flatMap((path) =>
      Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1)),
    );
    const listed: string[] = [];
    for (const folder of new Set(['', ...above]))
      if ((await this.find(folder)) === folder) listed.push(folder);
    return listed;
  }

  private async hasBuiltInHome(): Promise<boolean> {
    const isRouted = this.services.config
      .current()
      .routes.some((route) => route.match('/') && (hasSource(route) || route.redirect));
    return !isRouted && !this.hasRuleForList() && (await this.find('')) === '';
  }

  /** Resolves a request path, or returns undefined if it leads to nothing that is served. */
  find(path: string): Promise<string | undefined> {
    return this.resolvePath(path).catch(() => undefined);
  }

  /** The redirect and the headers that .htaccess files give a requested path. */
  async readDirectives(path: string): Promise<Directives> {
    if (!this.services.layout.isPlain) return {};
    return this.directives.get(path, (dependencies) => {
      const files = openSiteFiles(this.services, dependencies);
      const own = files.readDirectives(path);
      if (own.redirect || !FOLDER.test(path)) return own;
      // Apache applies an index file's redirect to its folder. Ignore one that points back to the folder.
      const { redirect } = files.readDirectives(`${path}index.html`);
      const isLoop =
        `${redirect?.location ?? ''}/`.replace(/^\w+:\/\/[^/]*|\/(?=\/$)/g, '') === `/${encodePath(path)}`;
      return redirect && !isLoop ? { ...own, redirect } : own;
    });
  }

  /** The path of the index.wml in a requested folder, which may be named without its slash. */
  async findIndexDeck(path: string): Promise<string | undefined> {
    if (this.services.layout.onlyDocument) return undefined;
    return this.indexDecks.get(path, (dependencies) => {
      const files = openSiteFiles(this.services, dependencies);
      const deck = `${path}${FOLDER.test(path) ? '' : '/'}index.wml`;
      const isFile = (one: string): boolean => files.locate(WEB_ROOT + one) !== undefined;
      return isFile(deck) && !isFile(`${path}.xml`) ? deck : undefined;
    });
  }

  /** Reads a WML file and converts it to UTF-8. Returns undefined for any other file. */
  async readDeck(path: string): Promise<Page | undefined> {
    if (!/\.wml$/i.test(path)) return undefined;
    return this.decks.get(path, (dependencies) => {
      const file = openSiteFiles(this.services, dependencies).read(WEB_ROOT + path);
      const body = file && transcodeDeck(file.bytes);
      return body && toPage({ mediaType: WML_TYPE, charset: 'UTF-8', body });
    });
  }

  private listCandidates(path: string): string[] {
    if (!path || path.endsWith('/')) return this.indexFiles.map((index) => path + index);
    return [path, `${path}.xml`, ...this.listCandidates(`${path}/`)];
  }

  /** Whether the built-in home page lists a feed. An unlisted feed with no stylesheet is sent unchanged. */
  async isListedFeed(path: string): Promise<boolean> {
    return (await this.hasBuiltInHome()) && (await this.getProlog(path)) !== undefined;
  }

  hasRuleForList(): boolean {
    return this.services.config
      .current()
      .rules.some((rule) => !isFallback(rule) && rule.for !== 'none' && matchesRule(rule, LIST_PROLOG));
  }

  /** Returns a file's real path. It is never cached, so the access check is current when the file is sent. */
  locate(path: string): string {
    const file = openSiteFiles(this.services).locate(WEB_ROOT + path);
    if (file === undefined) throw missingFile(path);
    return file;
  }

  /** Finds a document's language variants. Returns undefined if it has none. */
  async findVariants(path: string): Promise<LanguageVariants | undefined> {
    const { version, languages } = this.services.config.current();
    if (!languages.length) return undefined;
    return this.variants.get(`${version} ${path}`, (dependencies) =>
      findLanguageVariants(openSiteFiles(this.services, dependencies), WEB_ROOT + path, languages),
    );
  }

  /** Detects an XML media type from the content, for a file whose extension gives no type. */
  async detectMediaType(name: string): Promise<string | undefined> {
    const prolog = name.startsWith(WEB_ROOT)
      ? await this.getProlog(name.slice(WEB_ROOT.length))
      : readFileProlog(openSiteFiles({ ...this.services, opensData: true }), name);
    const { rootName, rootNamespace } = prolog ?? {};
    if (!rootName || (/^html$/i.test(rootName) && !rootNamespace)) return undefined;
    return rootName === 'RDF' ? 'application/rdf+xml' : 'application/xml';
  }

  /** Whether a file may be rendered as a page. Any other file is always sent unchanged. */
  async isDocument(path: string, hasStylesheet = false): Promise<boolean> {
    if (isFolderPath(path) || hasFileType(path, 'catalog') || path === this.services.layout.onlyDocument)
      return true;
    if (!hasFileType(path, 'html', 'text', 'asset', 'image'))
      return hasStylesheet ? (await this.getProlog(path)) !== undefined : this.isClaimed(path);
    const config = this.services.config.current();
    const prolog = config.rules.every(isFallback) ? undefined : await this.getProlog(path);
    return prolog !== undefined && isClaimed({ ...prolog, stylesheetLinks: [] }, config);
  }

  /** Whether a file names a stylesheet, or a rule names it. */
  async isClaimed(path: string): Promise<boolean> {
    const prolog = await this.getProlog(path);
    return prolog !== undefined && isClaimed(prolog, this.services.config.current());
  }

  /** Reads a file's prolog without parsing the rest. Returns undefined if the file is not XML. */
  getProlog(path: string, dependent?: Dependencies): Promise<Prolog | undefined> {
    const name = WEB_ROOT + path;
    return this.prologs.get(
      path,
      (read) => readFileProlog(openSiteFiles(this.services, read), name),
      dependent,
    );
  }

  /** Lists the web root sorted by name, including the files that are not served. */
  async entries(options?: ListingOptions, dependencies = new Dependencies()): Promise<Entry[]> {
    const files = openSiteFiles(this.services, dependencies);
    const { onlyDocument } = this.services.layout;
    const entries: Entry[] = [];
    if (onlyDocument)
      for await (const path of inSlices(await this.findCompanions(onlyDocument, dependencies))) {
        const entry = findEntry(files, WEB_ROOT + path);
        if (entry) entries.push(entry);
      }
    else for await (const entry of inSlices(listEntries(files, 'catalogs', options))) entries.push(entry);
    return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Logs the files that are kept private. There is a time limit, so that a huge folder cannot delay startup. */
  async reportHeldBack(): Promise<void> {
    const { layout, mount, log } = this.services;
    if ((layout.isPlain && layout.allFiles) || mount.upstream) return;
    const entries = layout.onlyDocument
      ? await this.entries()
      : listEntries(openSiteFiles(this.services), 'catalogs');
    const deadline = performance.now() + STARTUP_SCAN_MS;
    const timesNamed = new Map<string, number>();
    let isComplete = true;
    for await (const { name, why = '', isHeld } of inSlices(entries)) {
      const times = timesNamed.get(why) ?? 0;
      const isLate = performance.now() > deadline;
      if (isLate || times === MAX_WARNINGS_PER_REASON) isComplete = false;
      else if (isHeld) {
        timesNamed.set(why, times + 1);
        log.warn({ file: name }, `${name} ${describeHeldBack(why)}`);
      }
      if (isLate) break;
    }
    if (!isComplete)
      log.info({}, 'more files may be held back than are named here; run "trifold check" to list them all');
  }

  async listDocumentPaths(entries?: Entry[]): Promise<string[]> {
    const found: string[] = [];
    for await (const path of inSlices(listServedPaths(entries ?? (await this.entries()))))
      if (await this.isDocument(path)) found.push(path);
    return found;
  }

  private findCompanions(path: string, dependent: Dependencies): Promise<Set<string>> {
    const find = async (dependencies: Dependencies): Promise<Set<string>> => {
      const prolog = await this.getProlog(path, dependencies);
      const page = prolog?.stylesheetLinks.length
        ? await this.renderPage(path, dependencies).catch(() => undefined)
        : undefined;
      return collectCompanions(this.services, this.documents, { path, prolog, page }, dependencies);
    };
    return this.companions.get(path, find, dependent);
  }
}

/** Returns the paths, from the web root, of the entries that are served. */
export function listServedPaths(entries: Entry[]): string[] {
  return entries.flatMap(({ name, why }) => (why ? [] : name.slice(WEB_ROOT.length)));
}

export function describeHeldBack(why = ''): string {
  return `is held back: ${why}${why === CONFIGURED_DATABASE ? '' : ' (--all-files on publishes it)'}`;
}

function readFileProlog(files: SiteFiles, name: string): Prolog | undefined {
  for (const length of PROLOG_BYTES) {
    const bytes = files.readStart(name, length);
    const prolog = bytes && readProlog({ bytes: isGzippedDocument(name) ? gunzipFirstBytes(bytes) : bytes });
    if (prolog !== 'incomplete') return prolog;
  }
  return undefined;
}

export function missingFile(path: string): TrifoldError {
  return notFound('The file is missing, hidden or outside the site', WEB_ROOT + path);
}
