import { prefixOf } from '../xml/names.js';
import { isReverse, type NodeTest } from './axes.js';
import {
  asNodes,
  CONTEXT_NODE,
  failing,
  firstOf,
  nodes,
  single,
  type Compiled,
  type CompiledNodes,
  type Run,
  type Scope,
} from './compiled.js';
import { NO_NODE, rootOf, table } from './nodes.js';
import { inOrder } from './order.js';
import type { Expression, Step } from './parse.js';
import { compilePredicate, filtered, type Compile } from './predicates.js';
import { compileStep, type CompiledStep } from './steps.js';
import type { NodeSet } from './values.js';

type Of<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

/**
 * What is known of the nodes that some steps find, taken one after the other: there is at most one; they come in
 * document order and none holds another; they come in document order; each comes once; or none of these.
 */
type Shape = 'single' | 'apart' | 'ordered' | 'distinct' | 'unknown';

const ROOT = single(rootOf);
const ANY_DEPTH: Step = { separator: '/', axis: 'descendant-or-self', test: 'node()', predicates: [] };

export function compilePath(path: Of<'path'>, scope: Scope, compile: Compile): Compiled {
  const prefix = undeclaredPrefixIn(path.steps, scope);
  if (prefix) return failing(scope, `XPST0081: The prefix ${prefix} is not declared`);
  const start = path.start
    ? asNodes(compile(path.start), scope)
    : path.steps[0]?.separator
      ? ROOT
      : CONTEXT_NODE;
  const steps = path.steps.flatMap((step) => stepsFor(step, scope, compile));
  if (!steps.length) return start;

  const shapes = [start.isSingle ? 'single' : 'ordered'] as Shape[];
  for (const step of steps) shapes.push(shapeAfter(shapes.at(-1) ?? 'unknown', step));
  const find = finderOf(start, steps);
  const childOrAttributeTests = start === CONTEXT_NODE ? childOrAttributeTestsOf(steps) : undefined;
  if (shapes.at(-1) === 'single') return { ...single(find), childOrAttributeTests };
  return {
    type: 'nodes',
    run: collectorOf(start, steps),
    childOrAttributeTests,
    first: shapes.at(-1) === 'apart' || shapes.at(-1) === 'ordered' ? find : undefined,
    // Where a node can be reached twice, searching on from each arrival could take far longer than listing.
    exists: shapes.at(-2) === 'unknown' ? undefined : (node, frame) => find(node, frame) !== NO_NODE,
  };
}

export function compileFilter(
  { primary, predicates: expressions }: Of<'filter'>,
  scope: Scope,
  compile: Compile,
): Compiled {
  const start = asNodes(compile(primary), scope);
  const predicates = expressions.map((expression) => compilePredicate(expression, scope, compile));
  if (predicates.length === 1 && predicates[0]?.position === 1) return single(firstOf(start));
  const { run } = start;
  return nodes((node, frame) => {
    let passed = run(node, frame);
    for (const predicate of predicates) passed = filtered(passed, predicate, frame);
    return passed;
  });
}

export function undeclaredPrefixIn(
  steps: Step[],
  { namespaces }: Pick<Scope, 'namespaces'>,
): string | undefined {
  return steps
    .map(({ test }) => (test.endsWith(')') ? '' : prefixOf(test)))
    .find((prefix) => prefix && !namespaces[prefix]);
}

function childOrAttributeTestsOf([step, second]: CompiledStep[]): NodeTest[] | undefined {
  const isPlain = step && !second && !step.filter && !step.isPositional;
  return isPlain && (step.axis === 'child' || step.axis === 'attribute') ? [step.test] : undefined;
}

function stepsFor(step: Step, scope: Scope, compile: Compile): CompiledStep[] {
  const isIdle = !step.axis || (step.axis === 'self' && step.test === 'node()' && !step.predicates.length);
  if (step.separator !== '//') return isIdle ? [] : [compileStep(step, scope, compile)];
  // Predicates are compiled once, however many forms of the step are tried.
  const compiled = new Map<Expression, Compiled>();
  const known: Compile = (predicate) => {
    if (!compiled.has(predicate)) compiled.set(predicate, compile(predicate));
    return compiled.get(predicate) as Compiled;
  };
  const asWritten = compileStep(step, scope, known);
  if (step.axis === 'child' && !asWritten.isPositional)
    return [compileStep({ ...step, axis: 'descendant' }, scope, known)];
  return [compileStep(ANY_DEPTH, scope, compile), asWritten];
}

function shapeAfter(before: Shape, { axis, isSingle }: CompiledStep): Shape {
  if (axis === 'self') return before;
  if (before === 'single') {
    if (isSingle) return 'single';
    if (isReverse(axis)) return 'distinct';
    return /^(child|attribute|namespace|following-sibling)$/.test(axis) ? 'apart' : 'ordered';
  }
  if (before === 'unknown') return before;
  if (axis === 'attribute') return before === 'distinct' ? before : 'apart';
  if (axis === 'child') return before === 'apart' ? before : 'distinct';
  return before === 'apart' && axis.startsWith('descendant') ? 'ordered' : 'unknown';
}

function finderOf(start: CompiledNodes, steps: CompiledStep[]): Run<number> {
  const find = steps.reduceRight<Run<number> | undefined>(
    (rest, step) => step.finder(rest),
    undefined,
  ) as Run<number>;
  if (start === CONTEXT_NODE) return find;
  if (start.isSingle) {
    const first = firstOf(start);
    return (node, frame) => {
      const context = first(node, frame);
      return context === NO_NODE ? NO_NODE : find(context, frame);
    };
  }
  const { run } = start;
  return (node, frame) => {
    for (const context of run(node, frame)) {
      const found = find(context, frame);
      if (found !== NO_NODE) return found;
    }
    return NO_NODE;
  };
}

function collectorOf(start: CompiledNodes, steps: CompiledStep[]): Run<NodeSet> {
  return steps.reduce<Run<NodeSet>>((before, { collect }, n) => {
    if (!n && start === CONTEXT_NODE) {
      return (node, frame) => {
        const found: number[] = [];
        collect(node, frame, found);
        return found;
      };
    }
    return (node, frame) => {
      const contexts = before(node, frame);
      let found: number[] = [];
      for (const context of contexts) {
        collect(context, frame, found);
        // Axes from many nodes overlap, and the list must not grow with the square of the document.
        if (found.length > 4 * table.size) found = inOrder(found);
      }
      return contexts.length > 1 ? inOrder(found) : found;
    };
  }, start.run);
}
