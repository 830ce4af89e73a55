import { guessCatalog, type Guess } from '../catalog/guess/catalog.js';
import { imagesNamedIn } from '../catalog/images.js';
import { indexItems, type ItemIndex, type ItemRule } from '../catalog/item-index.js';
import { sortItems, type SortedItems } from '../catalog/sorting.js';
import { RESERVED_PARAMETERS } from '../config/model.js';
import type { Fault } from '../errors.js';
import { isRemote } from '../files/mount.js';
import type { SiteFiles } from '../files/site-files.js';
import { parseDocument, type ParsedDocument } from '../xml/document.js';
import { resolveName } from '../xml/input.js';
import type { TreeData } from '../xml/tree.js';
import { bundleStylesheet, type Bundle, type StylesheetRequest } from './bundle.js';
import { inputOf, type NamedDocument } from './inputs.js';
import { pipe, render } from './render.js';

/** The work that must stay off the main thread. Each takes plain data and returns plain data. */
export const TASKS = {
  /** Shows that a worker can start. */
  ping({ name }: { name: string }): string {
    return name;
  },

  parse(source: NamedDocument, files: SiteFiles): ParsedDocument {
    return parseDocument(inputOf(source, files), { isShared: true });
  },

  async validate(source: NamedDocument, files: SiteFiles): Promise<Fault[]> {
    const { validityErrors } = await import('../validation.js');
    return validityErrors(inputOf(source, files));
  },

  index({
    tree,
    rule,
    isGuessed,
  }: {
    name: string;
    tree: TreeData;
    rule: ItemRule;
    isGuessed: boolean;
  }): ItemIndex {
    return indexItems(tree, rule, isGuessed);
  },

  guess({ name, tree, rule }: { name: string; tree: TreeData; rule: ItemRule }, files: SiteFiles): Guess {
    const isReachable = (address: string): boolean =>
      isRemote(address) ||
      files.mount.upstream !== undefined ||
      files.locate(resolveName(files, address, files.urlOf(name)) ?? '') !== undefined;
    return guessCatalog(tree, rule, { reserved: RESERVED_PARAMETERS, isReachable });
  },

  sort({
    tree,
    items,
    field,
  }: {
    name: string;
    tree: TreeData;
    items: Uint32Array;
    field: string;
  }): SortedItems {
    return sortItems(tree, items, field);
  },

  images({ tree }: { name: string; tree: TreeData }): string[] {
    return imagesNamedIn(tree);
  },

  bundle(source: StylesheetRequest, files: SiteFiles): Promise<Bundle> {
    return bundleStylesheet(source, files);
  },

  pipe,
  render,
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
