import { XmlElement } from 'libxml2-wasm';
import { TrifoldError } from '../errors.js';
import { NO_FILES, type FileContent } from '../source/files.js';
import { serialize } from '../xml/document.js';
import { withXml } from '../xml/parse.js';
import { asBuffer } from '../xml/shared-memory.js';

/** A stylesheet inside a parsed document. */
export interface Embedded {
  id: string;
  xml: Uint8Array;
  /** Unique to one parse of the document. */
  version: number;
}

/** The element with that id as a file of its own, with the namespaces that it inherits. */
export function embeddedStylesheet(name: string, { id, xml }: Embedded): FileContent {
  return withXml({ name, bytes: asBuffer(xml), files: NO_FILES, code: 'bad-stylesheet' }, (document) => {
    const ids = document.find('//*[local-name() = "stylesheet" or local-name() = "transform"]/@*');
    const element = ids.find(({ content }) => content === id)?.parent;
    if (!(element instanceof XmlElement))
      throw new TrifoldError({
        code: 'bad-stylesheet',
        file: name,
        cause: `No xsl:stylesheet has the id "${id}"`,
      });
    const own = element.nsDeclarations;
    for (const [prefix, uri] of Object.entries(element.namespaces))
      if (!(prefix in own)) element.addNsDeclaration(uri, prefix || undefined);
    return { bytes: serialize(element) };
  });
}
