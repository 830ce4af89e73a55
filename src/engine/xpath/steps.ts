import { localName, nameOf as internedName, prefixOf } from '../xml/names.js';
import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, KIND_MASK, NAMESPACE, TEXT } from '../xml/tree.js';
import { AXES, isReverse, type NodeTest, type Walker } from './axes.js';
import type { Frame, Run, Scope } from './compiled.js';
import { nameOf, NO_NODE, typeFor } from './nodes.js';
import type { Step } from './parse.js';
import { compilePredicate, filtered, type Compile, type Predicate } from './predicates.js';
import { toBoolean } from './values.js';

export interface CompiledStep {
  axis: string;
  test: NodeTest;
  /** What a node must pass beside `test`, if its place among the others does not matter. */
  filter?: Run<boolean>;
  isPositional: boolean;
  /** Whether a node passes, unless a predicate turns out to be a number. */
  passesAlone?: Run<boolean | undefined>;
  /** The step gives at most one node for each context. */
  isSingle: boolean;
  /** Adds the nodes to a list, in document order. */
  collect: (context: number, frame: Frame, nodes: number[]) => void;
  /** A function for the first node along the axis from which `rest` leads somewhere. It gives where that is. */
  finder: (rest?: Run<number>) => Run<number>;
}

export const ANY_NODE: NodeTest = { mask: 0, value: 0 };
const ANY_CHILD: NodeTest = { mask: 1, value: 1 };
const NOTHING: NodeTest = { mask: 1, value: 2 };
const KINDS: Record<string, number | undefined> = {
  'text()': TEXT,
  'comment()': COMMENT,
  'processing-instruction()': INSTRUCTION,
};

export function compileStep(
  { axis, test: written, predicates: expressions }: Step,
  scope: Scope,
  compile: Compile,
): CompiledStep {
  const [test, inNamespace] = testOf(axis, written, scope);
  const walker = AXES[axis]?.(test) as Walker;
  const predicates = expressions.map((expression) => compilePredicate(expression, scope, compile));
  const firstPositional = predicates.findIndex(({ isPositional }) => isPositional);
  const positional = firstPositional < 0 ? [] : predicates.splice(firstPositional);
  const filters = [...(inNamespace ? [inNamespace] : []), ...predicates.map((predicate) => predicate.test)];
  const filter = filters.length ? filters.reduce(both) : undefined;

  const hasOneNode = axis === 'self' || axis === 'parent' || (axis === 'attribute' && test.mask === -1);
  if (!positional.length)
    return {
      axis,
      test,
      filter,
      isPositional: false,
      isSingle: hasOneNode,
      ...walking(walker, filter, isReverse(axis)),
    };
  // The walk can end at a position that is known, if no predicate before it needs to count all the nodes.
  const stop = positional.findIndex(({ value, position }) => !value || position !== undefined);
  const position = positional[stop]?.position;
  const candidates =
    position === undefined
      ? collector(walker, filter)
      : atPosition(walker, filter, positional.slice(0, stop), position);
  const isSingle = hasOneNode || positional.some(({ position: fixed }) => fixed !== undefined);
  return {
    axis,
    test,
    filter,
    isPositional: true,
    isSingle,
    passesAlone: stop < 0 ? passingAlone(filter, positional) : undefined,
    ...listing(candidates, positional.slice(position === undefined ? 0 : stop + 1), isReverse(axis)),
  };
}

function passingAlone(filter: Run<boolean> | undefined, predicates: Predicate[]): Run<boolean | undefined> {
  return (node, frame) => {
    if (filter && !filter(node, frame)) return false;
    for (const { value } of predicates) {
      const found = value?.(node, frame) ?? 0;
      if (typeof found === 'number') return undefined;
      if (!toBoolean(found)) return false;
    }
    return true;
  };
}

/** The test, and for `prefix:*` a filter, since a namespace alone has no bits in a type. */
function testOf(axis: string, written: string, scope: Scope): [NodeTest, Run<boolean>?] {
  const principal = axis === 'attribute' ? ATTRIBUTE : axis === 'namespace' ? NAMESPACE : ELEMENT;
  const ofKind = (kind: number): NodeTest => ({ mask: KIND_MASK, value: kind });
  if (written === 'node()')
    return [
      principal !== ELEMENT ? ofKind(principal) : /self|parent|ancestor/.test(axis) ? ANY_NODE : ANY_CHILD,
    ];
  if (written.endsWith(')')) {
    const kind = KINDS[written];
    const target = (): number =>
      typeFor(INSTRUCTION, internedName(written.slice(written.indexOf('(') + 2, -2)));
    return [
      principal !== ELEMENT ? NOTHING : kind === undefined ? { mask: -1, value: target() } : ofKind(kind),
    ];
  }
  if (written === '*') return [ofKind(principal)];
  const prefix = prefixOf(written);
  const uri = prefix && scope.namespaces[prefix];
  if (uri === undefined) return [NOTHING];
  if (written.endsWith('*')) return [ofKind(principal), (node) => nameOf(node).uri === uri];
  return [{ mask: -1, value: typeFor(principal, internedName(localName(written), uri)) }];
}

function both(one: Run<boolean>, other: Run<boolean>): Run<boolean> {
  return (node, frame) => one(node, frame) && other(node, frame);
}

type Collect = CompiledStep['collect'];

/** Adds the nodes in the order of the axis. */
function collector({ first, next }: Walker, filter?: Run<boolean>): Collect {
  if (!filter) {
    return (context, _frame, nodes) => {
      for (let node = first(context); node !== NO_NODE; node = next(node, context)) nodes.push(node);
    };
  }
  return (context, frame, nodes) => {
    for (let node = first(context); node !== NO_NODE; node = next(node, context))
      if (filter(node, frame)) nodes.push(node);
  };
}

function atPosition(
  { first, next }: Walker,
  filter: Run<boolean> | undefined,
  before: Predicate[],
  position: number,
): Collect {
  return (context, frame, nodes) => {
    const passes = before.length ? counting(before) : undefined;
    for (let node = first(context), count = 0; node !== NO_NODE; node = next(node, context)) {
      if ((filter && !filter(node, frame)) || (passes && !passes(node, frame))) continue;
      if ((count += 1) !== position) continue;
      nodes.push(node);
      return;
    }
  };
}

/** A filter for one walk. Each predicate counts the nodes that reach it. */
function counting(predicates: Predicate[]): Run<boolean> {
  const counts = predicates.map(() => 0);
  return (node, frame) =>
    predicates.every(({ value }, n) => {
      const [found, place] = [value?.(node, frame) ?? false, (counts[n] = (counts[n] ?? 0) + 1)];
      return typeof found === 'number' ? found === place : toBoolean(found);
    });
}

/** A step that can stop as soon as it has what is wanted. */
function walking(
  walker: Walker,
  filter: Run<boolean> | undefined,
  reverse: boolean,
): Pick<CompiledStep, 'collect' | 'finder'> {
  const { first, next } = walker;
  const along = collector(walker, filter);
  return {
    collect: reverse ? listing(along, [], true).collect : along,
    finder(rest) {
      if (!filter && !rest) return first;
      return (context, frame) => {
        for (let node = first(context); node !== NO_NODE; node = next(node, context)) {
          if (filter && !filter(node, frame)) continue;
          const found = rest ? rest(node, frame) : node;
          if (found !== NO_NODE) return found;
        }
        return NO_NODE;
      };
    },
  };
}

/** A step that must see all its candidates before it can tell which pass. */
function listing(
  candidates: Collect,
  predicates: Predicate[],
  reverse: boolean,
): Pick<CompiledStep, 'collect' | 'finder'> {
  const list = (context: number, frame: Frame): number[] => {
    let nodes: number[] = [];
    candidates(context, frame, nodes);
    for (const predicate of predicates) nodes = filtered(nodes, predicate, frame);
    return nodes;
  };
  return {
    collect(context, frame, nodes) {
      const found = list(context, frame);
      for (const node of reverse ? found.reverse() : found) nodes.push(node);
    },
    finder: (rest) => (context, frame) => {
      for (const node of list(context, frame)) {
        const found = rest ? rest(node, frame) : node;
        if (found !== NO_NODE) return found;
      }
      return NO_NODE;
    },
  };
}
