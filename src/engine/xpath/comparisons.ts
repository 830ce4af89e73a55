// XPath 1.0, section 3.4.
import { asBoolean, asNumber, asString, firstOf, type Compiled, type Run } from './compiled.js';
import { NO_NODE, textOf } from './nodes.js';
import { numbers } from './numbers.js';
import { hasText, haveSameText } from './same-text.js';
import { toBoolean, toNumber, toText, type NodeSet, type Value } from './values.js';

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
type Atom = string | number | boolean;

const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** Each is a function of its own, so that the JIT sees one operator in it. */
const TYPED: Record<Comparison, <T extends Atom>(left: Run<T>, right: Run<T>) => Run<boolean>> = {
  '=': (left, right) => (node, frame) => left(node, frame) === right(node, frame),
  '!=': (left, right) => (node, frame) => left(node, frame) !== right(node, frame),
  '<': (left, right) => (node, frame) => left(node, frame) < right(node, frame),
  '<=': (left, right) => (node, frame) => left(node, frame) <= right(node, frame),
  '>': (left, right) => (node, frame) => left(node, frame) > right(node, frame),
  '>=': (left, right) => (node, frame) => left(node, frame) >= right(node, frame),
};

export function compileComparison(operator: Comparison, left: Compiled, right: Compiled): Run<boolean> {
  const has = (type: Compiled['type']): boolean => left.type === type || right.type === type;
  if (has('boolean') && isEquality(operator)) return TYPED[operator](asBoolean(left), asBoolean(right));
  if (!has('nodes') && !has('any')) {
    return has('number') || !isEquality(operator)
      ? TYPED[operator](asNumber(left), asNumber(right))
      : TYPED[operator](asString(left), asString(right));
  }
  if (left.type !== 'nodes' && right.type === 'nodes')
    return compileComparison(MIRRORED[operator], right, left);
  const other = right.run;
  if (left.type === 'nodes' && left.isSingle && right.type === 'string' && isEquality(operator)) {
    const [first, wanted] = [firstOf(left), operator === '='];
    return (node, frame) => {
      const found = first(node, frame);
      return found !== NO_NODE && hasText(found, other(node, frame) as string) === wanted;
    };
  }
  const { run } = left;
  return (node, frame) => compare(operator, run(node, frame), other(node, frame));
}

function isEquality(operator: Comparison): boolean {
  return operator === '=' || operator === '!=';
}

function compare(operator: Comparison, left: Value, right: Value): boolean {
  if (Array.isArray(left)) return compareNodes(operator, left, right);
  if (Array.isArray(right)) return compareNodes(MIRRORED[operator], right, left);
  if (!isEquality(operator)) return holds(operator, toNumber(left), toNumber(right));
  if (typeof left === 'boolean' || typeof right === 'boolean')
    return (toBoolean(left) === toBoolean(right)) === (operator === '=');
  if (typeof left === 'number' || typeof right === 'number')
    return holds(operator, toNumber(left), toNumber(right));
  return (toText(left) === toText(right)) === (operator === '=');
}

function compareNodes(operator: Comparison, nodes: NodeSet, other: Value): boolean {
  if (typeof other === 'boolean') return holds(operator, Number(nodes.length > 0), Number(other));
  if (Array.isArray(other) && other.length !== 1) return compareSets(operator, nodes, other);
  if (typeof other !== 'number' && isEquality(operator)) {
    const wanted = operator === '=';
    if (Array.isArray(other)) {
      for (const node of nodes) if (haveSameText(node, other[0] ?? 0) === wanted) return true;
      return false;
    }
    const text = toText(other);
    for (const node of nodes) if (hasText(node, text) === wanted) return true;
    return false;
  }
  const number = toNumber(other);
  for (const node of nodes) if (holds(operator, numbers.read(textOf(node)), number)) return true;
  return false;
}

/** In time that grows with the sum of their sizes, not the product. */
function compareSets(operator: Comparison, some: NodeSet, others: NodeSet): boolean {
  if (!some.length || !others.length) return false;
  if (some.length === 1) return compareNodes(MIRRORED[operator], others, some);
  if (isEquality(operator)) {
    const texts = new Set(others.map(textOf));
    if (operator === '=') return some.some((node) => texts.has(textOf(node)));
    return texts.size > 1 || some.some((node) => !texts.has(textOf(node)));
  }
  const values = others.map((node) => numbers.read(textOf(node))).filter((number) => !Number.isNaN(number));
  const easiest = (a: number, b: number): number =>
    operator.startsWith('<') ? Math.max(a, b) : Math.min(a, b);
  return values.length > 0 && compareNodes(operator, some, values.reduce(easiest));
}

function holds(operator: Comparison, left: number, right: number): boolean {
  switch (operator) {
    case '=':
      return left === right;
    case '!=':
      return left !== right;
    case '<':
      return left < right;
    case '<=':
      return left <= right;
    case '>':
      return left > right;
    case '>=':
      return left >= right;
  }
}
