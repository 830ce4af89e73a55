import type { LiveConfig } from '../config/live.js';
import { isFallback, matches } from '../config/rules.js';
import { TrifoldError } from '../errors.js';
import { MEGABYTE } from '../limits.js';
import { filesOf } from '../source/files-of.js';
import { resolveName } from '../source/files.js';
import { isDocument, type SiteFiles } from '../source/site-files.js';
import { WEB_ROOT } from '../source/site-url.js';
import { Sources } from '../source/sources.js';
import { roughTextOf } from '../xml/encoding.js';
import { readProlog, type Prolog } from '../xml/prolog.js';
import { DerivedCache } from './cache.js';
import { LIST_PROLOG } from './catalog-list.js';
import type { Documents } from './documents.js';
import { isClaimed } from './select.js';
import type { Services } from './services.js';

const INDEX_FILES = ['index.xml', 'index.xhtml', 'index.html'];
/** A browser follows no instruction in these, even if they hold XML. */
const NEVER_XML = /\.(html?|txt|md|css|[cm]?js|json|php|dtd|jpe?g|png|gif|webp|avif)$/i;
const PROLOG_BYTES = [4096, MEGABYTE];

/** What each path under a local web root means. */
export class WebRoot {
  private readonly routes = new DerivedCache<string | undefined>(
    4 * MEGABYTE,
    (path = '') => path.length * 2,
  );
  private readonly prologs = new DerivedCache<Prolog | undefined>(
    4 * MEGABYTE,
    (prolog) => 2 * JSON.stringify(prolog ?? '').length,
  );
  private readonly companions = new DerivedCache<Set<string>>(64 * MEGABYTE, ({ size }) => 100 * size);

  constructor(
    private readonly services: Services,
    private readonly config: LiveConfig,
    private readonly documents: Documents,
  ) {}

  /** The path of the file that a requested path means, or "" for the list of catalogs. */
  async route(path: string): Promise<string> {
    const { version, rules } = this.config.current();
    const route = await this.routes.get(`${version} ${path}`, async (sources) => {
      const { onlyDocument } = this.services.layout;
      if (!path && onlyDocument) return onlyDocument;
      if (
        !path &&
        rules.some((rule) => !isFallback(rule) && rule.for !== 'none' && matches(rule, LIST_PROLOG))
      )
        return '';
      const files = filesOf(this.services, sources);
      const isFolder = !path || path.endsWith('/');
      const candidates = [
        ...(isFolder ? [] : [path, `${path}.xml`]),
        ...INDEX_FILES.map((index) => (isFolder ? path + index : `${path}/${index}`)),
      ];
      const found = candidates.find((candidate) => files.locate(WEB_ROOT + candidate));
      if (
        found !== undefined &&
        (!onlyDocument || (await this.companionsOf(onlyDocument, sources)).has(found))
      )
        return found;
      return path ? undefined : '';
    });
    if (route === undefined) throw notFound(path);
    return route;
  }

  /** Where a file is on disk. Never cached, so that it is in bounds at the moment that it is sent. */
  locate(path: string): string {
    const file = filesOf(this.services, new Sources()).locate(WEB_ROOT + path);
    if (file === undefined) throw notFound(path);
    return file;
  }

  /** Whether a file may become a page. Any other is always sent as it is. */
  async isDocument(path: string): Promise<boolean> {
    if (!path || isDocument(path) || path === this.services.layout.onlyDocument) return true;
    const prolog = NEVER_XML.test(path) ? undefined : await this.prologOf(path);
    return prolog !== undefined && isClaimed(prolog, this.config.current());
  }

  /** How a file starts, without parsing it. Nothing, if it is not XML. */
  prologOf(path: string, dependent?: Sources): Promise<Prolog | undefined> {
    return this.prologs.get(
      path,
      (sources) => prologIn(filesOf(this.services, sources), WEB_ROOT + path),
      dependent,
    );
  }

  /** The path of every file that is served, sorted. `sources` notes what the answer depends on. */
  async paths(sources = new Sources()): Promise<string[]> {
    const files = filesOf(this.services, sources);
    const { onlyDocument } = this.services.layout;
    const names = onlyDocument
      ? Array.from(await this.companionsOf(onlyDocument, sources), (path) => WEB_ROOT + path).filter((name) =>
          files.locate(name),
        )
      : files.list('catalogs', () => true);
    return names.map((name) => name.slice(WEB_ROOT.length)).sort();
  }

  async documentPaths(): Promise<string[]> {
    const found: string[] = [];
    for (const path of await this.paths()) if (await this.isDocument(path)) found.push(path);
    return found;
  }

  /** A document that is served alone, with its DTD, its stylesheets and the images that it names. */
  private companionsOf(path: string, dependent: Sources): Promise<Set<string>> {
    const find = async (sources: Sources): Promise<Set<string>> => {
      const files = filesOf(this.services, sources);
      const name = WEB_ROOT + path;
      const prolog = await this.prologOf(path, sources);
      // If it cannot be read, its page will say so.
      const catalog = await this.documents.parsed(name, undefined, sources).catch(() => undefined);
      const images = catalog ? await this.services.pool.run('images', catalog, sources) : [];
      const references = [
        prolog?.systemId,
        ...(prolog?.stylesheetLinks ?? []).map(({ href }) => href),
        ...images,
      ];
      const names = references.flatMap(
        (reference) => (reference && resolveName(files, reference, files.urlOf(name))) || [],
      );
      return new Set(
        [name, ...names].filter((one) => one.startsWith(WEB_ROOT)).map((one) => one.slice(WEB_ROOT.length)),
      );
    };
    return this.companions.get(path, find, dependent);
  }
}

function prologIn(files: SiteFiles, name: string): Prolog | undefined {
  for (const length of PROLOG_BYTES) {
    const bytes = files.readStart(name, length);
    const prolog = bytes && readProlog(roughTextOf({ bytes }) ?? bytes.toString('latin1'));
    if (prolog !== 'incomplete') return prolog;
  }
  return undefined;
}

export function notFound(path: string): TrifoldError {
  return new TrifoldError({
    code: 'not-found',
    file: WEB_ROOT + path,
    cause: 'The file is missing, hidden or outside the site',
  });
}
