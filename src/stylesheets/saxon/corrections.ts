// Works around the cases in which SaxonJS silently differs from Saxon-HE. test/peers/saxon.test.js tests each one.
import { expandedName } from '../../engine/xml/names.js';
import { elementsIn, isXsl, xslValue, type Element } from '../../engine/xslt/elements.js';
import { swapCalls, type Rewrite, type Swap } from './calls.js';
import { editExpressions, maskLiterals, maskNested } from './expressions.js';
import { LIBRARY } from './library.js';
import { correctAnalyzeString, correctRegexArgument } from './regex.js';

const CODEPOINTS = 'http://www.w3.org/2005/xpath-functions/collation/codepoint';
/** Common expressions that give at most one item. */
const ONE_ITEM = /^\s*("+|\.|@[\w.:-]+|(string|concat|generate-id|(local-)?name|normalize-space)\( *\))\s*$/;
/** Common expressions that give a number. Matched after `maskNested` has blanked the contents of brackets. */
const NUMERIC = /^(count|number|index-of|[\w.-]+:integer)\s*\( *\)$|^[^=<>\s]+( *\))?\s*(\+|-\s)\s*\d+$/;
const NUMBER_CALL = /^\s*([\w.:@/-]*\/)?number\s*\( *\)\s*$/;

const AS_TEXT: Swap = { before: `${LIBRARY}mark-as-text` };
const ID: Swap = { instead: `${LIBRARY}id`, editOthers: (others) => (others.length ? others : ['.']) };
const SWAPS = new Map<string, Swap | Rewrite>([
  ['generate-id', { after: `${LIBRARY}renumber-id` }],
  ['id', ID],
  ['element-with-id', ID],
  ['idref', { after: `${LIBRARY}refuse-idref` }],
  ['key', rewriteKey],
  ['unparsed-text', AS_TEXT],
  ['unparsed-text-lines', AS_TEXT],
  ['unparsed-text-available', AS_TEXT],
  ['json-doc', AS_TEXT],
  ['matches', swapRegex(1)],
  ['tokenize', swapRegex(1)],
  ['analyze-string', swapRegex(1)],
  ['replace', swapRegex(2)],
  [
    'format-number',
    { instead: `${LIBRARY}format-number`, editOthers: (others) => others.concat(others[1] ? [] : "''") },
  ],
  ['transform', swapWithBase('transform')],
  ['collection', swapWithBase('collection')],
  ['uri-collection', swapWithBase('uri-collection')],
  ['Q{http://www.w3.org/2001/XMLSchema}integer', rewriteDividend],
]);

/** Modifies the modules' elements. */
export function correctModules(roots: Element[]): void {
  for (const root of roots) {
    editExpressions(root, (expression, element, isPattern) => {
      const correct = (part: string): string => swapCalls(part, element, SWAPS);
      return isPattern ? correctPattern(expression, correct) : correct(expression);
    });
    correctInstructions(root, { version: 3 });
  }
}

function correctInstructions(element: Element, outer: { version: number; collation?: string }): void {
  const { attributes } = element;
  const version = Number(xslValue(element, 'version') ?? outer.version);
  const collation = xslValue(element, 'default-collation') ?? outer.collation;
  if (isXsl(element, 'analyze-string')) correctAnalyzeString(element);
  // SaxonJS sorts in dictionary order by default. A 1.0 module keeps that, since our own engine does the same.
  if (isXsl(element, 'sort') && version >= 2 && !collation && !specifiesOrder(element))
    attributes.collation = CODEPOINTS;
  // One NaN among the sort keys puts the other keys in the wrong order too, unless the sort is declared as numeric.
  if (isXsl(element, 'sort') && NUMBER_CALL.test(maskNested(maskLiterals(attributes.select ?? ''))))
    attributes['data-type'] ??= 'number';
  // In a 1.0 module, SaxonJS gives NaN if the `value` of xsl:number is a node.
  if (isXsl(element, 'number') && version < 2) attributes.value &&= `number((${attributes.value})[1])`;
  // SaxonJS's compiler rejects a wildcard such as "err:*", but accepts the equivalent "Q{uri}*".
  if (isXsl(element, 'catch'))
    attributes.errors &&= attributes.errors.replace(/(?<!\S)[\w.-]+:\*/g, (test) =>
      expandedName(test, element.namespaces),
    );
  for (const child of elementsIn(element)) correctInstructions(child, { version, collation });
}

function specifiesOrder({ attributes }: Element): boolean {
  return Object.keys(attributes).some((name) => /^_?(collation|lang|case-order)$/.test(name));
}

/** The regular expression is the second argument, and the flags come `distance` arguments after it. */
function swapRegex(distance: number): Swap {
  return {
    editOthers: (others) => others.map((one, n) => (n ? one : correctRegexArgument(one, others[distance]))),
  };
}

function swapWithBase(name: string): Swap {
  return { instead: LIBRARY + name, editOthers: (others) => [...others, 'static-base-uri()'] };
}

/** SaxonJS returns the nodes for several values in the order of the values, and not in document order. */
function rewriteKey(name: string, [key, values, ...top]: string[]): string | undefined {
  if (values === undefined || ONE_ITEM.test(maskNested(maskLiterals(values)))) return undefined;
  const call = `${name}(${[key, '$trifold-values', ...top].join(',')})`;
  return `(let $trifold-values := (${values}) return if (count($trifold-values) gt 1) then ${LIBRARY}sort-nodes(${call}) else ${call})`;
}

/** SaxonJS loses digits in `mod` of a large integer, such as an IBAN's, but not of a decimal. */
function rewriteDividend(name: string, given: string[], following: string): string | undefined {
  return /^\s*mod\s/.test(following) ? `${LIBRARY}widen-integer(${name}(${given.join(',')}))` : undefined;
}

/** Applies `correct` to the parts of a pattern that are expressions: its predicates and its calls to id(). */
function correctPattern(pattern: string, correct: (expression: string) => string): string {
  let result = pattern;
  const outline = maskNested(maskLiterals(pattern), '[');
  const parts = [...outline.matchAll(/\[ *]|(?<![\w.:$@-])(?:[\w.-]+:)?(?:element-with-)?id\s*\([^)]*\)/g)];
  for (const { 0: part, index } of parts.reverse()) {
    const written = pattern.slice(index, index + part.length);
    // A pattern may start with id(), but not with the function that replaces it.
    const corrected = part.startsWith('[') ? correctPredicate(written) : `*[. intersect ${written}]`;
    result = result.slice(0, index) + correct(corrected) + result.slice(index + part.length);
  }
  return result;
}

/**
 * In a pattern, SaxonJS gets position() and last() right only if they are direct operands of the predicate, and it
 * treats a computed number as a boolean. So this rewrites such a predicate as `position() = ...`.
 */
function correctPredicate(predicate: string): string {
  const inner = predicate.slice(1, -1);
  const own = maskNested(maskLiterals(inner), '[');
  const isSimple = /^\s*(position\(\)\s*([<>=!]+|mod \d+ =)\s*)?(\d+|last\(\))\s*$/.test(own);
  const isPositional = /(?<![\w.$-])(position|last)\s*\(/.test(own) || NUMERIC.test(maskNested(own).trim());
  if (isSimple || !isPositional) return predicate;
  return `[position() = ${LIBRARY}select-position((${inner}), position())]`;
}
