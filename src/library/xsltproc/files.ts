import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { FileContent, Files } from '../../engine/xml/input.js';
import { splitPaths, type Arguments } from './arguments.js';
import { Catalogs } from './catalogs.js';

const HAS_SCHEME = /^[a-z][\w+.-]+:/i;

/** Finds local files as xsltproc does: by path, by XML catalog or in --path. A name is a path, or an unresolved URL. */
export class LocalFiles implements Files {
  readonly limits = { maxDepth: Infinity, maxDocumentMb: 2047 };
  private readonly catalogs: Catalogs;

  constructor(private readonly given: Arguments) {
    const sgml = given.switches.has('catalogs') ? splitPaths(process.env.SGML_CATALOG_FILES ?? '') : [];
    const listed = (process.env.XML_CATALOG_FILES ?? '/etc/xml/catalog').match(/\S+/g) ?? [];
    this.catalogs = new Catalogs(
      [...sgml, ...listed].map((name) => this.urlOf(name)),
      (url) => this.read(toPath(url)),
    );
  }

  /** Resolves a command-line argument. The name of an existing file stays as it was typed. */
  resolveArgument(argument: string): string {
    return argument === '-' || (!HAS_SCHEME.test(argument) && existsSync(argument))
      ? argument
      : this.nameOf(this.urlOf(argument));
  }

  read(name: string): FileContent | undefined {
    if (name === '-') return { bytes: (this.given.standardInput ??= readFileSync(0)) };
    try {
      return { bytes: readFileSync(name) };
    } catch {
      return undefined;
    }
  }

  urlOf(name: string): string {
    return HAS_SCHEME.test(name) ? name : pathToFileURL(name).href;
  }

  nameOf(reference: string): string {
    const url = reference.replace(/#.*/s, '');
    const path = toPath(url);
    if (existsSync(path)) return path;
    const cataloged = this.catalogs.urlFor(url);
    if (cataloged !== undefined) return toPath(cataloged);
    return this.given.paths.map((folder) => resolve(join(folder, basename(path)))).find(existsSync) ?? path;
  }

  nameOfPublic(publicId: string): string | undefined {
    const url = this.catalogs.urlForPublic(publicId);
    return url && toPath(url);
  }
}

/** Returns any URL other than a file: URL unchanged. */
export function toPath(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    return url;
  }
}
