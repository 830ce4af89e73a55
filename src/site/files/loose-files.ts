import { statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { SiteFiles } from './site-files.js';

/** For the command line, where a user transforms their own files: any local one, named by its absolute path. */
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

  override locate(name: string): string | undefined {
    if (!isAbsolute(name)) return super.locate(name);
    return statSync(name, { throwIfNoEntry: false })?.isFile() ? name : undefined;
  }
}
