import type { ErrorCode } from '../errors.js';

export interface FileContent {
  bytes: Uint8Array;
  /** From the Content-Type that the bytes came with. */
  charset?: string;
  /** The name that redirects led to. */
  movedTo?: string;
}

/** Given if a file is wanted as a DTD or as text. Without it, the file is read as XML and all its elements are kept. */
export type FileUse = 'dtd' | 'text';

export interface FileSelection {
  /** Whether the files of subfolders count too. */
  isDeep: boolean;
  isWanted: (name: string) => boolean;
}

/** The core's one way to read a URL. A name is for people and logs; XML sees its URL. */
export interface Files {
  readonly limits: { maxDepth: number; maxDocumentMb: number };
  /** Nothing, if the file is missing or out of bounds. */
  read(name: string, use?: FileUse): FileContent | undefined;
  urlOf(name: string): string;
  /** Nothing, if the URL is out of bounds. */
  nameOf(url: string): string | undefined;
  /** For a host with folders: the names of a folder's readable files. Nothing, if it is missing or out of bounds. */
  list?(folder: string, selection: FileSelection): string[] | undefined;
  /** For a host with an XML catalog. It is asked if the system identifier leads to nothing. */
  nameOfPublic?(publicId: string): string | undefined;
}

export interface XmlInput extends FileContent {
  name: string;
  /** Where its DTD and entities come from. */
  files: Files;
  /** What to call a fault in it. */
  code: ErrorCode;
  /** The DTD's default attributes are not added, except for namespace declarations. */
  skipsDefaults?: boolean;
}

export const XML_LIMITS: Files['limits'] = { maxDepth: 256, maxDocumentMb: 64 };

/** For XML that may read no DTD or entity. */
export const NO_FILES: Files = {
  limits: XML_LIMITS,
  read: () => undefined,
  urlOf: (name) => name,
  nameOf: () => undefined,
};

/** The name that a reference means, seen from a base URL. */
export function resolveName(files: Files, reference: string, base: string): string | undefined {
  return URL.canParse(reference, base) ? files.nameOf(new URL(reference, base).href) : undefined;
}

/** A base URL after an xml:base attribute, if there is one. */
export function withBase(outer: string, attribute?: string): string {
  return attribute && URL.canParse(attribute, outer) ? new URL(attribute, outer).href : outer;
}

/** The same files, but one that `allows` refuses is missing. */
export function restricted(files: Files, allows: (name: string, use?: FileUse) => boolean): Files {
  return {
    limits: files.limits,
    read: (name, use) => (allows(name, use) ? files.read(name, use) : undefined),
    list: (folder, selection) => files.list?.(folder, selection)?.filter((name) => allows(name)),
    urlOf: (name) => files.urlOf(name),
    nameOf: (url) => files.nameOf(url),
  };
}
