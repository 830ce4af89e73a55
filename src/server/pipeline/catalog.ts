import type { Slip } from '../../catalog/slips.js';
import type { ParsedDocument, Prolog } from '../../engine/xml/document.js';
import { withBallast } from '../../engine/xml/shared-memory.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { inGroup } from './cache.js';

/** `version` is unique to one parse, and so ties an index to the bytes that it points into. */
export type Catalog = ParsedDocument & {
  name: string;
  version: number;
  /** The tree is not that of one file as it stands. */
  isComposed?: boolean;
  hasHiddenFields?: boolean;
  /** Given if it had to be mended. */
  slips?: Slip[];
};

/** Counted for all sites together, since they may share a thread, and so the engine's table of nodes. */
let versions = 0;

/** A new version of a catalog, with this tree. */
export function derived(catalog: Omit<Catalog, 'tree' | 'version'>, tree: TreeData): Catalog {
  withBallast(tree.rows);
  withBallast(tree.text);
  return { ...catalog, tree, isComposed: true, version: (versions += 1) };
}

/** A catalog that no file holds. */
export function madeUp(name: string, prolog: Prolog, tree: TreeData): Catalog {
  return derived({ name, prolog, doctypeLine: 1, missing: [], warnings: [] }, tree);
}

/** For what is made from one version of a catalog. */
export function keyOf({ name, version }: Catalog, ...parts: unknown[]): string {
  return inGroup(name, JSON.stringify([version, ...parts]));
}
