import {
  closeSync,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { dirname, isAbsolute, join, posix, relative, sep } from 'node:path';
import { messageOf, publicError, TrifoldError } from '../../engine/errors.js';
import type { AllLimits } from '../../common/limits.js';
import { ASSETS } from '../../common/package.js';
import { MEGABYTE } from '../../engine/units.js';
import type { FileContent, Files, FileSelection } from '../../engine/xml/input.js';
import { spendOnFile } from '../../engine/xpath/budget.js';
import { readStamp, type Dependencies } from './dependencies.js';
import { FolderRules } from './held-back.js';
import type { ResponseHeaders } from './htaccess/headers.js';
import type { Redirect } from './htaccess/responses.js';
import { holdsBack, holdsBackPrivateFiles, type SiteLayout } from './layout.js';
import { listServedNames } from './listing.js';
import { toOwnPath, stripPathPrefix, type Mount } from './mount.js';
import { belongsToDatabase, classifyFile, CONFIGURED_DATABASE, isSqliteFile } from './private-files.js';
import { DATA, urlToName, percentDecode, nameToUrl, WEB_ROOT } from './site-url.js';

const MAX_READ_ATTEMPTS = 5;
/** Matches a path segment that cannot name a subfolder: empty, ".", "..", or with a backslash or NUL. */
const NOT_A_SUBFOLDER = /^\.{0,2}$|[\\\0]/;

export interface Directives {
  redirect?: Redirect;
  headers?: ResponseHeaders;
}

/** Plain data, so that each worker gets a copy. */
export interface SiteSetup {
  layout: SiteLayout;
  limits: AllLimits;
  mount: Mount;
  /**
   * Allows reading files outside the site. A server must never set this. With 'for stylesheets', a document reads only
   * its own folder, and with 'no files' nothing is read from disk.
   */
  loose?: boolean | 'for stylesheets' | 'no files';
  /** The site's data/ may be read too. */
  opensData?: boolean;
  /** Set on the main thread and in tasks that list files, since these must recognize the configured databases. */
  config?: { current(): { databases: { file?: string }[] } };
}

/**
 * All access to a site's files goes through this class, by names such as "catalogs/dvdlist.xml". It opens nothing
 * outside the named folder, no dotfile and nothing in config/, and records each file in `dependencies`.
 */
export class SiteFiles implements Files {
  readonly limits: AllLimits;
  readonly mount: Mount;
  readonly layout: SiteLayout;

  constructor(
    protected readonly setup: SiteSetup,
    readonly dependencies: Dependencies,
  ) {
    this.layout = setup.layout;
    this.limits = setup.limits;
    this.mount = setup.mount;
  }

  urlOf(name: string): string {
    return nameToUrl(name);
  }

  nameOf(url: string): string | undefined {
    return this.nameInData(url) ?? urlToName(this.asLocal(url));
  }

  protected nameInData(url: string): string | undefined {
    const start = nameToUrl(DATA);
    return this.findAreaRoot('data') && url.startsWith(start)
      ? percentDecode(DATA + url.slice(start.length).replace(/[?#].*/s, ''))
      : undefined;
  }

  /** Returns the files from which a document's DTD and entities may be read. */
  forDocument(name: string): Files;
  forDocument(): Files {
    return this;
  }

  /** Converts an absolute URL under the site's public URL to a local file: URL. */
  protected asLocal(url: string): string {
    const path = toOwnPath(this.mount, url);
    return path === undefined ? url : `file://${path}`;
  }

  /** Finds the stylesheet to run for a name that a file refers to. Returns undefined if it may not run. */
  findRunnableStylesheet(name: string): string | undefined {
    if (!name.startsWith(WEB_ROOT)) return name;
    return (
      this.listSpellings(name).find((spelling) => this.locate(spelling)) ?? this.findLocalCopy(name) ?? name
    );
  }

  /** Finds a local stylesheet with the same path as a name in the web root, or else with the same file name. */
  findLocalCopy(name: string): string | undefined {
    return [...this.listSpellings(name).map((path) => path.slice(WEB_ROOT.length)), posix.basename(name)]
      .map((path) => (this.layout.stylesheets === undefined ? WEB_ROOT + path : `stylesheets/${path}`))
      .find((copy) => this.locate(copy));
  }

  /** Returns the real path of a regular file, or undefined if it is missing, private or outside the site. */
  locate(name: string): string | undefined {
    const path = this.resolveRealPath(name);
    return path !== undefined && statSync(path).isFile() && !this.whyHeld(name, path) ? path : undefined;
  }

  /** Returns the real path of a folder in the site, which may be private. `name` ends in "/". */
  locateFolder(name: string): string | undefined {
    const path = this.resolveRealPath(name.slice(0, -1));
    return path !== undefined && statSync(path).isDirectory() ? path : undefined;
  }

  /** Returns why a name or its real file is private, or undefined if it is public. The file need not exist. */
  whyHeld(name: string, realPath?: string): string | undefined {
    const { layout, config } = this.setup;
    if (realPath && config && belongsToDatabase(realPath, config.current().databases))
      return CONFIGURED_DATABASE;
    if (!name.startsWith(WEB_ROOT) || !holdsBackPrivateFiles(layout)) return undefined;
    const path = name.slice(WEB_ROOT.length);
    // A file that the user chose to serve by itself is meant to be public.
    if (path === layout.onlyDocument) return undefined;
    const closed = holdsBack(layout) ? this.whyClosedByServer(path, realPath) : undefined;
    if (closed !== undefined || realPath === undefined) return closed;
    const kind = classifyFile(realPath, posix.basename(path));
    return kind && `it looks like ${kind}`;
  }

  private whyClosedByServer(path: string, realPath?: string): string | undefined {
    const why = (segments: string[]): string | undefined =>
      this.loadFolderRules(segments.slice(0, -1)).whyHeld(segments.at(-1) || undefined);
    const real = realPath === undefined ? undefined : segmentsWithin(this.layout.catalogs, realPath);
    return why(path.split('/')) ?? (real && real.join('/') !== path ? why(real) : undefined);
  }

  /** Returns the redirect and the headers that a plain folder's .htaccess files give a path from the web root. */
  readDirectives(path: string): Directives {
    const { isPlain, onlyDocument, allFiles } = this.layout;
    if (!isPlain || onlyDocument) return {};
    const segments = path.split('/');
    const name = segments.pop() ?? '';
    if (segments.some((folder) => NOT_A_SUBFOLDER.test(folder))) return {};
    const rules = this.loadFolderRules(segments);
    const isPublished = allFiles && this.locate(WEB_ROOT + path) !== undefined;
    return {
      redirect: isPublished ? undefined : rules.findRedirect(name),
      headers: rules.collectHeaders(name),
    };
  }

  /** Whether the folder that a name is in may have its files listed. */
  isListed(name: string): boolean {
    const { layout } = this;
    if (!holdsBack(layout) || layout.onlyDocument) return true;
    return this.loadFolderRules(name.split('/').slice(1, -1)).hasIndexes;
  }

  read(name: string): FileContent | undefined {
    for (const spelling of this.listSpellings(name)) {
      const content = this.readExactly(spelling);
      if (content) return content;
    }
    return undefined;
  }

  /** `folder` ends in "/". */
  list(folder: string, { isDeep, isWanted }: FileSelection): string[] | undefined {
    const real = this.locateFolder(folder);
    if (real === undefined) return undefined;
    return this.dependencies.noteListing(() => {
      const names = isDeep
        ? listServedNames(this, folder.slice(0, -1), isWanted)
        : readdirSync(real).map((entry) => folder + entry);
      return names.filter((name) => isWanted(name) && this.locateReadable(name) !== undefined);
    });
  }

  /** The first bytes of a local file of any size. */
  readStart(name: string, length: number): Buffer | undefined {
    const path = this.locate(name);
    if (path === undefined) return undefined;
    const file = runRead(name, () => openSync(path, 'r'));
    try {
      // Callers ask for megabytes. Allocating that for each of many small files keeps the garbage collector busy.
      const bytes = Buffer.allocUnsafe(Math.min(length, fstatSync(file).size));
      return bytes.subarray(0, readSync(file, bytes));
    } finally {
      closeSync(file);
    }
  }

  /** A worker does not know which databases are configured, so no document may read the bytes of any. */
  private locateReadable(name: string): string | undefined {
    const path = this.locate(name);
    return path && !this.layout.isPlain && !this.setup.loose && isSqliteFile(path) ? undefined : path;
  }

  protected readExactly(name: string): FileContent | undefined {
    const path = this.locateReadable(name);
    if (path === undefined) return undefined;
    const { size } = statSync(path);
    if (size > this.limits.maxDocumentMb * MEGABYTE) throw tooLarge(name, this.limits);
    spendOnFile(size);
    // A file that is rewritten during the read could give the start of one version and the end of the next.
    for (let tries = 0; tries < MAX_READ_ATTEMPTS; tries += 1) {
      const before = readStamp(path);
      const bytes = runRead(name, () => readFileSync(path));
      if (readStamp(path) === before) return { bytes };
    }
    throw beingRewritten(name);
  }

  /** The names to try: a URL may include the site's base path, or "/site" from a virtual URL after an extra "..". */
  private listSpellings(name: string): string[] {
    if (!name.startsWith(WEB_ROOT)) return [name];
    const path = name.slice(WEB_ROOT.length - 1);
    const paths = [...this.listPrefixes(), ...(this.mount.upstream ? [] : ['/site'])].map((prefix) =>
      stripPathPrefix(prefix, path),
    );
    return [...new Set(paths)].flatMap((found) => (found === undefined ? [] : [WEB_ROOT + found.slice(1)]));
  }

  /** The base paths that may precede the web root in a URL. */
  private listPrefixes(): string[] {
    const { upstream, basePath, siteUrl } = this.mount;
    return [
      ...new Set([upstream?.basePath ?? '', '', basePath, percentDecode(siteUrl?.basePath ?? '') ?? '']),
    ];
  }

  /** Returns the real path of a file or folder if it is inside the site. Unlike `locate`, it may be private. */
  resolveRealPath(name: string): string | undefined {
    const [area = '', ...segments] = name.split('/');
    const root = this.findAreaRoot(area);
    // RFC 8615 puts public files in this one hidden folder.
    const ordinary = (all: string[]): string[] =>
      area === 'catalogs' && all[0] === '.well-known' ? all.slice(1) : all;
    if (root === undefined || ordinary(segments).some((segment) => /^$|^\.|[\\\0]/.test(segment)))
      return undefined;
    const path = join(root, ...segments);
    this.dependencies.note(path);
    const real = tryRealPath(path);
    const inside = segmentsWithin(root, real);
    // Kubernetes mounts each file as a link into a folder whose name starts with two dots.
    if (!inside || ordinary(inside).some((segment) => /^\.(?!\.)/.test(segment))) return undefined;
    const { configFile, isPlain, excluded } = this.layout;
    const closed = [isPlain ? undefined : dirname(configFile), excluded];
    return closed.some((folder) => folder && segmentsWithin(folder, real)) ? undefined : real;
  }

  private loadFolderRules(folders: string[]): FolderRules {
    // No .htaccess is looked for outside the web root.
    const end = folders.findIndex((folder) => NOT_A_SUBFOLDER.test(folder));
    const { layout, dependencies } = this;
    const root = { path: layout.catalogs, prefixes: this.listPrefixes(), dependencies };
    return FolderRules.of(root, end < 0 ? folders : folders.slice(0, end));
  }

  private findAreaRoot(area: string): string | undefined {
    if (area === 'catalogs' || area === 'stylesheets') return this.layout[area];
    if (area === 'data' && this.setup.opensData && !this.layout.isPlain) return join(this.layout.root, area);
    return area === 'built-in' ? ASSETS : undefined;
  }
}

export function beingRewritten(file: string): TrifoldError {
  return publicError('busy', 'A file is being rewritten. Try again shortly.', { file });
}

export function tooLarge(file: string, { maxDocumentMb }: AllLimits): TrifoldError {
  const cause = `A file is over the size limit of ${maxDocumentMb} MB (max-document-mb).`;
  return publicError('limit-exceeded', cause, { file });
}

function runRead<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new TrifoldError({ code: 'internal-error', file, cause: messageOf(error) });
  }
}

export function tryRealPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

function segmentsWithin(folder: string, realPath: string | undefined): string[] | undefined {
  // No part of a real path is a link, so a folder that it starts with is a real path too.
  if (realPath?.startsWith(folder + sep)) return realPath.slice(folder.length + 1).split(sep);
  const realFolder = realPath && tryRealPath(folder);
  if (!realFolder) return undefined;
  const path = relative(realFolder, realPath);
  const segments = path.split(sep);
  return isAbsolute(path) || segments[0] === '..' ? undefined : segments;
}
