import { encodeText } from '../platform.js';
import type { Events } from '../xml/events.js';
import { writeXml } from '../xml/write.js';
import { replaceOutside, type Charset } from './charset.js';
import type { OutputSettings } from './result.js';

export interface XmlLayout {
  declaration: string;
  doctype?: string;
  ending?: string;
}

export function declarationOf(
  { standalone = '' }: OutputSettings,
  charset: Charset,
  version = '1.0',
): string {
  const marked = /^(yes|no)$/.test(standalone) ? ` standalone="${standalone}"` : '';
  return `<?xml version="${version}" encoding="${charset}"${marked}?>`;
}

export function xmlBytes(
  events: Events,
  output: OutputSettings,
  charset: Charset,
  layout: XmlLayout,
): Uint8Array {
  const xml = writeXml(events, {
    doctype: layout.doctype,
    cdataElements: output['cdata-section-elements']?.split(' '),
    replaceUnencodable: (text, by) => replaceOutside(charset, text, by),
  });
  return encodeText(layout.declaration + xml + (layout.ending ?? ''), charset);
}
