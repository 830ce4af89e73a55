import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { publicError, TrifoldError, messageOf } from '../errors.js';
import { MEGABYTE, type Limits } from '../limits.js';
import { ASSETS } from '../package.js';
import type { SiteLayout } from './layout.js';
import type { Sources } from './sources.js';

export function isDocument(name: string): boolean {
  return /\.xml$/i.test(name);
}

/**
 * The only door to a site's files, by names such as "catalogs/dvdlist.xml". It opens nothing
 * outside the named folder, no dotfile and nothing in config/, and notes each file in `sources`.
 */
export class SiteFiles {
  constructor(
    private readonly layout: SiteLayout,
    readonly limits: Limits,
    private readonly sources: Sources,
  ) {}

  /** The real path of a regular file, or nothing if it is missing or out of bounds. */
  locate(name: string): string | undefined {
    const path = this.resolve(name);
    return path !== undefined && statSync(path).isFile() ? path : undefined;
  }

  read(name: string): Buffer | undefined {
    const path = this.locate(name);
    if (path === undefined) return undefined;
    const { maxDocumentMb } = this.limits;
    if (statSync(path).size > maxDocumentMb * MEGABYTE) {
      throw publicError(
        'limit-exceeded',
        `A file is over the size limit of ${maxDocumentMb} MB (max-document-mb).`,
        {
          file: name,
        },
      );
    }
    try {
      return readFileSync(path);
    } catch (error) {
      throw new TrifoldError({ code: 'internal-error', file: name, cause: messageOf(error) });
    }
  }

  /** The names of all XML documents under a folder. Links to folders are left out: they can form loops. */
  documents(folder: string): string[] {
    const path = this.resolve(folder);
    if (path === undefined) return [];
    return readdirSync(path, { withFileTypes: true }).flatMap((entry) => {
      const name = `${folder}/${entry.name}`;
      if (entry.isDirectory()) return this.documents(name);
      return isDocument(name) && this.locate(name) ? [name] : [];
    });
  }

  private resolve(name: string): string | undefined {
    const [area = '', ...segments] = name.split('/');
    const root = this.rootOf(area);
    if (root === undefined || segments.some((segment) => /^$|^\.|[\\\0]/.test(segment))) return undefined;
    const path = join(root, ...segments);
    this.sources.note(path);
    const real = realPathOf(path);
    const inside = segmentsWithin(root, real);
    // Kubernetes mounts each file as a link into a folder whose name starts with two dots.
    if (!inside || inside.some((segment) => /^\.(?!\.)/.test(segment))) return undefined;
    return segmentsWithin(dirname(this.layout.configFile), real) ? undefined : real;
  }

  private rootOf(area: string): string | undefined {
    if (area === 'catalogs' || area === 'stylesheets') return this.layout[area];
    return area === 'built-in' ? ASSETS : undefined;
  }
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

function segmentsWithin(folder: string, realPath: string | undefined): string[] | undefined {
  const realFolder = realPath && realPathOf(folder);
  if (!realFolder) return undefined;
  const path = relative(realFolder, realPath);
  const segments = path.split(sep);
  return isAbsolute(path) || segments[0] === '..' ? undefined : segments;
}
