import { asBoolean, type Compiled, type Frame, type Run } from './compiled.js';
import { partsOf, type Expression } from './parse.js';
import { toBoolean } from './values.js';

export type Compile = (expression: Expression) => Compiled;

export interface Predicate {
  /** It reads the position and size from the frame. */
  test: Run<boolean>;
  /** Whether a node passes may depend on its place among the others. */
  isPositional: boolean;
  /** The one position that passes, if that is known. */
  position?: number;
  /** Gives a value that is the same for every node, such as a position in a variable. */
  fixed?: Compiled['run'];
}

export function compilePredicate(expression: Expression, compile: Compile): Predicate {
  const compiled = compile(expression);
  if (compiled.type !== 'number' && compiled.type !== 'any')
    return { test: asBoolean(compiled), isPositional: readsPosition(expression) };
  const { run } = compiled;
  const test: Run<boolean> = (node, frame) => {
    const value = run(node, frame);
    return typeof value === 'number' ? value === frame.position : toBoolean(value);
  };
  const position = compiled.type === 'number' ? compiled.constant : undefined;
  return { test, isPositional: true, position, fixed: isSameForAll(expression) ? run : undefined };
}

/** The nodes that pass. They are in the order that positions count in. */
export function filtered(nodes: number[], { test, fixed }: Predicate, frame: Frame): number[] {
  if (!nodes.length) return nodes;
  const { position, size } = frame;
  let passed: number[] = [];
  frame.size = nodes.length;
  if (fixed) {
    const value = fixed(nodes[0] ?? 0, frame);
    if (typeof value !== 'number') passed = toBoolean(value) ? nodes : passed;
    else if (Number.isInteger(value) && value >= 1 && value <= nodes.length) passed = [nodes[value - 1] ?? 0];
  } else {
    for (let n = 0; n < nodes.length; n += 1) {
      const node = nodes[n] ?? 0;
      frame.position = n + 1;
      if (test(node, frame)) passed.push(node);
    }
  }
  frame.position = position;
  frame.size = size;
  return passed;
}

/** An extension may evaluate position() where we cannot see it. */
function readsPosition(expression: Expression): boolean {
  if (expression.kind === 'call' && /^(position|last)$|:/.test(expression.name)) return true;
  return partsOf(expression, false).some(readsPosition);
}

function isSameForAll(expression: Expression): boolean {
  if (expression.kind === 'path' || (expression.kind === 'call' && expression.name !== 'last')) return false;
  return partsOf(expression).every(isSameForAll);
}
