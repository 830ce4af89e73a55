import {
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import { basename, dirname, join, posix, relative, resolve, sep } from 'node:path';
import type { SiteLayout } from '../../sources/files/layout.js';
import { BUILD_MARKER } from '../../sources/files/listing.js';
import { replaceFile } from '../../sources/files/replace.js';
import { Manifest } from './manifest.js';

/** A build's output folder. It never writes outside itself or over a source, and deletes only files that a build wrote. */
export class OutputFolder {
  readonly path: string;
  /** Whether the output folder is inside one of the site's folders, and so must be excluded from the site. */
  readonly isInSite: boolean;
  /** How many files of earlier builds have been deleted. */
  deleted = 0;
  readonly manifest: Manifest;
  private readonly sources: string[];
  private readonly checked = new Set<string>();

  /** Throws if the folder contains the site's source files. */
  constructor(folder: string, { catalogs, stylesheets, configFile, isPlain, onlyDocument }: SiteLayout) {
    this.path = resolveRealPath(resolve(folder));
    const all = [catalogs, stylesheets ?? [], isPlain ? [] : dirname(configFile)].flat().map(resolveRealPath);
    const enclosing = all.find((source) => isWithin(source, this.path));
    const isFree =
      !existsSync(this.path) || !readdirSync(this.path).length || existsSync(join(this.path, BUILD_MARKER));
    if (enclosing === this.path || (enclosing && !isFree))
      throw new Error(
        `${folder} holds sources of ${onlyDocument ?? 'the site'}; give --out an empty folder, or one outside the site`,
      );
    this.sources = all.filter((source) => source !== enclosing);
    this.isInSite = enclosing !== undefined;
    mkdirSync(this.path, { recursive: true });
    if (enclosing) replaceFile(join(this.path, BUILD_MARKER), Buffer.alloc(0));
    this.manifest = new Manifest(this.path);
  }

  /** Reads a file that is already in the output folder. Returns undefined if there is none. */
  read(name: string): string | undefined {
    const file = join(this.path, name);
    return existsSync(file) ? readFileSync(file, 'latin1') : undefined;
  }

  /** Whether an output file has the same bytes as `source`. For a folder, whether any file under it does. */
  hasCopyOf(name: string, source: string): boolean {
    const place = join(this.path, name);
    if (!existsSync(place) || this.sources.some((one) => isWithin(one, place))) return false;
    const copy = lstatSync(place, { throwIfNoEntry: false });
    const original = statSync(source, { throwIfNoEntry: false });
    if (!copy || !original) return false;
    if (copy.isDirectory() && original.isDirectory())
      return listFolder(place).some((child) => this.hasCopyOf(join(name, child), join(source, child)));
    if (!copy.isFile() || !original.isFile()) return false;
    return copy.size > 0 && copy.size === original.size && readFileSync(place).equals(readFileSync(source));
  }

  /** Deletes the left-over files of earlier builds at or under a path, and any folders that this leaves empty. */
  deleteLeftOvers(name: string): void {
    const place = join(this.path, name);
    if (!existsSync(place) || realpathSync.native(place) !== resolve(place)) return;
    if (this.deleteUnder(name.replace(/\/$/, ''))) this.deleteIfEmpty(dirname(place));
  }

  /** Deletes all left-over files. Call it only after a build that wrote the whole site without a failure. */
  finish(): void {
    if (this.manifest.hasEarlierNames()) this.deleteUnder('');
    this.manifest.forgetEarlier();
  }

  write(name: string, bytes: Uint8Array): void {
    replaceFile(this.prepareDestination(name), bytes);
    this.manifest.add(name, bytes);
  }

  copy(name: string, source: string): void {
    replaceFile(this.prepareDestination(name), (draft) => {
      copyFileSync(source, draft, constants.COPYFILE_EXCL);
    });
    this.manifest.add(name);
  }

  /** Deletes left-over files without following symbolic links. Returns whether it deleted any. */
  private deleteUnder(name: string): boolean {
    const [place, before] = [join(this.path, name), this.deleted];
    if (this.sources.some((source) => isWithin(source, place))) return false;
    if (lstatSync(place, { throwIfNoEntry: false })?.isDirectory()) {
      for (const child of listFolder(place)) this.deleteUnder(posix.join(name, child));
      if (this.deleted > before && name && !readdirSync(place).length) this.deleteFolder(place);
    } else if (this.manifest.isLeftOver(name)) {
      unlinkSync(place);
      this.deleted += 1;
    }
    return this.deleted > before;
  }

  private deleteIfEmpty(folder: string): void {
    if (folder === this.path || readdirSync(folder).length) return;
    this.deleteFolder(folder);
    this.deleteIfEmpty(dirname(folder));
  }

  private deleteFolder(folder: string): void {
    rmdirSync(folder);
    this.checked.delete(folder);
  }

  private prepareDestination(name: string): string {
    const file = join(this.path, name);
    if (!isWithin(this.path, file)) throw new Error(`${name} would be outside ${this.path}`);
    if (this.sources.some((source) => isWithin(source, file)))
      throw new Error(`${file} is among the site's sources, and would be overwritten; choose another --out`);
    this.makeFolder(dirname(file));
    // An earlier build may have had a folder where this one has a file, or the other way round.
    if (lstatSync(file, { throwIfNoEntry: false })?.isDirectory()) this.deleteUnder(name);
    return file;
  }

  private makeFolder(folder: string): void {
    if (folder === this.path || this.checked.has(folder)) return;
    this.makeFolder(dirname(folder));
    if (lstatSync(folder, { throwIfNoEntry: false })?.isFile())
      this.deleteUnder(relative(this.path, folder).replaceAll(sep, '/'));
    const found = lstatSync(folder, { throwIfNoEntry: false });
    if (!found) mkdirSync(folder);
    else if (!found.isDirectory())
      throw new Error(
        `${folder} is a link or a file, where a folder is needed; remove it, or choose another --out`,
      );
    this.checked.add(folder);
  }
}

/** Treats an unreadable folder, such as lost+found, as empty: it holds nothing that a build wrote. */
function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Resolves the symbolic links in a path that may not exist yet. */
function resolveRealPath(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : join(resolveRealPath(dirname(path)), basename(path));
}

function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
