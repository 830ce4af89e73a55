import type { Settings } from '../xslt/declarations.js';
import type { OwnFunctions } from './rewrite/functions.js';

/** What a worker must know about a compiled stylesheet to run it. */
export interface Traits extends Settings {
  /** Of its modules, the principal one first. */
  names: string[];
  functions: OwnFunctions;
  readsText: boolean;
  readsClock: boolean;
  scriptUrls: boolean;
  /** It uses something that SaxonJS does only while it serializes, so its result cannot be had as a tree. */
  needsSerializer: boolean;
}
