import type { Settings } from '../../engine/xslt/declarations.js';
import type { MissingExtensions } from './missing-extensions.js';

/** What a worker must know about a compiled stylesheet to run it. */
export interface Traits extends Settings {
  /** The names of the stylesheet's modules, the principal one first. */
  names: string[];
  missingExtensions: MissingExtensions;
  readsText: boolean;
  readsClock: boolean;
  scriptUrls: boolean;
  /** The stylesheet uses something that SaxonJS does only while it serializes, so its result cannot be had as a tree. */
  needsSerializer: boolean;
}

export interface SaxonStylesheet {
  /** The name of the principal module. */
  name: string;
  /** A hash of all that decides what the stylesheet does. */
  hash: string;
  /** What its engine made of its modules. */
  packed: Uint8Array;
  /** What SaxonJS's compiler made of them. */
  compiled?: Uint8Array;
  /** The names of those that it declares. */
  parameters: string[];
  callsScripts: boolean;
}
