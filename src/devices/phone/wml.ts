import { replaceOutside, type Charset } from '../../engine/output/charset.js';
import { encodeText } from '../../engine/platform.js';
import { escapeXml } from '../../engine/xml/text.js';
import { isElement, escapeDollars, type DeckElement, type DeckNode } from './deck.js';

const DOCTYPE =
  '<!DOCTYPE wml PUBLIC "-//WAPFORUM//DTD WML 1.1//EN" "http://www.wapforum.org/DTD/wml_1.1.xml">';

/** Switches to UTF-8 if a submitted value is outside the charset, because gateways garble character references. */
export function chooseCharset(deck: DeckElement, preferred: Charset): Charset {
  const wml = writeNode(deck);
  return replaceOutside(preferred, wml, () => '') === wml ? preferred : 'UTF-8';
}

export function writeWml(deck: DeckElement, charset: Charset): Uint8Array {
  return encodeText(`<?xml version="1.0" encoding="${charset}"?>\n${DOCTYPE}\n${writeNode(deck)}\n`, charset);
}

function writeNode(node: DeckNode): string {
  if (!isElement(node)) return escapeXml(typeof node === 'string' ? escapeDollars(node) : node.source);
  const attributes = node.attributes.map(([name, value]) => ` ${name}="${writeNode(value)}"`).join('');
  const content = node.children.map(writeNode).join('');
  return content ? `<${node.name}${attributes}>${content}</${node.name}>` : `<${node.name}${attributes}/>`;
}
