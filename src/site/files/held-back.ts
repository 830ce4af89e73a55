// What a plain folder's own web server kept private.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Dependencies } from './dependencies.js';
import { optionIn, refusalOf, type Placed } from './htaccess/judge.js';
import { emptyHtaccess, readHtaccess, type Htaccess } from './htaccess/read.js';
import { configIn } from './layout.js';

/** With the endings that editors and people add to a backup. */
const SERVER_SOURCE =
  /\.(php[\ds]?|phtml?|phar|inc|as[ap]x?|as[chm]x|(cs|vb)html|jspx?|jspf|cf[cm]l?|f?cgi|wsgi|p[ly]|e?rb)([^a-z].*)?$|^(web\.config|htpasswd)\b/i;
/** Endings that make a file public after all, as in a mirror's page.php.html. */
const FOR_BROWSERS = /\.(x?html?|xml|xslt?|rss|atom|css|m?js|json|svg|png|jpe?g|gif|webp|pdf)$/i;
const SERVER_FOLDER = /^(cgi-bin|WEB-INF|App_(Data|Code))$/i;

/** By path and stamp. */
const known = new LRUCache<string, Htaccess>({ max: 1000 });

/** A web root on disk, and the prefixes that it may have had in its server's addresses. */
interface Root {
  path: string;
  prefixes: string[];
  dependencies: Dependencies;
}

/** The rules that hold in one folder. */
export class FolderRules {
  /** The .htaccess files in it and above it. */
  private readonly files: Placed[];

  private constructor(
    private readonly root: Root,
    /** From the web root, such as "" or "members/". */
    private readonly folder: string,
    outer: Placed[],
    /** Why nothing in it or under it is public, whatever an .htaccess says. */
    private readonly sealed?: string,
  ) {
    const htaccess = htaccessIn(join(root.path, folder), root.dependencies);
    this.files = htaccess ? [...outer, { folder, htaccess }] : outer;
  }

  static of(root: Root, folders: string[]): FolderRules {
    return folders.reduce((rules, name) => rules.inside(name), new FolderRules(root, '', []));
  }

  get hasIndexes(): boolean {
    return optionIn(this.files, 'indexes')?.isOn ?? true;
  }

  /** Why a file in the folder is held back; with no name, why the folder as such is. Nothing, if it is public. */
  whyHeld(name?: string): string | undefined {
    const { files, folder, root } = this;
    const refusal = files.length
      ? refusalOf(files, folder + (name ?? ''), root.path, root.prefixes)
      : undefined;
    if (refusal) return `${refusal.folder}.htaccess:${refusal.line} closes it, or might`;
    if (name === undefined) return this.sealed;
    return SERVER_SOURCE.test(name) && !FOR_BROWSERS.test(name)
      ? "it is a server's source file"
      : this.whyPrivate(name);
  }

  private inside(name: string): FolderRules {
    const sealed = SERVER_FOLDER.test(name) ? "it is a server's own folder" : this.whyPrivate(name);
    return new FolderRules(this.root, `${this.folder}${name}/`, this.files, sealed);
  }

  private whyPrivate(name: string): string | undefined {
    const isInSite =
      name !== 'catalogs' &&
      name !== 'stylesheets' &&
      this.root.dependencies.note(configIn(join(this.root.path, this.folder))) !== undefined;
    return this.sealed ?? (isInSite ? 'it is private to the Trifold site that it is in' : undefined);
  }
}

function htaccessIn(folder: string, dependencies: Dependencies): Htaccess | undefined {
  const file = join(folder, '.htaccess');
  const stamp = dependencies.note(file);
  if (stamp === undefined) return undefined;
  try {
    const found = known.get(file + stamp) ?? readHtaccess(readFileSync(file));
    known.set(file + stamp, found);
    return found;
  } catch {
    // Apache refuses every request under a file that it cannot open.
    return { ...emptyHtaccess(), unreadableLine: 1 };
  }
}
