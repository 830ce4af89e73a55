import type { FileContent, Files } from '../xml/input.js';

/** With no server to protect, elements may nest as deep as the reader allows. */
const LIMITS: Files['limits'] = { maxDepth: Infinity, maxDocumentMb: 256 };

/** An input that the caller has handed over. */
export interface Given extends FileContent {
  name: string;
  url: string;
}

/** Files that are named by their URLs. The given ones have names of their own, since two may share a base. */
export function filesAt(read: (url: string) => FileContent | undefined, ...given: Given[]): Files {
  const named = (name: string): Given | undefined => given.find((input) => input.name === name);
  return {
    limits: LIMITS,
    read: (name) => named(name) ?? (URL.canParse(name) ? read(name) : undefined),
    urlOf: (name) => named(name)?.url ?? name,
    nameOf(reference) {
      const url = withoutFragment(reference);
      return given.find((input) => withoutFragment(input.url) === url)?.name ?? url;
    },
  };
}

function withoutFragment(url: string): string {
  return url.replace(/#.*/s, '');
}
