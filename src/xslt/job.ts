import type { DatabaseAccess } from '../database/access.js';
import type { Problem } from '../errors.js';
import type { FileContent } from '../files/files.js';
import type { SiteFiles } from '../files/site-files.js';
import type { Result } from '../output/result.js';
import type { Events } from '../xml/events.js';
import type { TreeData } from '../xml/tree.js';
import type { LoadedModules } from './library/scripts.js';
import type { Pipe, Secondary } from './library/secondary.js';

export const ENGINE_TITLES = { own: "Trifold's XSLT 1.0", saxon: 'SaxonJS' };
export type EngineName = keyof typeof ENGINE_TITLES;

/** A stylesheet that is ready to run, as plain data for any worker. */
export interface Stylesheet {
  engine: EngineName;
  /** Of its principal module. */
  name: string;
  /** Of all that decides what it does. */
  hash: string;
  /** What its engine made of its modules. */
  program: Uint8Array;
  /** For SaxonJS, what its compiler made of them. */
  compiled?: Uint8Array;
  /** The names of those that it declares. */
  parameters: string[];
  callsScripts: boolean;
  /** It asks where in its file a node is. */
  locatesNodes?: boolean;
}

/** It is given a page of items at a time. */
export function isPaged({ parameters }: Stylesheet): boolean {
  return parameters.includes('Start');
}

/** It is told where the items and their fields are, as the built-in view is. */
export function describesItems({ parameters }: Stylesheet): boolean {
  return parameters.includes('ItemPath') && parameters.includes('TitlePath');
}

/** A number reaches the stylesheet as an integer, and events as a set of their outermost elements. */
export type StylesheetParameters = Record<string, string | number | Events>;

export interface SourceTree {
  name: string;
  tree: TreeData;
  /** Unique to this tree, if an engine may be given it again. */
  version?: number;
  /** The tree is all of the file of that name, and no window or earlier result. */
  isFile?: boolean;
  /** It is a window of that file. */
  isPartOfFile?: boolean;
}

export interface Transformation {
  source: SourceTree;
  /** The source's file, if it came from an origin. */
  original?: FileContent;
  parameters: StylesheetParameters;
  files: SiteFiles;
  modules: LoadedModules;
  databases: DatabaseAccess;
  /** The caller will save secondary results. */
  writesFiles: boolean;
  onMessage: (text: string) => void;
}

export type Transformed = Result & { secondary: Secondary[]; pipes?: Pipe[]; warnings?: Problem[] };

export interface Engine {
  transform(stylesheet: Stylesheet, job: Transformation): Transformed;
}
