import { selectChildrenAndAttributes } from './axes.js';
import { compileComparison, type Comparison } from './comparisons.js';
import {
  asBoolean,
  asNodes,
  asNumber,
  boolean,
  constant,
  firstOf,
  number,
  type Compiled,
  type CompiledNodes,
  type Run,
  type Scope,
} from './compiled.js';
import { compileCall, XPATH_FUNCTIONS } from './functions.js';
import { NO_NODE } from './nodes.js';
import { numbers } from './numbers.js';
import { inOrder, union } from './order.js';
import type { Expression } from './parse.js';
import { compileFilter, compilePath } from './paths.js';

const ARITHMETIC: Record<string, ((left: Run<number>, right: Run<number>) => Run<number>) | undefined> = {
  '+': (left, right) => (node, frame) => left(node, frame) + right(node, frame),
  '-': (left, right) => (node, frame) => left(node, frame) - right(node, frame),
  '*': (left, right) => (node, frame) => left(node, frame) * right(node, frame),
  div: (left, right) => (node, frame) => left(node, frame) / right(node, frame),
  mod: (left, right) => (node, frame) => left(node, frame) % right(node, frame),
};

/** An expression as closures. No source is generated, so a stylesheet's text cannot become JavaScript. */
export function compileExpression(expression: Expression, scope: Scope): Compiled {
  const compile = (part: Expression): Compiled => compileExpression(part, scope);
  switch (expression.kind) {
    case 'literal':
      return constant(expression.value);
    case 'number': {
      const value = numbers.literal(expression.value);
      return { type: 'number', run: () => value, constant: value };
    }
    case 'variable':
      return scope.variable(expression.name);
    case 'negation': {
      const operand = asNumber(compile(expression.operand));
      return number((node, frame) => -operand(node, frame));
    }
    case 'binary':
      return compileBinary(expression.operator, compile(expression.left), compile(expression.right), scope);
    case 'call': {
      const { name } = expression;
      const [definition, args] = [XPATH_FUNCTIONS.get(name), expression.args.map(compile)];
      return definition ? compileCall(name, definition, args, scope) : scope.call(name, args);
    }
    case 'filter':
      return compileFilter(expression, scope, compile);
    case 'path':
      return compilePath(expression, scope, compile);
  }
}

function compileBinary(operator: string, left: Compiled, right: Compiled, scope: Scope): Compiled {
  const arithmetic = ARITHMETIC[operator];
  if (arithmetic) return number(arithmetic(asNumber(left), asNumber(right)));
  if (operator === '|') return compileUnion(asNodes(left, scope), asNodes(right, scope));
  if (operator !== 'and' && operator !== 'or')
    return boolean(compileComparison(operator as Comparison, left, right));
  const [one, other] = [asBoolean(left), asBoolean(right)];
  return operator === 'and'
    ? boolean((node, frame) => one(node, frame) && other(node, frame))
    : boolean((node, frame) => one(node, frame) || other(node, frame));
}

function compileUnion(some: CompiledNodes, others: CompiledNodes): CompiledNodes {
  const [one, other] = [asBoolean(some), asBoolean(others)];
  const [firstOfSome, firstOfOthers] = [firstOf(some), firstOf(others)];
  const tests = some.childOrAttributeTests &&
    others.childOrAttributeTests && [...some.childOrAttributeTests, ...others.childOrAttributeTests];
  return {
    type: 'nodes',
    childOrAttributeTests: tests,
    run: tests
      ? selectChildrenAndAttributes(tests)
      : (node, frame) => union(some.run(node, frame), others.run(node, frame)),
    exists: (node, frame) => one(node, frame) || other(node, frame),
    first: (node, frame) => {
      const a = firstOfSome(node, frame);
      const b = firstOfOthers(node, frame);
      return a === NO_NODE || b === NO_NODE ? Math.max(a, b) : (inOrder([a, b])[0] ?? NO_NODE);
    },
  };
}
