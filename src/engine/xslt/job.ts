import type { Problem } from '../errors.js';
import type { Result } from '../output/result.js';
import type { parseDocument } from '../xml/document.js';
import type { Events } from '../xml/events.js';
import type { FileContent, Files } from '../xml/input.js';
import type { TreeData } from '../xml/tree.js';
import type { MissingDocument } from './documents.js';
import type { ScriptHost } from './library/scripts.js';
import type { Pipe, Secondary } from './library/secondary.js';
import type { Databases } from './library/sql.js';
import type { DomNode } from '../xml/dom.js';
import type { ScriptValue } from './library/script-values.js';

/** Events reach the stylesheet as a set of their outermost elements. */
export type StylesheetParameters = Record<string, string | number | boolean | Events>;

export interface SourceTree {
  name: string;
  tree: TreeData;
  /** Unique to this tree, if an engine may be given it again. */
  version?: number;
  /** The tree is all of the file of that name, and no window or earlier result. */
  isFile?: boolean;
  /** The tree is a window of the file that is named. */
  isPartOfFile?: boolean;
}

/** A node of a tree that a caller holds. */
export interface TreeNode {
  tree: TreeData;
  url: string;
  node: number;
}

/** What a script gave. A number among its nodes is one that was in the table already. */
export type ScriptAnswer = { name: string; value: Exclude<ScriptValue, DomNode[]> | (DomNode | number)[] };

/** A named template to start with, instead of applying templates to the source's root. */
export interface InitialTemplate {
  /** The template's name, as Q{uri}local. */
  name: string;
  /** If false, the source is a placeholder, which the stylesheet must not see. */
  hasSource: boolean;
}

/** One transform, with all that it may reach outside its engine. What is left out, it cannot reach. */
export interface Transformation {
  source: SourceTree;
  /** The source's file, if `files` cannot give it. */
  original?: FileContent;
  initialTemplate?: InitialTemplate;
  parameters: StylesheetParameters;
  nodeParameters?: Record<string, TreeNode[]>;
  /** Given if the transform may be run again. Each call of a script is noted here, and a later run takes its answer from here. */
  answers?: ScriptAnswer[];
  files: Files;
  /** For a host that keeps what it has parsed lately. */
  parse?: typeof parseDocument;
  scripts: ScriptHost;
  /** Throws if the stylesheet may not use databases. */
  databases?: () => Databases;
  /** The heap that it must fit in. */
  heapMb: number;
  /** The caller will take secondary results. */
  writesFiles: boolean;
  onMessage: (text: string) => void;
  /** The result depends on the clock, on chance or on a script, so it must not be used again. */
  onSingleUse?: () => void;
}

export type Transformed = Result & {
  secondary: Secondary[];
  pipes?: Pipe[];
  warnings?: Problem[];
  missingDocuments?: MissingDocument[];
};
