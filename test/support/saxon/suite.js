// Puts many cases in one stylesheet, since SaxonJS takes seconds to compile each.
import { DOMParser } from '@xmldom/xmldom';
import { escape } from '../fixtures.js';

const FN = 'http://www.w3.org/2005/xpath-functions';
const NAMESPACES = `xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
  xmlns:fn="${FN}" xmlns:map="${FN}/map" xmlns:array="${FN}/array" xmlns:math="${FN}/math"
  xmlns:err="http://www.w3.org/2005/xqt-errors" xmlns:my="urn:my" exclude-result-prefixes="#all"`;

export const sheet3 = (content, version = '3.0') =>
  `<xsl:stylesheet version="${version}" ${NAMESPACES}>${content}</xsl:stylesheet>`;

export const select = (expression) => `<xsl:value-of select="${escape(expression)}" separator="|"/>`;

/** Makes a case of each line, named by its expression. */
export function expressions({ raw: [lines] }) {
  return Object.fromEntries(lines.match(/\S.*/g).map((line) => [line, select(line)]));
}

/** `cases` has a template body for each name. It runs on the root element, and gives the code of any error. */
export function writeSuite({ cases, top = '', version }) {
  const caught = '<xsl:catch>error <xsl:value-of select="local-name-from-QName($err:code)"/></xsl:catch>';
  const all = Object.values(cases).map((body) => `<case><xsl:try>${body}${caught}</xsl:try></case>\n`);
  const main = `<xsl:template match="/"><cases><xsl:for-each select="*">${all.join('')}</xsl:for-each></cases></xsl:template>`;
  return sheet3(`${top}<xsl:output method="xml" encoding="UTF-8"/>${main}`, version);
}

/** Each case's result by its name, with attributes in a fixed order. */
export function readResults({ cases }, output) {
  const results = new DOMParser().parseFromString(output, 'text/xml').documentElement.childNodes;
  return Object.fromEntries(Object.keys(cases).map((name, n) => [name, writeChildren(results[n])]));
}

function writeChildren({ childNodes }) {
  return Array.from(childNodes, (node) => {
    if (!node.tagName) return node.nodeName === '#text' ? node.data : node.toString();
    const attributes = Array.from(node.attributes, ({ name, value }) => ` ${name}="${value}"`).sort();
    return `<${node.tagName}${attributes.join('')}>${writeChildren(node)}</${node.tagName}>`;
  }).join('');
}
