import { readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { tryRealPath, SiteFiles } from './site-files.js';
import { restricted, type Files, type FileSelection } from '../../engine/xml/input.js';

/** For the command line, where users transform their own files: reads any local file by its absolute path. */
export class LooseFiles extends SiteFiles {
  override urlOf(name: string): string {
    return pathToFileURL(name).href;
  }

  override nameOf(url: string): string | undefined {
    try {
      return fileURLToPath(url);
    } catch {
      return undefined;
    }
  }

  /** A document passed to the library is untrusted, so its DTD and entities must be in or under its own folder. */
  override forDocument(document: string): Files {
    if (this.setup.loose === true) return this;
    const isBeside = (name: string): boolean =>
      isAbsolute(document) &&
      (tryRealPath(name) ?? '').startsWith(join(tryRealPath(dirname(document)) ?? document, sep));
    return restricted(this, isBeside);
  }

  override list(folder: string, { isDeep, isWanted }: FileSelection): string[] | undefined {
    if (this.setup.loose === 'no files' || !tryRealPath(folder) || !statSync(folder).isDirectory())
      return undefined;
    return readdirSync(folder, { recursive: isDeep, encoding: 'utf8' })
      .map((entry) => join(folder, entry))
      .filter((name) => isWanted(name) && this.locate(name) !== undefined);
  }

  override locate(name: string): string | undefined {
    if (this.setup.loose === 'no files') return undefined;
    if (!isAbsolute(name)) return super.locate(name);
    return statSync(name, { throwIfNoEntry: false })?.isFile() ? name : undefined;
  }
}
