import { prefixOf } from '../../engine/xml/names.js';
import { escapeXml } from '../../engine/xml/text.js';
import { OUR_PREFIX, XSL, type Element, type Node } from '../../engine/xslt/elements.js';

/** SaxonJS quotes these attributes in an error but gives no line, so each gets a comment that has its line. */
const WITHOUT_LINE = /^group-(by|adjacent)$/;
export const LINE_COMMENT = / ?\(:trifold-line (\d+):\)/;

/** Serializes a module with each start tag ending on its original line, so that compiler errors give the right line. */
export function writeModule(root: Element): string {
  // A second prefix for XSLT would be copied to the result by xsl:namespace-alias.
  const prefix = prefixOf(root.name) || OUR_PREFIX;
  let line = 1;
  const write = (node: Node): string => {
    if (typeof node === 'string') return escapeWithWhitespace(node);
    const padding = '\n'.repeat(Math.max(0, node.line - line));
    line += padding.length;
    const attributes = Object.entries(node.attributes).map(([name, value]) => {
      const comment = node.uri === XSL && WITHOUT_LINE.test(name) ? ` (:trifold-line ${node.line}:)` : '';
      return value === undefined ? '' : ` ${name}="${escapeWithWhitespace(value)}${comment}"`;
    });
    const tag = node.name.replace(OUR_PREFIX, prefix);
    return `<${tag}${attributes.join('')}${padding}>${node.children.map(write).join('')}</${tag}>`;
  };
  return write({ ...root, attributes: { ...root.attributes, [`xmlns:${prefix}`]: XSL } });
}

function escapeWithWhitespace(text: string): string {
  return escapeXml(text).replace(/[\t\n\r\x85\u2028]/g, (space) => `&#${space.charCodeAt(0)};`);
}
