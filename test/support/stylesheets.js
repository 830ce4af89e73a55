import { escape } from './fixtures.js';

const NAMESPACES = {
  xsl: 'http://www.w3.org/1999/XSL/Transform',
  exsl: 'http://exslt.org/common',
  math: 'http://exslt.org/math',
  set: 'http://exslt.org/sets',
  str: 'http://exslt.org/strings',
  date: 'http://exslt.org/dates-and-times',
  dyn: 'http://exslt.org/dynamic',
  func: 'http://exslt.org/functions',
  xalan: 'http://xml.apache.org/xalan',
  redirect: 'http://xml.apache.org/xalan/redirect',
  my: 'urn:my',
};

/** A stylesheet with the usual prefixes, all but `xsl` as extensions. */
export function sheet(content, version = '1.0') {
  const declarations = Object.entries(NAMESPACES).map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`);
  const prefixes = Object.keys(NAMESPACES).slice(1).join(' ');
  return `<xsl:stylesheet version="${version}" ${declarations.join(' ')} extension-element-prefixes="${prefixes}">${content}</xsl:stylesheet>`;
}

export const atRoot = (body, top = '', version) =>
  sheet(`${top}<xsl:template match="/">${body}</xsl:template>`, version);
export const valueOf = (select) => `<xsl:value-of select="${escape(select)}"/>`;
export const BARE = '<xsl:output method="xml" omit-xml-declaration="yes" encoding="UTF-8"/>';
