import { expandedName, prefixOf } from '../../../engine/xml/names.js';
import {
  NotXPath1,
  operandsOf,
  parseXPath,
  type Expression,
  type Step,
} from '../../../engine/xpath/parse.js';
import { arityOf } from '../../../engine/xslt/library/definition.js';
import { signatureOf, type OwnFunctions } from './functions.js';
import { writeCall, type Place } from './signature.js';
import {
  asBoolean,
  asNumber,
  asNumbers,
  asString,
  isNodes,
  isNumber,
  lib,
  quoted,
  type Type,
  type Value,
} from './values.js';

export interface Scope extends Place {
  functions: OwnFunctions;
  /** SaxonJS will run the result in its 1.0 mode. */
  inCompatibilityMode?: boolean;
  /** The type of a variable, by Q{uri}local. */
  typeOf(name: string): Type;
}

type Of<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

/** XPath 1.0 as XPath 3.1 with every conversion written out. Throws NotXPath1 for anything else. */
export function translate(xpath: string, scope: Scope): Value {
  return valueOf(parseXPath(xpath), scope);
}

export function translatePattern(pattern: string, scope: Scope): string {
  return operandsOf(parseXPath(pattern), '|')
    .map((alternative) => {
      if (alternative.kind !== 'path') return patternStart(alternative, scope);
      const start = alternative.start ? patternStart(alternative.start, scope) : '';
      return start + alternative.steps.map((step) => stepOf(step, scope, patternPredicate)).join('');
    })
    .join(' | ');
}

/** The text of an attribute value template, with its expressions translated. */
export function translateTemplate(template: string, scope: Scope): string {
  return template.replace(/\{\{|\}\}|\{((?:[^'"{}]|"[^"]*"|'[^']*')*)\}|[{}]/g, (whole, xpath?: string) => {
    if (whole.length === 1) throw new NotXPath1('It has a brace with no partner');
    return xpath === undefined ? whole : `{${asString(translate(xpath, scope))}}`;
  });
}

function patternStart(start: Expression, scope: Scope): string {
  if (start.kind !== 'call' || !['id', 'key'].includes(start.name))
    throw new NotXPath1('It is no 1.0 pattern');
  const { text } = valueOf(start, scope);
  if (start.name === 'id') return `*[. intersect ${text}]`;
  return start.args.every(({ kind }) => kind === 'literal') ? text : `node()[. intersect ${text}]`;
}

function valueOf(expression: Expression, scope: Scope): Value {
  switch (expression.kind) {
    case 'literal':
      return { text: quoted(expression.value), type: 'string' };
    case 'number':
      return numberOf(expression.value);
    case 'variable': {
      const name = expandedName(expression.name, scope.namespaces);
      return { text: `$${scope.dynamic ? name : expression.name}`, type: scope.typeOf(name) };
    }
    case 'negation':
      return { text: `(-${asNumber(valueOf(expression.operand, scope))})`, type: 'number' };
    case 'binary':
      return binaryOf(expression, scope);
    case 'call':
      return callOf(expression, scope);
    case 'filter': {
      const primary = valueOf(expression.primary, scope);
      const text = `(${primary.text})${predicatesOf(expression.predicates, scope)}`;
      return { text, type: isNodes(primary) ? 'nodes' : 'unknown' };
    }
    case 'path':
      return pathOf(expression, scope);
  }
}

function numberOf(value: number): Value {
  if (Number.isSafeInteger(value)) return { text: String(value), type: 'integer' };
  return { text: Number.isFinite(value) ? value.toExponential() : '(1e0 div 0e0)', type: 'number' };
}

function binaryOf(expression: Of<'binary'>, scope: Scope): Value {
  const { operator } = expression;
  if (['or', 'and', '|'].includes(operator)) {
    // Flat, because the compiler's stack is small and people write long lists.
    const operands = operandsOf(expression, operator).map((operand) => valueOf(operand, scope).text);
    return { text: `(${operands.join(` ${operator} `)})`, type: operator === '|' ? 'nodes' : 'boolean' };
  }
  const sides = [expression.left, expression.right].map((side) => valueOf(side, scope));
  if (/[=<>]/.test(operator)) return { text: comparisonOf(operator, sides, scope), type: 'boolean' };
  return { text: `(${sides.map(asNumber).join(` ${operator} `)})`, type: 'number' };
}

/** XPath 1.0, section 3.4. */
function comparisonOf(operator: string, sides: Value[], { inCompatibilityMode }: Scope): string {
  const compare = (convert: (side: Value) => string): string =>
    `(${sides.map(convert).join(` ${operator} `)})`;
  const has = (type: Type): boolean => sides.some((side) => side.type === type);
  if (/[<>]/.test(operator))
    return compare((side) =>
      has('boolean') && isNodes(side) ? `number(${asBoolean(side)})` : asNumbers(side),
    );
  if (has('boolean')) return compare(asBoolean);
  const [left = '', right = ''] = sides.map(({ text }) => text);
  const byNumber = sides.some(isNumber);
  // In its 1.0 mode SaxonJS applies the rules for "=" itself, but finds that NaN differs from nothing.
  if (
    has('unknown') ? operator === '!=' || !inCompatibilityMode : operator === '!=' && byNumber && has('nodes')
  )
    return lib('core', 'compare', operator === '=' ? 'true()' : 'false()', left, right);
  if (has('unknown') || !byNumber) return `(${left} ${operator} ${right})`;
  return `${operator === '=' ? '' : 'not'}(${sides.map(asNumbers).join(' = ')})`;
}

function callOf({ name, args }: Of<'call'>, scope: Scope): Value {
  const signature = signatureOf(declaredName(name, scope), scope.functions);
  const [least, most] = signature ? arityOf(signature) : [];
  if (!signature || args.length < Number(least) || args.length > Number(most))
    throw new NotXPath1(`XPath 1.0 has no function ${name} of ${args.length} arguments`);
  return writeCall(
    name,
    signature,
    args.map((argument) => valueOf(argument, scope)),
    scope,
  );
}

function pathOf({ start, steps }: Of<'path'>, scope: Scope): Value {
  const text =
    (start ? `(${valueOf(start, scope).text})` : '') + steps.map((step) => stepOf(step, scope)).join('');
  if (text === 'self::node()') return { text: '.', type: 'node' };
  return { text: text === '/' ? '(/)' : text, type: 'nodes' };
}

function stepOf({ separator, axis, test, predicates }: Step, scope: Scope, write = predicate): string {
  if (!axis) return separator;
  const name = scope.dynamic && /^[^(]*:/.test(test) ? declaredName(test, scope) : test;
  return `${separator}${axis}::${name}${predicatesOf(predicates, scope, write)}`;
}

function predicatesOf(predicates: Expression[], scope: Scope, write = predicate): string {
  return predicates.map((expression) => `[${write(valueOf(expression, scope))}]`).join('');
}

/** SaxonJS takes some computed positions for true: a fraction, or a count in a pattern. */
function predicate(value: Value): string {
  return isNumber(value) && !/^(\d+|last\(\))$/.test(value.text) ? `position() = ${value.text}` : value.text;
}

/** In a pattern, SaxonJS does not count siblings for a position() or last() that is a function's argument. */
function patternPredicate(value: Value): string {
  const isPositionalTest =
    !isNumber(value) && value.type !== 'unknown' && /(position|last)\(\)/.test(value.text);
  return isPositionalTest ? `position() ge 1 and ${value.text}` : predicate(value);
}

function declaredName(name: string, { namespaces }: Scope): string {
  const prefix = prefixOf(name);
  if (prefix && !Object.hasOwn(namespaces, prefix))
    throw new NotXPath1(`The prefix ${prefix} is not declared`);
  return expandedName(name, namespaces);
}
