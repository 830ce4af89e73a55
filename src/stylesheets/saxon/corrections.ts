// Works round the cases in which SaxonJS silently gives another result than Saxon-HE. test/peers/saxon.test.js has each.
import { isXsl, selfAndDescendants, type Element } from '../../engine/xslt/elements.js';
import { swapCalls, type Swap } from './calls.js';
import { editExpressions, maskLiterals, maskNested } from './expressions.js';
import { EMPTY_MARK, LIBRARY } from './library.js';

const AS_TEXT: Swap = { before: `${LIBRARY}mark-as-text` };
const ID: Swap = { instead: `${LIBRARY}id`, context: (arity) => (arity === 1 ? '.' : undefined) };
const SWAPS: [string, Swap][] = [
  ['generate-id', { after: `${LIBRARY}renumber-id` }],
  ['id', ID],
  ['element-with-id', ID],
  ['idref', { after: `${LIBRARY}refuse-idref` }],
  ['unparsed-text', AS_TEXT],
  ['unparsed-text-lines', AS_TEXT],
  ['unparsed-text-available', AS_TEXT],
  ['json-doc', AS_TEXT],
  ['transform', { instead: `${LIBRARY}transform`, context: () => 'static-base-uri()' }],
];

/** Modifies the modules' elements. */
export function correctModules(roots: Element[]): void {
  const swaps = new Map(SWAPS);
  if (markEmptySymbols(roots)) swaps.set('format-number', { after: `${LIBRARY}remove-empty-mark` });
  for (const root of roots)
    editExpressions(root, (expression, element, isPattern) =>
      swapCalls(isPattern ? correctPattern(expression) : expression, element, swaps),
    );
}

/** SaxonJS takes NaN="" and infinity="" for the defaults. Returns whether any decimal format has such a symbol. */
function markEmptySymbols(roots: Element[]): boolean {
  const formats = roots
    .flatMap((root) => selfAndDescendants(root))
    .filter((one) => isXsl(one, 'decimal-format'));
  let hasEmpty = false;
  for (const { attributes } of formats)
    for (const name of ['NaN', 'infinity'].filter((symbol) => attributes[symbol] === '')) {
      attributes[name] = EMPTY_MARK;
      hasEmpty = true;
    }
  return hasEmpty;
}

function correctPattern(pattern: string): string {
  let result = pattern;
  const outline = maskNested(maskLiterals(pattern), '[');
  const parts = [...outline.matchAll(/\[ *]|(?<![\w.:$@-])(?:element-with-)?id\s*\([^)]*\)/g)];
  for (const { 0: part, index } of parts.reverse()) {
    const written = pattern.slice(index, index + part.length);
    // A pattern may start with id(), but not with the function that replaces it.
    const corrected = part.startsWith('[') ? correctPredicate(written) : `*[. intersect ${written}]`;
    result = result.slice(0, index) + corrected + result.slice(index + part.length);
  }
  return result;
}

/** SaxonJS counts a node's siblings only if position() or last() is a direct operand, so make it one. */
function correctPredicate(predicate: string): string {
  const inner = predicate.slice(1, -1);
  const own = maskNested(maskLiterals(inner), '[');
  const isSimple = /^\s*(position\(\)\s*([<>=!]+|mod \d+ =)\s*)?(\d+|last\(\))\s*$/.test(own);
  if (isSimple || !/(?<![\w.$-])(position|last)\s*\(/.test(own)) return predicate;
  return `[position() = ${LIBRARY}select-position((${inner}), position())]`;
}
