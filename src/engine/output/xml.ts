import type { Events } from '../xml/events.js';
import { bytesWrittenBy, writeXmlTo } from '../xml/write.js';
import { inCharset, replaceOutside, type Charset } from './charset.js';
import type { OutputSettings } from './result.js';

export interface XmlLayout {
  declaration: string;
  doctype?: string;
  ending?: string;
  spacesEmptyTags?: boolean;
}

export function declarationOf(
  { standalone = '' }: OutputSettings,
  charset: Charset | undefined,
  version = '1.0',
): string {
  const marked = /^(yes|no)$/.test(standalone) ? ` standalone="${standalone}"` : '';
  return `<?xml version="${version}"${charset ? ` encoding="${charset}"` : ''}${marked}?>`;
}

export function xmlBytes(
  events: Events,
  output: OutputSettings,
  charset: Charset,
  layout: XmlLayout,
): Uint8Array {
  const utf8 = bytesWrittenBy((target) => {
    target.writeText(layout.declaration);
    writeXmlTo(target, events, {
      doctype: layout.doctype,
      spacesEmptyTags: layout.spacesEmptyTags,
      cdataElements: output['cdata-section-elements']?.split(' '),
      replaceUnencodable: (text, by) => replaceOutside(charset, text, by),
    });
    target.writeText(layout.ending ?? '');
  });
  return inCharset(utf8, charset);
}
