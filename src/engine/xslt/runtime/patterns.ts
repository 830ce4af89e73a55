import { DOCUMENT, KIND_MASK } from '../../xml/tree.js';
import type { NodeTest } from '../../xpath/axes.js';
import { compileExpression } from '../../xpath/compile.js';
import { asNodes, type Run, type Scope } from '../../xpath/compiled.js';
import { kindOf, NO_NODE, parentOf, perTransform, typeOf } from '../../xpath/nodes.js';
import { isPattern, NotXPath1, operandsOf, partsOf, type Expression, type Step } from '../../xpath/parse.js';
import { parseOnce, syntaxError } from '../../xpath/parse-once.js';
import { ANY_NODE, compileStep, type CompiledStep } from '../../xpath/steps.js';
import { activationOf, type Context } from './model.js';
import { spend } from '../../xpath/budget.js';

/** One of the patterns between "|". */
export interface Alternative {
  /** What the node itself must pass. */
  test: NodeTest;
  /** All else that must hold, if anything. */
  rest?: Run<boolean>;
  priority: number;
}

export function compileAlternatives(at: Context, attribute: string): Alternative[] {
  const text = at.element.attributes[attribute] ?? '';
  const pattern = parseOnce(text);
  if (pattern instanceof NotXPath1) throw at.error(syntaxError(text, pattern));
  if (!isPattern(pattern)) throw at.error(`XTSE0340: "${text}" is not a pattern`);
  return operandsOf(pattern, '|').map((alternative) => compileAlternative(alternative, at));
}

/** In a pattern, current() is the node that is being matched. */
export function compilePattern(at: Context, attribute: string): Run<boolean> {
  const alternatives = compileAlternatives(at, attribute);
  return (node, frame) => {
    const activation = activationOf(frame);
    const type = typeOf(node);
    for (let n = 0; n < alternatives.length; n += 1) {
      const { test, rest } = alternatives[n] as Alternative;
      if ((type & test.mask) !== test.value) continue;
      if (!rest) return true;
      const { current } = activation;
      activation.current = node;
      const matches = rest(node, frame);
      activation.current = current;
      if (matches) return true;
    }
    return false;
  };
}

/** Whether the same node may match a pattern at one time and not at another. */
export function dependsOnContext(expression: Expression, at: Context): boolean {
  if (expression.kind === 'variable' && at.isLocal(expression.name)) return true;
  if (expression.kind === 'call' && (expression.name === 'current' || !at.isSteady(expression.name)))
    return true;
  return partsOf(expression).some((part) => dependsOnContext(part, at));
}

/** Each step is tried from the node upwards, so a pattern costs what its own ancestors do. */
function compileAlternative(pattern: Expression, scope: Context): Alternative {
  if (pattern.kind !== 'path') return { test: ANY_NODE, rest: foundBy(pattern, scope), priority: 0.5 };
  const { start, steps } = pattern;
  if (!steps[0]?.axis) return { test: { mask: KIND_MASK, value: DOCUMENT }, priority: 0.5 };

  let above: Run<boolean> | undefined = start && foundBy(start, scope);
  if (!start && steps[0].separator === '/') above = (node) => kindOf(node) === DOCUMENT;
  let last: Omit<Alternative, 'priority'> = { test: ANY_NODE };
  for (const step of steps) {
    const compiled = compileStep(step, scope, (predicate) => compileExpression(predicate, scope));
    const mayKeep = !step.predicates.some((predicate) => dependsOnContext(predicate, scope));
    const tested = compiled.isPositional
      ? (firstOrLast(step, compiled, scope) ?? amongSiblings(compiled, mayKeep))
      : compiled.filter;
    // An ancestor is tested again for each node under it.
    const own = tested && mayKeep && step !== steps.at(-1) ? remembering(tested) : tested;
    const outer = above && (step.separator === '//' ? ofSomeAncestor(above) : ofParent(above));
    const rest: Run<boolean> | undefined =
      own && outer ? (node, frame) => outer(node, frame) && own(node, frame) : (own ?? outer);
    const { mask, value } = compiled.test;
    last = { test: compiled.test, rest };
    above = (node, frame) => (typeOf(node) & mask) === value && (!rest || rest(node, frame));
  }
  return { ...last, priority: start ? 0.5 : defaultPriority(steps) };
}

/** XSLT 1.0, section 5.5. */
function defaultPriority([step, second]: Step[]): number {
  if (!step || second || step.separator || step.predicates.length) return 0.5;
  if (step.test === '*' || step.test.endsWith('()')) return -0.5;
  return step.test.endsWith('*') ? -0.25 : 0;
}

function foundBy(lookUp: Expression, scope: Scope): Run<boolean> {
  const { run } = asNodes(compileExpression(lookUp, scope), scope);
  return (node, frame) => holds(run(node, frame), node);
}

function ofParent(matches: Run<boolean>): Run<boolean> {
  return (node, frame) => parentOf(node) !== NO_NODE && matches(parentOf(node), frame);
}

function ofSomeAncestor(matches: Run<boolean>): Run<boolean> {
  return (node, frame) => {
    spend();
    for (let above = parentOf(node); above !== NO_NODE; above = parentOf(above))
      if (matches(above, frame)) return true;
    return false;
  };
}

/** For para[1] or para[last()], it is enough to look for one neighbour. Returns undefined for any other step. */
function firstOrLast(step: Step, { filter }: CompiledStep, scope: Scope): Run<boolean> | undefined {
  const [predicate, second] = step.predicates;
  if (step.axis !== 'child' || filter || second) return undefined;
  const isFirst = predicate?.kind === 'number' && predicate.value === 1;
  const isLast = predicate?.kind === 'call' && predicate.name === 'last' && !predicate.args.length;
  if (!isFirst && !isLast) return undefined;
  const axis = isFirst ? 'preceding-sibling' : 'following-sibling';
  const neighbour = compileStep({ ...step, axis, predicates: [] }, scope, (part) =>
    compileExpression(part, scope),
  ).finder();
  return (node, frame) => neighbour(node, frame) === NO_NODE;
}

/** A node's place is known only by listing its siblings, so that is done once for each parent. */
function amongSiblings({ collect, passesAlone }: CompiledStep, mayKeep: boolean): Run<boolean> {
  const list: Run<number[]> = (parent, frame) => {
    const nodes: number[] = [];
    collect(parent, frame, nodes);
    return nodes;
  };
  const passing = mayKeep ? remembering(list) : list;
  return (node, frame) => passesAlone?.(node, frame) ?? holds(passing(parentOf(node), frame), node);
}

/** Works out each node's value once in a transform. */
function remembering<T extends object | boolean>(run: Run<T>): Run<T> {
  const memory = perTransform(() => new Map<number, T>());
  return (node, frame) => {
    const known = memory();
    let value = known.get(node);
    if (value === undefined) known.set(node, (value = run(node, frame)));
    return value;
  };
}

function holds(ordered: number[], node: number): boolean {
  let [low, high] = [0, ordered.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((ordered[middle] ?? 0) < node) low = middle + 1;
    else high = middle;
  }
  return low < ordered.length && ordered[low] === node;
}
