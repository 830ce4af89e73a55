// The functions that we supply to SaxonJS. Each is an xsl:function in a module that the stylesheet imports.
import { expandedName, splitName } from '../../engine/xml/names.js';
import { escapeXml } from '../../engine/xml/text.js';
import { XSL, type Element } from '../../engine/xslt/elements.js';
import { CACHING_FUNCTIONS } from './cached-functions.js';
import { COLLECTION_FUNCTIONS } from './collections.js';
import { HOST, LIBRARY, LIBRARY_FUNCTIONS } from './library.js';

/** The body of each function that we replace, by its Q{uri}local. Its one argument is $arg1. */
const REPLACEMENTS = new Map([
  [
    'Q{http://exslt.org/common}node-set',
    `<xsl:choose>
      <xsl:when test="$arg1 instance of node()* or exists($arg1[2])"><xsl:sequence select="$arg1"/></xsl:when>
      <xsl:otherwise><xsl:value-of select="$arg1"/></xsl:otherwise>
    </xsl:choose>`,
  ],
  // Sites that were copied from the XSLT 3.0 demo call this in their search form.
  [
    'Q{http://exslt.org/strings}decode-uri',
    `<xsl:sequence select="string(${HOST}('decodeUri', string($arg1)))"/>`,
  ],
]);

/** An xsl:function has a fixed number of parameters, so a JavaScript function gets one for each number up to this. */
const MAX_ARGUMENTS = 8;

/**
 * Gives a JavaScript function's result its XPath type. SaxonJS returns strings untyped, and those would compare
 * as numbers do. Any other object travels as a text node, which XPath can test and print.
 */
const TYPE_RESULT = `<xsl:function name="${LIBRARY}type-result">
  <xsl:param name="value"/>
  <xsl:choose>
    <xsl:when test="$value instance of node()*"><xsl:sequence select="$value/."/></xsl:when>
    <xsl:when test="$value instance of xs:untypedAtomic"><xsl:sequence select="string($value)"/></xsl:when>
    <xsl:when test="$value instance of xs:anyAtomicType"><xsl:sequence select="$value"/></xsl:when>
    <xsl:otherwise>
      <xsl:variable name="text" as="text()"><xsl:value-of select="${HOST}('describe', $value)"/></xsl:variable>
      <xsl:sequence select="${HOST}('standIn', $text, $value)"/>
    </xsl:otherwise>
  </xsl:choose>
</xsl:function>`;

const FUNCTION_NAME = /(?<![\w.-])[\w.-]+:[\w.-]+(?=\s*[('"#])/g;
const AVAILABILITY_TEST = /(?<![\w.:-])function-available\s*\(\s*["']([\w.:-]+)["']\s*\)/g;

interface SuppliedFunctions {
  /** The module that declares them. Undefined if the stylesheet names none. */
  module?: string;
  callsScripts: boolean;
}

/** `scripted` lists the namespaces of the configured JavaScript modules. This modifies `elements`. */
export function supplyFunctions(elements: Element[], scripted: string[]): SuppliedFunctions {
  const isScript = (name: string): boolean => scripted.includes(splitName(name)[0]);
  const names = [...new Set(elements.flatMap(findFunctionNames))];
  for (const element of elements) answerAvailabilityTests(element, isScript);

  const scripts = names.filter(isScript);
  const declarations = names.flatMap((name) => {
    const body = REPLACEMENTS.get(name);
    return body && !isScript(name) ? declareFunction(name, ['arg1'], body) : [];
  });
  const code = elements.flatMap(listTexts).join(' ');
  for (const [name, declaration] of [...LIBRARY_FUNCTIONS, ...COLLECTION_FUNCTIONS])
    if (code.includes(`${name}(`)) declarations.push(declaration);
  if (code.includes(`${LIBRARY}call-cached(`)) declarations.push(CACHING_FUNCTIONS);
  if (scripts.length) declarations.push(TYPE_RESULT, ...scripts.flatMap(declareScript));
  if (!declarations.length) return { callsScripts: false };
  const namespaces = `xmlns:xsl="${XSL}" xmlns:xs="http://www.w3.org/2001/XMLSchema"`;
  return {
    module: `<xsl:stylesheet version="3.0" ${namespaces}>${declarations.join('')}</xsl:stylesheet>`,
    callsScripts: scripts.length > 0,
  };
}

/** Finds every prefixed name that could be a function's. Too many does no harm, so XPath 3.1 need not be parsed. */
export function findFunctionNames(element: Element): string[] {
  const names = listTexts(element).join(' ').matchAll(FUNCTION_NAME);
  return Array.from(names, ([name]) => expandedName(name, element.namespaces));
}

function listTexts({ attributes, children }: Element): (string | undefined)[] {
  return [...Object.values(attributes), ...children.filter((child) => typeof child === 'string')];
}

/** Rewrites function-available(), which in SaxonJS is false for ours in use-when and true for any in a script module. */
function answerAvailabilityTests(
  { uri, attributes, namespaces }: Element,
  isScript: (name: string) => boolean,
): void {
  for (const [key, value] of Object.entries(attributes)) {
    const isStatic = /(^|:)use-when$/.test(key);
    if (!isStatic && !(uri === XSL && /^(test|select)$/.test(key))) continue;
    attributes[key] = value?.replace(AVAILABILITY_TEST, (call, written: string) => {
      const name = expandedName(written, namespaces);
      if (REPLACEMENTS.has(name)) return 'true()';
      return isScript(name) && !isStatic ? `${HOST}('hasFunction', ${quote(name)})` : call;
    });
  }
}

function declareScript(name: string): string[] {
  return Array.from({ length: MAX_ARGUMENTS + 1 }, (_, arity) => {
    const parameters = Array.from({ length: arity }, (_, n) => `arg${n + 1}`);
    const args = ["'callFunction'", quote(name), ...parameters.map((parameter) => `$${parameter}`)];
    const call = `${LIBRARY}type-result(${HOST}(${args.join(', ')}))`;
    return declareFunction(name, parameters, `<xsl:sequence select="${escapeXml(call)}"/>`);
  });
}

function declareFunction(name: string, parameters: string[], body: string): string {
  const declared = parameters.map((parameter) => `<xsl:param name="${parameter}"/>`).join('');
  return `<xsl:function name="${escapeXml(name)}">${declared}${body}</xsl:function>`;
}

function quote(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
