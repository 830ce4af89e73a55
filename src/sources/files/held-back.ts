// When a plain folder is served, finds the files that its previous web server would have kept private.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Dependencies } from './dependencies.js';
import type { ResponseHeaders } from './htaccess/headers.js';
import { findClosingLine, findRefusal, findOption } from './htaccess/judge.js';
import { Htaccess, readHtaccess } from './htaccess/read.js';
import { collectHeaders, findRedirect, type Redirect } from './htaccess/responses.js';
import { describeVisit, type DocumentRoot, type Placed, type Refusal } from './htaccess/visits.js';
import { guessOriginals } from './language-variants.js';
import { configPath } from './layout.js';

/** Server-side source files, including backups of them such as page.php~ and page.php.bak. */
const SERVER_SOURCE =
  /\.(php[\ds]?|phtml?|phar|inc|as[ap]x?|as[chm]x|(cs|vb)html|jspx?|jspf|cf[cm]l?|f?cgi|wsgi|p[ly]|e?rb)([^a-z].*)?$|^(web\.config|htpasswd)\b/i;
/** Final extensions that make such a file public after all, as in a mirrored site's page.php.html. */
const FOR_BROWSERS = /\.(x?html?|xml|xslt?|rss|atom|css|m?js|json|svg|png|jpe?g|gif|webp|pdf)$/i;
const SERVER_FOLDER = /^(cgi-bin|WEB-INF|App_(Data|Code))$/i;

/** Parsed .htaccess files, by path and stamp. */
const known = new LRUCache<string, Htaccess>({ max: 1000 });

/** A web root on disk, and the URL prefixes under which it may have been served. */
interface Root {
  path: string;
  prefixes: string[];
  dependencies: Dependencies;
}

/** The access rules, redirects and headers that apply in one folder. */
export class FolderRules {
  /** The .htaccess files of this folder and its ancestors, outermost first. */
  private readonly files: Placed[];
  private readonly documentRoot: DocumentRoot;

  private constructor(
    private readonly root: Root,
    /** Relative to the web root, such as "" or "members/". */
    private readonly folder: string,
    outer: Placed[],
    /** The reason why the whole folder is private regardless of any .htaccess, if it is. */
    private readonly privateReason?: string,
  ) {
    const htaccess = loadHtaccess(join(root.path, folder), root.dependencies);
    this.files = htaccess ? [...outer, { folder, htaccess }] : outer;
    const lookUp: DocumentRoot['lookUp'] = (path) => {
      const file = join(root.path, path);
      return root.dependencies.note(file) === undefined
        ? undefined
        : statSync(file, { throwIfNoEntry: false });
    };
    this.documentRoot = { path: root.path, prefixes: root.prefixes, lookUp };
  }

  static of(root: Root, folders: string[]): FolderRules {
    return folders.reduce((rules, name) => rules.inside(name), new FolderRules(root, '', []));
  }

  get hasIndexes(): boolean {
    return findOption(this.files, 'indexes')?.isOn ?? true;
  }

  /** Returns why a file is private, or undefined if it is public. Without `name`, checks the folder itself. */
  whyHeld(name?: string): string | undefined {
    const refusal = this.findClosingLine(name ?? '') ?? this.findLineClosingOriginal(name ?? '');
    if (refusal) return `${refusal.folder}.htaccess:${refusal.line} closes it, or might`;
    if (name === undefined) return this.privateReason;
    return SERVER_SOURCE.test(name) && !FOR_BROWSERS.test(name)
      ? 'it is server-side source code'
      : this.whyPrivate(name);
  }

  /** Returns the response that a Redirect directive gives for a file, or for the folder if `name` is empty. */
  findRedirect(name: string): Redirect | undefined {
    const { files, documentRoot } = this;
    const path = this.folder + name;
    const redirect = findRedirect(files, describeVisit(files, 0, path, documentRoot))?.redirect;
    return redirect && !findRefusal(files, path, documentRoot) ? redirect : undefined;
  }

  collectHeaders(name: string): ResponseHeaders {
    return collectHeaders(this.files, describeVisit(this.files, 0, this.folder + name, this.documentRoot));
  }

  private findClosingLine(name: string): Refusal | undefined {
    return findClosingLine(this.files, this.folder + name, this.documentRoot);
  }

  /** A language variant is private if its original is, unless the original merely redirects to a variant. */
  private findLineClosingOriginal(name: string): Refusal | undefined {
    for (const original of guessOriginals(name)) {
      const refusal = this.findClosingLine(original);
      const target = refusal?.target?.split('/').at(-1) ?? '';
      if (refusal && !guessOriginals(target).includes(original)) return refusal;
    }
    return undefined;
  }

  private inside(name: string): FolderRules {
    const privateReason = SERVER_FOLDER.test(name)
      ? "it is a web server's private folder"
      : this.whyPrivate(name);
    return new FolderRules(this.root, `${this.folder}${name}/`, this.files, privateReason);
  }

  private whyPrivate(name: string): string | undefined {
    const isInSite =
      name !== 'catalogs' &&
      name !== 'stylesheets' &&
      this.root.dependencies.note(configPath(join(this.root.path, this.folder))) !== undefined;
    return this.privateReason ?? (isInSite ? 'it is private to the Trifold site that it is in' : undefined);
  }
}

function loadHtaccess(folder: string, dependencies: Dependencies): Htaccess | undefined {
  const file = join(folder, '.htaccess');
  const stamp = dependencies.note(file);
  if (stamp === undefined) return undefined;
  try {
    const found = known.get(file + stamp) ?? readHtaccess(readFileSync(file));
    known.set(file + stamp, found);
    return found;
  } catch {
    // Apache denies every request in a folder whose .htaccess it cannot open.
    return new Htaccess(1);
  }
}
