import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { realPathOf, SiteFiles, type SiteSetup } from './site-files.js';
import type { Files } from '../../engine/xml/input.js';
import type { Dependencies } from './dependencies.js';

/** For the command line, where a user transforms their own files: any local one, named by its absolute path. */
export class LooseFiles extends SiteFiles {
  private readonly reach: SiteSetup['loose'];

  constructor(setup: SiteSetup, dependencies: Dependencies) {
    super(setup, dependencies);
    this.reach = setup.loose;
  }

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

  /** A document that a program was sent is not to be trusted, and reads no more than its own folder. */
  forDocument(document: string): Files {
    if (this.reach === true) return this;
    const isBeside = (name: string): boolean =>
      isAbsolute(document) &&
      (realPathOf(name) ?? '').startsWith(join(realPathOf(dirname(document)) ?? document, sep));
    return {
      limits: this.limits,
      read: (name) => (isBeside(name) ? this.read(name) : undefined),
      urlOf: (name) => this.urlOf(name),
      nameOf: (url) => this.nameOf(url),
    };
  }

  override locate(name: string): string | undefined {
    if (this.reach === 'no files') return undefined;
    if (!isAbsolute(name)) return super.locate(name);
    return statSync(name, { throwIfNoEntry: false })?.isFile() ? name : undefined;
  }
}
