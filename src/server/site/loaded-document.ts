import type { Slip } from '../../catalog/slips.js';
import type { ParsedDocument, Prolog } from '../../engine/xml/document.js';
import { withBallast } from '../../engine/xml/shared-memory.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { inGroup } from './cache.js';

/** `version` is unique to one parse, and so ties an index to the bytes that it points into. */
export type LoadedDocument = ParsedDocument & {
  name: string;
  version: number;
  /** The tree is not that of one file as it stands. */
  isComposed?: boolean;
  /** Given for a copy that lacks some nodes: the tree that has them all, and what each cut took out. */
  cutFrom?: { whole: TreeData; dropped: Uint32Array[] };
  /** A route's query has taken some of its records out. */
  isRestricted?: boolean;
  /** Given for the last good version of a file that is now malformed. `until` is by Date.now. */
  stale?: { error: unknown; until: number };
  /** Given if it had to be mended. */
  slips?: Slip[];
};

/** Counted for all sites together, since they may share a thread, and so the engine's table of nodes. */
let versions = 0;

/** A new version of a catalog, with this tree. */
export function derived(catalog: Omit<LoadedDocument, 'tree' | 'version'>, tree: TreeData): LoadedDocument {
  withBallast(tree.rows);
  withBallast(tree.text);
  return { ...catalog, tree, cutFrom: undefined, isComposed: true, version: (versions += 1) };
}

/** A catalog that no file holds. */
export function madeUp(name: string, prolog: Prolog, tree: TreeData): LoadedDocument {
  return derived({ name, prolog, doctypeLine: 1, missing: [], warnings: [] }, tree);
}

/** For what is made from one version of a catalog. */
export function keyOf({ name, version }: LoadedDocument, ...parts: unknown[]): string {
  return inGroup(name, JSON.stringify([version, ...parts]));
}
