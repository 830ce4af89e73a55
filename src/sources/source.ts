// What an address leads to: the document or file that a response is made from.
import { hasSource, type RouteMatch } from '../config/route-match.js';
import type { Collection } from './collection.js';
import { hasFileType, withoutQuery } from './files/file-types.js';
import type { LanguageVariants } from './files/language-variants.js';
import { WEB_ROOT } from './files/site-url.js';
import type { Download } from './origin/copy.js';
import type { DocumentBytes } from './files/document-bytes.js';

/** A document for a worker to read: a file by its name, or the given bytes. */
export interface NamedDocument {
  name: string;
  download?: DocumentBytes;
  /** The document's language variants, if it has any. */
  variants?: LanguageVariants;
}

/**
 * A "catalog" is XML that may get the built-in view. A "document" is XML that becomes a page only if a rule names it
 * or it names a stylesheet. "html" is a page already, and a "static" file is only ever sent.
 */
export type SourceType = 'catalog' | 'document' | 'html' | 'static';

export type Source = {
  /** The URL path from the web root. For an origin's document it keeps its percent-escapes and its query. */
  path: string;
  /** The name in logs and errors, such as "catalogs/a.xml" or "data/a.xml". */
  name: string;
  type: SourceType;
  route?: RouteMatch;
  /** The document's language variants, if it has any. */
  variants?: LanguageVariants;
  /** The language that was chosen for the client, and the name of the file in that language. */
  language?: string;
  variantName?: string;
} & (
  | { kind: 'file' }
  /** The list of a folder's catalogs. */
  | { kind: 'folder' }
  /** From an origin, a remote source or an application. `isOneOff` marks bytes that are not worth caching. */
  | { kind: 'bytes'; download: Download; isOneOff?: boolean }
  /** The files that a pattern such as data/letters/*.xml matches. The pattern is its `name`. */
  | { kind: 'collection'; collection: Collection }
  | { kind: 'parts'; parts: { name: string; document: NamedDocument }[] }
);

export function fileSource(path: string, type: SourceType = 'catalog'): Source {
  return { kind: 'file', path, name: WEB_ROOT + path, type };
}

export function bytesSource(path: string, download: Download, isOneOff = false): Source {
  return { kind: 'bytes', path, name: WEB_ROOT + path, type: typeAtOrigin(path), download, isOneOff };
}

/** Any URL of an origin may return a catalog, unless its file extension is that of another kind of XML. */
export function typeAtOrigin(path: string): SourceType {
  return hasFileType(withoutQuery(path), 'feed', 'xhtml', 'otherXml', 'schema') ? 'document' : 'catalog';
}

/** Whether a route supplies the source, in which case `path` is the page's URL and names no file. */
export function isRouted({ route }: Source): boolean {
  return route !== undefined && hasSource(route.route);
}

export function isOneOff(source: Source): boolean {
  return source.kind === 'bytes' && source.isOneOff === true;
}

/** Returns the document to read for a source: the file in the chosen language, or the downloaded bytes. */
export function toDocument(source: Source): NamedDocument {
  if (source.kind === 'collection') return { name: source.name, download: source.collection.catalog };
  return {
    name: source.variantName ?? source.name,
    download: source.kind === 'bytes' ? source.download : undefined,
  };
}

/** Selects the source's best language variant. A wanted language that the site lacks is skipped. */
export function selectLanguage(source: Source, wanted: string[] = [], ofSite: string[]): Source {
  if (!ofSite.length || (source.type === 'static' && !source.variants)) return source;
  const choose = (variants?: LanguageVariants): string =>
    [...wanted, ...ofSite].find((tag) => !variants || Object.hasOwn(variants, tag)) ?? '';
  const language = choose(source.variants);
  if (source.kind !== 'parts') return { ...source, language, variantName: source.variants?.[language] };
  const parts = source.parts.map(({ name, document }) => ({
    name,
    document: { ...document, name: document.variants?.[choose(document.variants)] ?? document.name },
  }));
  return { ...source, language, parts };
}

/** A cache key for a source's bytes. It is empty for files, because the caches detect edits to those. */
export function hashSource(source: Source): string {
  if (source.kind === 'bytes') return source.download.hash;
  if (source.kind === 'collection') return source.collection.revision;
  if (source.kind !== 'parts') return '';
  return source.parts.map(({ document }) => `${document.name} ${document.download?.hash ?? ''}`).join();
}

/** Returns a one-off document's prolog, which saves a parse, unless its namespace has an entity reference. */
export function readKnownProlog(source: Source): Download['prolog'] {
  const prolog = source.kind === 'bytes' && source.isOneOff ? source.download.prolog : undefined;
  return prolog?.rootNamespace.includes('&') ? undefined : prolog;
}
