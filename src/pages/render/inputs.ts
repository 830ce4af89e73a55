import { publicError } from '../../engine/errors.js';
import { indexDocument } from '../../site/files/catalog-list.js';
import type { Download } from '../../site/files/download.js';
import type { SiteFiles } from '../../site/files/site-files.js';
import { WEB_ROOT } from '../../site/files/site-url.js';
import { ERRORS } from '../error-texts.js';
import type { XmlInput } from '../../engine/xml/input.js';
import { unpacked } from '../../site/files/gzip.js';
import type { Forms } from '../../site/files/language-forms.js';

/** A document that a worker is to read. */
export interface NamedDocument {
  name: string;
  download?: Download;
  /** Given if it has forms in several languages. */
  forms?: Forms;
}

export function inputOf({ name, download }: NamedDocument, files: SiteFiles): XmlInput {
  const content = download ?? (name === WEB_ROOT ? indexDocument(files) : files.read(name));
  if (!content) throw publicError('not-found', ERRORS['not-found'].summary, { file: name });
  const bytes = unpacked(content.bytes, name, files.limits);
  return { name, files: files.forDocument(name), code: 'malformed-document', ...content, bytes };
}
