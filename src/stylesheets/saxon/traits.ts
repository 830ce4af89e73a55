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
  /** The stylesheets that it has been seen to run with fn:transform, by the key of their `CalledStylesheet`. */
  called?: Record<string, SaxonStylesheet>;
  /** Why the others that it has asked for do not load, by the same keys. */
  unloadable?: Record<string, Fault>;
}

/** A stylesheet that fn:transform asks for. */
export interface CalledStylesheet {
  /** Identifies the other three. */
  key: string;
  /** Its file, or with `text` the file that its relative links start from. */
  name: string;
  text?: string;
  staticParameters: Record<string, string>;
}
