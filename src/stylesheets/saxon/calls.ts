// Rewrites calls to selected standard functions in an XPath expression, so that they use our replacements.
import { expandedName } from '../../engine/xml/names.js';
import type { Element } from '../../engine/xslt/elements.js';
import { findClosing, maskLiterals, maskNested } from './expressions.js';

/** How to change the calls to one function. `before`, `instead` and `after` are names of XPath functions. */
export interface Swap {
  /** Wraps the first argument. */
  before?: string;
  instead?: string;
  /** Edits the arguments after the first. It may add one, since `instead` cannot see its caller's context. */
  editOthers?: (others: string[]) => string[];
  /** Wraps the whole call. */
  after?: string;
}

/**
 * Returns the replacement for a call, or undefined to keep it. `given` is the arguments, and `following` is the rest of
 * the expression. Not used for arrow calls, function references or partial applications.
 */
export type Rewrite = (name: string, given: string[], following: string) => string | undefined;

const STANDARD = 'Q{http://www.w3.org/2005/xpath-functions}';
/** Matches a name, a "$", "@" or "?" before it (then it is not a function), and a "(" or "#arity" after it. */
const NAME = /([$@?]\s*)?([\p{L}_][\p{L}\p{N}_.-]*(?::[\p{L}_][\p{L}\p{N}_.-]*)?)(\s*\(|\s*#\s*(\d+))?/gu;

/** The keys of `swaps` are local names for standard functions, and Q{uri}local for others. */
export function swapCalls(
  expression: string,
  { namespaces }: Element,
  swaps: Map<string, Swap | Rewrite>,
): string {
  let result = expression;
  // Go from right to left, so that an edit does not shift the offsets of the remaining matches.
  for (const match of [...maskLiterals(expression).matchAll(NAME)].reverse()) {
    const { 0: whole, 1: sigil, 2: maskedName = '', 3: following, 4: arity, index: start } = match;
    if (sigil || !following) continue;
    const name = expression.slice(start, start + maskedName.length);
    const swap = swaps.get(
      (maskedName.includes(':') ? expandedName(name, namespaces) : name).replace(STANDARD, ''),
    );
    if (!swap) continue;
    const masked = maskLiterals(result);
    const open = start + whole.length - 1;
    const end = arity ? open : findClosing(masked, open);
    if (end < 0) continue;
    const given = arity
      ? Array.from({ length: Number(arity) }, () => '?')
      : splitArguments(result.slice(open + 1, end));
    const isArrow = /=>\s*$/.test(masked.slice(0, start));
    const isFunctionItem = arity !== undefined || given.some(isPlaceholder);
    let call: string | undefined;
    if (typeof swap !== 'function')
      call = (isArrow ? writeArrowCall : isFunctionItem ? writeFunction : writeCall)(name, given, swap);
    else if (!isArrow && !isFunctionItem) call = swap(name, given, masked.slice(end + 1));
    if (call) result = result.slice(0, start) + call + result.slice(end + 1);
  }
  return result;
}

function splitArguments(list: string): string[] {
  const masked = maskNested(maskLiterals(list));
  if (!masked.trim()) return [];
  let start = 0;
  return masked.split(',').map(({ length }) => list.slice(start, (start += length + 1) - 1));
}

function isPlaceholder(argument: string): boolean {
  return maskLiterals(argument).trim() === '?';
}

function writeCall(name: string, [first, ...others]: string[], swap: Swap): string {
  const { before, instead = name, editOthers, after } = swap;
  const given = first === undefined ? [] : [apply(before, first), ...(editOthers?.(others) ?? others)];
  return apply(after, `${instead}(${given.join(',')})`);
}

function apply(name: string | undefined, argument: string): string {
  return name ? `${name}(${argument})` : argument;
}

/** A reference such as `id#2`, or a call with a "?" for an argument, becomes an inline function. */
function writeFunction(name: string, given: string[], swap: Swap): string {
  const parameters = given.map((_, n) => `$trifold-argument-${n}`);
  const call = writeCall(name, parameters, swap);
  // The body of an inline function has no focus, so the other arguments and the focus are passed in from outside.
  const needsFocus = !given.length || call.endsWith(',.)');
  const declared = parameters.concat(needsFocus ? '$trifold-focus' : []).join(',');
  const body = needsFocus ? `$trifold-focus ! ${call}` : call;
  if (!given.length) return `(let $trifold-focus := . return function(){${body}})`;
  return `(function(${declared}){${body}}(${given.concat(needsFocus ? '.' : []).join(',')}))`;
}

/** After "=>", the first argument is the expression on the left. */
function writeArrowCall(name: string, others: string[], swap: Swap): string {
  const { before, instead = name, editOthers, after } = swap;
  const call = `${instead}(${(editOthers?.(others) ?? others).join(',')})`;
  return [before && `${before}()`, call, after && `${after}()`].filter(Boolean).join(' => ');
}
