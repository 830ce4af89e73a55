// Redirects the calls of single standard functions to ours.
import { expandedName } from '../../engine/xml/names.js';
import type { Element } from '../../engine/xslt/elements.js';
import { findClosing, maskLiterals, maskNested } from './expressions.js';

/** How to change the calls of one function. `before`, `instead` and `after` are names of functions. */
export interface Swap {
  /** Is applied to the first argument. */
  before?: string;
  instead?: string;
  /** An expression to add as the last argument, since `instead` cannot see its caller's context. */
  context?: (arity: number) => string | undefined;
  /** Is applied to the result. */
  after?: string;
}

const STANDARD = 'Q{http://www.w3.org/2005/xpath-functions}';
/** A name, with the "$", "@" or "?" that would make it something other than a function, and what follows it. */
const NAME = /([$@?]?)([\p{L}_][\p{L}\p{N}_.-]*(?::[\p{L}_][\p{L}\p{N}_.-]*)?)(\s*\(|\s*#\s*(\d+))?/gu;

/** `swaps` has the local names of standard functions. */
export function swapCalls(expression: string, { namespaces }: Element, swaps: Map<string, Swap>): string {
  let result = expression;
  // Go from right to left, so that an edit moves nothing that is still to be edited.
  for (const match of [...maskLiterals(expression).matchAll(NAME)].reverse()) {
    const [whole, sigil, name = '', following, arity] = match;
    if (sigil || !following) continue;
    const swap = swaps.get(name.includes(':') ? expandedName(name, namespaces).replace(STANDARD, '') : name);
    if (!swap) continue;
    const [start, masked] = [match.index, maskLiterals(result)];
    const open = start + whole.length - 1;
    const end = arity ? open : findClosing(masked, open);
    if (end < 0) continue;
    const given = arity
      ? Array.from({ length: Number(arity) }, () => '?')
      : splitArguments(result.slice(open + 1, end));
    const call = /=>\s*$/.test(masked.slice(0, start))
      ? writeArrowCall(name, given, swap)
      : writeCall(name, given, swap);
    result = result.slice(0, start) + call + result.slice(end + 1);
  }
  return result;
}

function splitArguments(list: string): string[] {
  const masked = maskNested(maskLiterals(list));
  if (!masked.trim()) return [];
  return Array.from(masked.matchAll(/[^,]+/g), ({ 0: { length }, index }) =>
    list.slice(index, index + length),
  );
}

/** A reference such as `id#2`, or a call with a "?" for an argument, becomes an inline function. */
function writeCall(name: string, given: string[], swap: Swap): string {
  const values = given.map((value, n) => (value.trim() === '?' ? `$trifold-argument-${n}` : value));
  const parameters = values.filter((value, n) => value !== given[n]);
  const wrapped = values.map((value, n) => (swap.before && !n ? `${swap.before}(${value})` : value));
  const call = `${swap.instead ?? name}(${wrapped.concat(swap.context?.(values.length) ?? []).join(',')})`;
  const whole = swap.after ? `${swap.after}(${call})` : call;
  return parameters.length ? `function(${parameters.join(',')}){${whole}}` : whole;
}

/** After "=>", the first argument is the expression on the left. */
function writeArrowCall(name: string, others: string[], { before, instead, context, after }: Swap): string {
  const call = `${instead ?? name}(${others.concat(context?.(others.length + 1) ?? []).join(',')})`;
  return [before && `${before}()`, call, after && `${after}()`].filter(Boolean).join(' => ');
}
