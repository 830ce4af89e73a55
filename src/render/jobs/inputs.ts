import { publicError } from '../../engine/errors.js';
import { writeIndexDocument } from '../../sources/files/catalog-list.js';
import type { NamedDocument } from '../../sources/source.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { ERRORS } from '../error-texts.js';
import type { XmlInput } from '../../engine/xml/input.js';
import { gunzipDocument } from '../../sources/files/gzip.js';
import { confineDocument } from './document-files.js';
import type { Policy } from './withholding.js';

/** Reads a document for the parser. `policy` says which files the document may not include as text. */
export function readXmlInput({ name, download }: NamedDocument, files: SiteFiles, policy?: Policy): XmlInput {
  const content = download ?? (name === WEB_ROOT ? writeIndexDocument(files) : files.read(name));
  if (!content) throw publicError('not-found', ERRORS['not-found'].summary, { file: name });
  const bytes = gunzipDocument(content.bytes, name, files.limits);
  const readable = confineDocument(name, files, policy);
  return { name, files: readable, code: 'malformed-document', ...content, bytes };
}
