import { TrifoldError } from '../engine/errors.js';
import { MEGABYTE } from '../engine/units.js';
import type { FileContent, Files } from '../engine/xml/input.js';

/** The default size limit for each input. */
export const MAX_DOCUMENT_MB = 256;

/** An input that the caller passed directly, as opposed to one that is loaded by URL. */
export interface NamedInput extends FileContent {
  name: string;
  url: string;
}

export type Read = (url: string) => FileContent | undefined;

/** Files whose names are their URLs. The `given` inputs have separate names, since two may share a base URL. */
export function createUrlFiles(read: Read, given: NamedInput[], maxDocumentMb = MAX_DOCUMENT_MB): Files {
  const named = (name: string): NamedInput | undefined => given.find((input) => input.name === name);
  return {
    // There is no server to protect, so the nesting depth is limited only by the parser.
    limits: { maxDepth: Infinity, maxDocumentMb },
    read(name) {
      const content = named(name) ?? (URL.canParse(name) ? read(name) : undefined);
      checkSize(name, content?.bytes.length ?? 0, maxDocumentMb);
      return content;
    },
    urlOf: (name) => named(name)?.url ?? name,
    nameOf(reference) {
      const url = withoutFragment(reference);
      return given.find((input) => withoutFragment(input.url) === url)?.name ?? url;
    },
  };
}

export function checkSize(file: string, size: number, maxDocumentMb: number): void {
  if (size > maxDocumentMb * MEGABYTE)
    throw new TrifoldError({
      code: 'limit-exceeded',
      file,
      cause: `It is over the size limit of ${maxDocumentMb} MB (maxDocumentMb)`,
    });
}

function withoutFragment(url: string): string {
  return url.replace(/#.*/s, '');
}
