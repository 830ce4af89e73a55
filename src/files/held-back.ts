// What a plain folder's own web server kept private.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { roughTextOf } from '../xml/encoding.js';
import type { Dependencies } from './dependencies.js';
import { isOpen, readHtaccess, UNREADABLE, type Access, type Htaccess } from './htaccess.js';
import { configIn } from './layout.js';

/** With the endings that editors and people add to a backup. */
const SERVER_SOURCE =
  /\.(php[\ds]?|phtml?|phar|inc|as[ap]x?|as[chm]x|(cs|vb)html|jspx?|jspf|cf[cm]l?|f?cgi|wsgi|p[ly]|e?rb)([^a-z].*)?$|^(web\.config|htpasswd)\b/i;
/** As in a mirror's page.php.html, which is a page. */
const FOR_BROWSERS = /\.(x?html?|xml|xslt?|rss|atom|css|m?js|json|svg|png|jpe?g|gif|webp|pdf)$/i;
const SERVER_FOLDER = /^(cgi-bin|WEB-INF|App_(Data|Code))$/i;

/** By path and stamp. */
const known = new LRUCache<string, Htaccess>({ max: 1000 });

/** The rules that hold in one folder. */
export class FolderRules {
  private constructor(
    private readonly path: string,
    private readonly dependencies: Dependencies,
    private readonly htaccess: Htaccess,
    /** Why nothing in it or under it is public, whatever an .htaccess says. */
    private readonly sealed?: string,
  ) {}

  static of(root: string, folders: string[], dependencies: Dependencies): FolderRules {
    const top = new FolderRules(
      root,
      dependencies,
      htaccessIn(root, dependencies) ?? { access: {}, files: [] },
    );
    return folders.reduce((rules, name) => rules.inside(name), top);
  }

  get hasIndexes(): boolean {
    return this.htaccess.hasIndexes ?? true;
  }

  inside(name: string): FolderRules {
    const [path, outer] = [join(this.path, name), this.htaccess];
    const own = htaccessIn(path, this.dependencies);
    const merged = own && {
      access: { ...outer.access, ...own.access },
      files: [...outer.files, ...own.files],
      hasIndexes: own.hasIndexes ?? outer.hasIndexes,
    };
    const sealed = SERVER_FOLDER.test(name) ? "it is a server's own folder" : this.whyPrivate(name);
    return new FolderRules(path, this.dependencies, merged ?? outer, sealed);
  }

  /** Why a file in the folder is held back; with no name, why the folder as such is. Nothing, if it is public. */
  whyHeld(name?: string): string | undefined {
    const { access, files } = this.htaccess;
    const sections = name === undefined ? [] : files.filter(({ pattern }) => pattern.test(name));
    if (!isOpen(sections.reduce<Access>((all, section) => ({ ...all, ...section.access }), access)))
      return 'an .htaccess closes it';
    if (name === undefined) return this.sealed;
    return SERVER_SOURCE.test(name) && !FOR_BROWSERS.test(name)
      ? "it is a server's source file"
      : this.whyPrivate(name);
  }

  private whyPrivate(name: string): string | undefined {
    const isInSite =
      name !== 'catalogs' &&
      name !== 'stylesheets' &&
      this.dependencies.note(configIn(this.path)) !== undefined;
    return this.sealed ?? (isInSite ? 'it is private to the Trifold site that it is in' : undefined);
  }
}

function htaccessIn(folder: string, dependencies: Dependencies): Htaccess | undefined {
  const file = join(folder, '.htaccess');
  const stamp = dependencies.note(file);
  if (stamp === undefined) return undefined;
  try {
    const found = known.get(file + stamp) ?? readHtaccess(roughTextOf({ bytes: readFileSync(file) }) ?? '');
    known.set(file + stamp, found);
    return found;
  } catch {
    return UNREADABLE;
  }
}
