import { ERRORS, publicError } from '../errors.js';
import { contentIn, type Download } from '../source/download.js';
import type { SiteFiles } from '../source/site-files.js';
import { WEB_ROOT } from '../source/site-url.js';
import type { XmlInput } from '../xml/input.js';
import { indexDocument } from './catalog-list.js';

/** A document that a worker is to read. */
export interface DocumentSource {
  name: string;
  download?: Download;
}

export function inputOf({ name, download }: DocumentSource, files: SiteFiles): XmlInput {
  const content = download
    ? contentIn(download)
    : name === WEB_ROOT
      ? indexDocument(files)
      : files.read(name);
  if (!content) throw publicError('not-found', ERRORS['not-found'].summary, { file: name });
  return { ...content, name, files, code: 'malformed-document' };
}
