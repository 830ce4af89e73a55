import {
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { SiteLayout } from '../../site/files/layout.js';
import { BUILD_MARKER } from '../../site/files/listing.js';
import { replaceFile } from '../../site/files/replace.js';

/** Where a build goes. It writes nothing outside, and nothing over a source. */
export class OutputFolder {
  readonly path: string;
  /** The output folder is in one of the site's folders, and must be left out of the site. */
  readonly isInSite: boolean;
  private readonly sources: string[];
  private readonly checked = new Set<string>();

  /** Throws if the folder holds sources. */
  constructor(folder: string, { catalogs, stylesheets, configFile, isPlain, onlyDocument }: SiteLayout) {
    this.path = realPlace(resolve(folder));
    const all = [catalogs, stylesheets ?? [], isPlain ? [] : dirname(configFile)].flat().map(realPlace);
    const around = all.find((source) => isWithin(source, this.path));
    const isFree =
      !existsSync(this.path) || !readdirSync(this.path).length || existsSync(join(this.path, BUILD_MARKER));
    if (around === this.path || (around && !isFree))
      throw new Error(
        `${folder} holds sources of ${onlyDocument ?? 'the site'}; give --out a new folder, or one outside`,
      );
    this.sources = all.filter((source) => source !== around);
    this.isInSite = around !== undefined;
    mkdirSync(this.path, { recursive: true });
    if (around) this.write(BUILD_MARKER, Buffer.alloc(0));
  }

  /** What is there already. */
  read(name: string): string | undefined {
    const file = join(this.path, name);
    return existsSync(file) ? readFileSync(file, 'latin1') : undefined;
  }

  write(name: string, bytes: Uint8Array): void {
    replaceFile(this.placeFor(name), bytes);
  }

  copy(name: string, source: string): void {
    replaceFile(this.placeFor(name), (draft) => {
      copyFileSync(source, draft, constants.COPYFILE_EXCL);
    });
  }

  private placeFor(name: string): string {
    const file = join(this.path, name);
    if (!isWithin(this.path, file)) throw new Error(`${name} would be outside ${this.path}`);
    if (this.sources.some((source) => isWithin(source, file)))
      throw new Error(`${file} is among the site's sources`);
    this.makeFolder(dirname(file));
    return file;
  }

  private makeFolder(folder: string): void {
    if (folder === this.path || this.checked.has(folder)) return;
    this.makeFolder(dirname(folder));
    const found = lstatSync(folder, { throwIfNoEntry: false });
    if (!found) mkdirSync(folder);
    else if (!found.isDirectory()) throw new Error(`${folder} is a link or a file, where a folder is needed`);
    this.checked.add(folder);
  }
}

/** The real path of something that need not exist yet. */
function realPlace(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : join(realPlace(dirname(path)), basename(path));
}

function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
