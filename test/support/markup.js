import { urlToName, nameToUrl } from '../../dist/sources/files/site-url.js';
import { readDeck } from '../../dist/devices/phone/deck.js';
import { parseDocument } from '../../dist/engine/xml/document.js';
import { NO_FILES } from '../../dist/engine/xml/input.js';
import { eventsIn } from '../../dist/engine/xml/markup.js';
import { Tree } from '../../dist/engine/xml/tree.js';
import { writeXml } from '../../dist/engine/xml/write.js';

/** Parses a document that can read these other files. */
export function documentIn(xml, others = {}) {
  const read = (name) => (name in others ? { bytes: Buffer.from(others[name]) } : undefined);
  const files = { ...NO_FILES, read, urlOf: nameToUrl, nameOf: urlToName };
  return parseDocument({
    name: 'catalogs/a.xml',
    bytes: Buffer.from(xml),
    files,
    code: 'malformed-document',
  });
}

export const treeIn = (xml, others) => documentIn(xml, others).tree;
export const xmlOf = (tree) => writeXml(new Tree(tree).events());
export const deckIn = (markup, charset) => readDeck(eventsIn(markup), charset);
