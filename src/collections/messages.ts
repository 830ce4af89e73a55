// What the server and the process that indexes its collections say to each other.
import type { ItemRule } from '../catalog/index/item-index.js';
import type { Vocabulary } from '../catalog/vocabulary.js';
import type { Hiding, Route } from '../config/model.js';
import type { Fault } from '../engine/errors.js';
import type { Collection } from '../sources/collection.js';

/** All that decides what is read from a file. An index is built again if any of it changes. */
export interface ReadingSettings {
  /** The route's attributes, whose fields start at a file's root element. */
  rule: ItemRule;
  hidings: Hiding[];
  vocabularies: Vocabulary[];
  xinclude: boolean;
}

export interface CollectionSettings {
  pattern: string;
  reading: ReadingSettings;
  /** Set for a folder's home page. It lists what a visitor may find there, subfolders included. */
  isHome: boolean;
  languages: string[];
  /** The site's routes, without the function that a message cannot hold. */
  routes: Omit<Route, 'match'>[];
  databases: { file?: string }[];
}

/** `known` is the hash of the catalog and members that the server has, so that they need not be sent again. */
export type Request = { id: number; settings: CollectionSettings } & (
  | { kind: 'update'; known?: string }
  | { kind: 'search'; query: string }
  | { kind: 'excerpts'; query: string; ids: number[] }
);

export type Update = { hash: string; revision: string } & Partial<Pick<Collection, 'catalog' | 'members'>>;

export interface LogLine {
  level: 'info' | 'warn';
  fields: object;
  text: string;
}

export type Reply = { id: number; value: unknown } | { id: number; fault: Fault } | LogLine;
