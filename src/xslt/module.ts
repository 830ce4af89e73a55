import { XmlElement, type XmlDocument } from 'libxml2-wasm';
import { TrifoldError } from '../errors.js';
import { serialize } from '../xml/document.js';
import { escapeXml } from '../xml/text.js';
import { opens, tokensOf } from '../xml/tokens.js';

export const XSL = { xsl: 'http://www.w3.org/1999/XSL/Transform' };

export function elementsOf(document: XmlDocument, xpath: string): XmlElement[] {
  return document.find(xpath, XSL).filter((node) => node instanceof XmlElement);
}

/** The URL that a module's relative references resolve against. */
export function baseOf({ root }: XmlDocument, url: string): string {
  return new URL(root.attr('base', 'xml')?.value ?? '', url).href;
}

/** A stylesheet module as SaxonJS can compile it from any folder: no DTD, and its base URL written out. */
export function moduleText(document: XmlDocument, name: string, base: string): string {
  const { root } = document;
  if (root.namespaceUri === XSL.xsl) {
    root.setAttr('base', base, 'xml');
    return onOriginalLines(document);
  }
  const version = document.get('/*/@xsl:version', XSL)?.content;
  if (version === undefined) {
    const cause = `<${root.name}> is not the root of an XSLT stylesheet`;
    throw new TrifoldError({ code: 'bad-stylesheet', file: name, line: root.line, cause });
  }
  // In a simplified stylesheet an xml:base would be copied to the result, so it gets the long form.
  const attributes = `xmlns:xsl="${XSL.xsl}" version="${escapeXml(version)}" xml:base="${escapeXml(base)}"`;
  return `<xsl:stylesheet ${attributes}><xsl:template match="/">${onOriginalLines(document)}</xsl:template></xsl:stylesheet>`;
}

/** Pads start tags with the line breaks that parsing removed, so that errors name the user's lines. */
function onOriginalLines(document: XmlDocument): string {
  const lines = elementsOf(document, '//*')
    .map((element) => element.line)
    .reverse();
  let line = 1;
  let text = '';
  for (const token of tokensOf(serialize(document.root).toString())) {
    const lacking = opens(token) ? Math.max(0, (lines.pop() ?? 0) - line) : 0;
    const source = lacking ? token.source.replace(/\/?>$/, `${'\n'.repeat(lacking)}$&`) : token.source;
    line += source.split('\n').length - 1;
    text += source;
  }
  return text;
}
