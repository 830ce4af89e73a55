// Finds the XPath expressions in a module, and the brackets in an expression. It does not parse XPath.
import { isDeclaration, xslValue, XSL, type Element } from '../../engine/xslt/elements.js';

export type Edit = (expression: string, element: Element, isPattern: boolean) => string;

const PATTERNS = /^(match|count|from|group-(starting|ending)-with)$/;
const EXPRESSIONS =
  /^(select|test|use|value|key|xpath|group-(by|adjacent)|(namespace-)?context(-item)?|with-params|initial-value|for-each-(item|source))$/;
/** The parts of an expression that may hold any character: strings, comments and namespace URIs. */
const LITERAL = /"[^"]*"|'[^']*'|\(:(?:\(:[^]*?:\)|[^])*?:\)|Q\{[^}]*\}/g;

/** Edits every expression that is evaluated at run time. Static ones cannot call a stylesheet's functions. */
export function editExpressions(element: Element, edit: Edit, expandsText = false): void {
  const { uri, attributes, children } = element;
  const editTemplate = (text: string): string => editInBraces(text, (inner) => edit(inner, element, false));
  if (uri === XSL && isYes(attributes.static)) return;
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || isDeclaration(name) || /(^|:)use-when$|^_/.test(name)) continue;
    const isPattern = PATTERNS.test(name);
    attributes[name] =
      uri === XSL && (isPattern || EXPRESSIONS.test(name))
        ? edit(value, element, isPattern)
        : editTemplate(value);
  }
  const stated = xslValue(element, 'expand-text');
  const expands = stated === undefined ? expandsText : isYes(stated);
  for (const [n, child] of children.entries())
    if (typeof child !== 'string') editExpressions(child, edit, expands);
    else if (expands) children[n] = editTemplate(child);
}

export function isYes(value = ''): boolean {
  return /^\s*(yes|true|1)\s*$/.test(value);
}

/** Edits the expressions of a value template, such as "#{@id}". Doubled braces are text. */
function editInBraces(template: string, edit: (expression: string) => string): string {
  let [result, rest] = ['', template];
  for (let text; (text = /^(?:[^{]|\{\{)*\{(?!\{)/.exec(rest)?.[0]);) {
    const end = findClosing(maskLiterals(rest.slice(text.length - 1)), 0) + text.length - 1;
    if (end < text.length) break;
    result += text + edit(rest.slice(text.length, end));
    rest = rest.slice(end);
  }
  return result + rest;
}

/**
 * Blanks out an expression's literals but keeps its length, so that the rest can be searched for names and brackets.
 */
export function maskLiterals(expression: string): string {
  return expression.replace(LITERAL, (literal) =>
    (literal.startsWith('(') ? ' ' : literal.startsWith('Q') ? '_' : '"').repeat(literal.length),
  );
}

/** The position of the bracket that closes the one at `start` in a masked expression, or -1. */
export function findClosing(masked: string, start: number): number {
  for (let at = start, depth = 0; at < masked.length; at += 1) {
    depth += Number('([{'.includes(masked.charAt(at))) - Number(')]}'.includes(masked.charAt(at)));
    if (!depth) return at;
  }
  return -1;
}

/**
 * Blanks out the contents of the given kinds of brackets, and keeps the outermost brackets. Takes the result of
 * `maskLiterals`.
 */
export function maskNested(masked: string, openers = '([{'): string {
  let result = '';
  for (let at = 0; at < masked.length; at += 1) {
    const end = openers.includes(masked.charAt(at)) ? findClosing(masked, at) : -1;
    result += end < 0 ? masked.charAt(at) : masked.charAt(at).padEnd(end - at) + masked.charAt(end);
    at = Math.max(at, end);
  }
  return result;
}
