import type { Fault } from '../../engine/errors.js';
import type { Settings } from '../../engine/xslt/declarations.js';
import type { MissingExtensions } from './missing-extensions.js';

/** What a worker must know about a compiled stylesheet to run it. */
export interface Traits extends Settings {
  /** The names of the stylesheet's modules, the principal one first. */
  names: string[];
  missingExtensions: MissingExtensions;
  readsClock: boolean;
  stripsSpace: boolean;
  scriptUrls: boolean;
  /** Set if the stylesheet uses a feature that SaxonJS applies only when serializing, so a DOM result would be wrong. */
  needsSerializer: boolean;
}

export interface SaxonStylesheet {
  /** The name of the principal module. */
  name: string;
  /** A hash of everything that affects the stylesheet's behaviour. */
  hash: string;
  /** Serialized data for the engine: the modules for our own, or the `Traits` for SaxonJS. */
  packed: Uint8Array;
  /** The output of SaxonJS's compiler. */
  compiled?: Uint8Array;
  /** The names of the parameters that the stylesheet declares. */
  parameters: string[];
  callsScripts: boolean;
  /** The stylesheets that this one is known to call with fn:transform, by `CalledStylesheet.key`. */
  called?: Record<string, SaxonStylesheet>;
  /** The error for each called stylesheet that failed to load, by the same keys. */
  unloadable?: Record<string, Fault>;
}

/** A stylesheet that fn:transform asks for. */
export interface CalledStylesheet {
  /** A hash of the other three fields. */
  key: string;
  /** The stylesheet's file. If `text` is set, the file that its relative URLs are resolved against. */
  name: string;
  text?: string;
  staticParameters: Record<string, string>;
}

/** The most stylesheets that one transform may call with fn:transform. */
export const MOST_CALLED = 32;
