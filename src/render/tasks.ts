import { ERRORS, publicError, type Fault } from '../errors.js';
import type { SiteFiles } from '../source/site-files.js';
import { WEB_ROOT } from '../source/site-url.js';
import type { Download } from '../upstream/copy.js';
import { parseDocument, type ParsedDocument } from '../xml/document.js';
import { indexItems, type ItemIndex, type ItemRule } from '../xml/item-index.js';
import type { XmlInput } from '../xml/input.js';
import { validityErrors } from '../xml/parse.js';
import type { TreeData } from '../xml/tree.js';
import { bundleStylesheet, type Bundle, type StylesheetSource } from '../xslt/bundle.js';
import { indexDocument } from './catalog-list.js';
import { contentIn } from './origin-line.js';
import { pipe, render } from './render.js';

interface DocumentSource {
  name: string;
  download?: Download;
}

/** The work that must stay off the main thread. Each takes plain data and returns plain data. */
export const TASKS = {
  /** Shows that a worker can start. */
  greet({ name }: { name: string }): string {
    return name;
  },

  parse(source: DocumentSource, files: SiteFiles): ParsedDocument {
    return parseDocument(inputOf(source, files));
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

function inputOf({ name, download }: DocumentSource, files: SiteFiles): XmlInput {
  const content = download
    ? contentIn(download)
    : name === WEB_ROOT
      ? indexDocument(files)
      : files.read(name);
  if (!content) throw publicError('not-found', ERRORS['not-found'].summary, { file: name });
  return { ...content, name, files, code: 'malformed-document' };
}
