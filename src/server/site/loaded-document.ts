import type { PrivateContent } from '../../catalog/privacy/private-content.js';
import type { Slip } from '../../catalog/slips.js';
import type { ParsedDocument, Prolog } from '../../engine/xml/document.js';
import { withBallast } from '../../engine/xml/shared-memory.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { makeGroupKey } from './cache.js';

/** `version` is unique to one tree. Cache keys include it, so an index is never used with another tree. */
export type LoadedDocument = ParsedDocument & {
  name: string;
  version: number;
  /** True if the tree differs from the file, for example because it was joined, filtered or transformed. */
  isComposed?: boolean;
  /** Set on a copy with nodes removed: the complete tree, and the nodes that each step removed. */
  cutFrom?: { whole: TreeData; dropped: Uint32Array[] };
  /** Set on the copy without private content: what was removed, and why. */
  leftOut?: PrivateContent['leftOut'];
  /** True if the tree has only the records that a route's query selects. */
  isRestricted?: boolean;
  /** Set on the last good version of a file that has become malformed. `until` is a `Date.now()` time. */
  stale?: { error: unknown; until: number };
  /** Set if the document was repaired: its syntax errors. */
  slips?: Slip[];
};

/** One counter for all sites, because they may share a thread and therefore the engine's node table. */
let versions = 0;

/** Copies a catalog with another tree and a new version number. */
export function deriveDocument(
  catalog: Omit<LoadedDocument, 'tree' | 'version'>,
  tree: TreeData,
): LoadedDocument {
  withBallast(tree.rows);
  withBallast(tree.text);
  return { ...catalog, tree, cutFrom: undefined, isComposed: true, version: (versions += 1) };
}

/** Wraps a generated tree, which has no file, as a catalog. */
export function toGeneratedDocument(name: string, prolog: Prolog, tree: TreeData): LoadedDocument {
  return deriveDocument({ name, prolog, doctypeLine: 1, missing: [], warnings: [] }, tree);
}

/** Makes the cache key for a value that is computed from one version of a catalog. */
export function makeDocumentKey({ name, version }: LoadedDocument, ...parts: unknown[]): string {
  return makeGroupKey(name, JSON.stringify([version, ...parts]));
}
