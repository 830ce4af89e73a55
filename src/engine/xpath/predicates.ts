import { spend } from './budget.js';
import { asBoolean, type Compiled, type Frame, type Run, type Scope } from './compiled.js';
import { partsOf, type Expression } from './parse.js';
import { toBoolean, type Value } from './values.js';

export type Compile = (expression: Expression) => Compiled;

export interface Predicate {
  /** Reads the position and size from the frame. */
  test: Run<boolean>;
  /** Whether a node passes may depend on its place among the others. */
  isPositional: boolean;
  /** Given if it cannot see a node's place. A number then still stands for a position. */
  value?: Compiled['run'];
  /** The one position that passes, if that is known. */
  position?: number;
  /** Gives a value that is the same for every node, such as a position in a variable. */
  fixed?: Compiled['run'];
}

export function compilePredicate(written: Expression, scope: Scope, compile: Compile): Predicate {
  const expression = positionIn(written) ?? written;
  const seesPlace = readsPosition(expression, scope);
  const compiled = compile(expression);
  if (compiled.type !== 'number' && compiled.type !== 'any')
    return { test: counted(asBoolean(compiled)), isPositional: seesPlace };
  const run = counted<Value>(compiled.run);
  const test: Run<boolean> = (node, frame) => {
    const value = run(node, frame);
    return typeof value === 'number' ? value === frame.position : toBoolean(value);
  };
  const position = compiled.type === 'number' ? compiled.constant : undefined;
  return {
    test,
    isPositional: true,
    position,
    value: seesPlace ? undefined : run,
    fixed: isSameForAll(expression) ? run : undefined,
  };
}

function counted<T>(run: Run<T>): Run<T> {
  return (node, frame) => (spend(), run(node, frame));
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

/** [position() = 3] is [3]. */
function positionIn(expression: Expression): Expression | undefined {
  if (expression.kind !== 'binary' || expression.operator !== '=') return undefined;
  const { left, right } = expression;
  const isCall = (side: Expression, name: string): boolean =>
    side.kind === 'call' && side.name === name && !side.args.length;
  return isCall(left, 'position') && (right.kind === 'number' || isCall(right, 'last')) ? right : undefined;
}

function readsPosition(expression: Expression, scope: Scope): boolean {
  if (
    expression.kind === 'call' &&
    (/^(position|last)$/.test(expression.name) || scope.readsPosition(expression.name))
  )
    return true;
  return partsOf(expression, false).some((part) => readsPosition(part, scope));
}

function isSameForAll(expression: Expression): boolean {
  if (expression.kind === 'path' || (expression.kind === 'call' && expression.name !== 'last')) return false;
  return partsOf(expression).every(isSameForAll);
}
