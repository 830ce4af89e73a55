import { parseDocument } from '../../dist/engine/xml/document.js';
import { NO_FILES } from '../../dist/engine/xml/input.js';
import { Tree } from '../../dist/engine/xml/tree.js';

export const declared = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>\n${text}`;

export function textIn(encoding, content) {
  const bytes = Buffer.from(declared(encoding, `<a>${content}</a>`), 'latin1');
  return new Tree(
    parseDocument({ bytes, name: 'a.xml', files: NO_FILES, code: 'malformed-document' }).tree,
  ).textOf(0);
}
