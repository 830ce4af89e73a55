import { escapeXml } from '../xml/text.js';
import { referenceTo } from '../xml/write.js';
import { encode, replaceOutside, type Charset } from './charset.js';
import { isElement, literal, type DeckElement, type DeckNode } from './deck.js';

const DOCTYPE =
  '<!DOCTYPE wml PUBLIC "-//WAPFORUM//DTD WML 1.1//EN" "http://www.wapforum.org/DTD/wml_1.1.xml">';

export function writeWml(deck: DeckElement, charset: Charset): Buffer {
  // Only a value that the phone sends back can still be outside the charset.
  const wml = replaceOutside(charset, writeNode(deck), referenceTo);
  return encode(charset, `<?xml version="1.0" encoding="${charset}"?>\n${DOCTYPE}\n${wml}\n`);
}

function writeNode(node: DeckNode): string {
  if (!isElement(node)) return escapeXml(typeof node === 'string' ? literal(node) : node.source);
  const attributes = node.attributes.map(([name, value]) => ` ${name}="${writeNode(value)}"`).join('');
  const content = node.children.map(writeNode).join('');
  return content ? `<${node.name}${attributes}>${content}</${node.name}>` : `<${node.name}${attributes}/>`;
}
