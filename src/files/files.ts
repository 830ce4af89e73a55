import { publicError, type TrifoldError } from '../errors.js';
import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import { nameOf, urlOf } from './site-url.js';

export interface FileContent {
  bytes: Buffer;
  /** From the Content-Type that the bytes came with. */
  charset?: string;
  /** The name that redirects led to. */
  movedTo?: string;
}

/** Where documents, DTDs and stylesheets come from. A name is for people and logs; XML sees its URL. */
export interface Files {
  readonly limits: Pick<Limits, 'maxDepth' | 'maxDocumentMb'>;
  /** Nothing, if the file is missing or out of bounds. */
  read(name: string): FileContent | undefined;
  urlOf(name: string): string;
  /** Nothing, if the URL is remote. */
  nameOf(url: string): string | undefined;
}

/** For XML that may read no DTD or entity from a file. */
export const NO_FILES: Files = { limits: DEFAULT_LIMITS, read: () => undefined, urlOf, nameOf };

/** The name that a reference means, seen from a base URL. */
export function resolveName(files: Files, reference: string, base: string): string | undefined {
  return URL.canParse(reference, base) ? files.nameOf(new URL(reference, base).href) : undefined;
}

export function tooLarge(file: string, { maxDocumentMb }: Limits): TrifoldError {
  const cause = `A file is over the size limit of ${maxDocumentMb} MB (max-document-mb).`;
  return publicError('limit-exceeded', cause, { file });
}
