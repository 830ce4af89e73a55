import type { Fault } from '../errors.js';
import type { SiteFiles } from '../source/site-files.js';
import { parseDocument, type ParsedDocument } from '../xml/document.js';
import { indexItems, type ItemIndex, type ItemRule } from '../xml/item-index.js';
import { validityErrors } from '../xml/parse.js';
import type { TreeData } from '../xml/tree.js';
import { bundleStylesheet, type Bundle, type StylesheetSource } from '../xslt/bundle.js';
import { inputOf, type DocumentSource } from './inputs.js';
import { pipe, render } from './render.js';

/** The work that must stay off the main thread. Each takes plain data and returns plain data. */
export const TASKS = {
  /** Shows that a worker can start. */
  greet({ name }: { name: string }): string {
    return name;
  },

  parse(source: DocumentSource, files: SiteFiles): ParsedDocument {
    return parseDocument(inputOf(source, files), { isShared: true });
  },

  validate(source: DocumentSource, files: SiteFiles): Fault[] {
    return validityErrors(inputOf(source, files));
  },

  index({ tree, rule }: { name: string; tree: TreeData; rule: ItemRule }): ItemIndex {
    return indexItems(tree, rule);
  },

  bundle(source: StylesheetSource, files: SiteFiles): Promise<Bundle> {
    return bundleStylesheet(source, files);
  },

  pipe,
  render,
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
