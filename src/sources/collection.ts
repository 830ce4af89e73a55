// A collection as a request sees it: the catalog of its files, and a search of their texts.
import type { Prolog } from '../engine/xml/document.js';
import type { Download } from './origin/copy.js';

export const COLLECTION_PROLOG: Prolog = { rootName: 'collection', rootNamespace: '', stylesheetLinks: [] };

/** One item of a collection. It has several files if the document has translations. */
export interface Member {
  key: string;
  /** The percent-encoded path of its own page, from the web root, if it has one. */
  href?: string;
  files: { id: number; name: string; language?: string }[];
}

/** A passage of a text. The parts at odd positions are the words that were searched for. */
export type Excerpt = string[];

export interface Collection {
  catalog: Download;
  /** In the catalog's order. */
  members: Member[];
  /** Changes with any file's text, even if the catalog stays the same. */
  revision: string;
  /** The ids of the files that match a visitor's query, the best first. */
  search(query: string): Promise<Uint32Array>;
  makeExcerpts(query: string, ids: number[]): Promise<Excerpt[]>;
}
