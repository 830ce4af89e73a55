import { publicError } from '../../engine/errors.js';
import { indexDocument } from '../../site/files/catalog-list.js';
import type { Download } from '../../site/files/download.js';
import type { SiteFiles } from '../../site/files/site-files.js';
import { WEB_ROOT } from '../../site/files/site-url.js';
import { ERRORS } from '../error-texts.js';
import type { XmlInput } from '../../engine/xml/input.js';
import { unpacked } from '../../site/files/gzip.js';
import { confineDocument } from './document-files.js';
import type { Policy } from './withholding.js';
import type { Forms } from '../../site/files/language-forms.js';

/** A document that a worker is to read. */
export interface NamedDocument {
  name: string;
  download?: Download;
  /** Given if it has forms in several languages. */
  forms?: Forms;
}

/** `policy` says which files the document may not pull in as text. */
export function inputOf({ name, download }: NamedDocument, files: SiteFiles, policy?: Policy): XmlInput {
  const content = download ?? (name === WEB_ROOT ? indexDocument(files) : files.read(name));
  if (!content) throw publicError('not-found', ERRORS['not-found'].summary, { file: name });
  const bytes = unpacked(content.bytes, name, files.limits);
  const readable = confineDocument(name, files, policy);
  return { name, files: readable, code: 'malformed-document', ...content, bytes };
}
