import { DOCUMENT, KIND_MASK } from '../../xml/tree.js';
import type { NodeTest } from '../xpath/axes.js';
import { compileExpression } from '../xpath/compile.js';
import { asNodes, type Run, type Scope } from '../xpath/compiled.js';
import { kindOf, NO_NODE, parentOf, table, typeOf } from '../xpath/nodes.js';
import { isPattern, NotXPath1, operandsOf, partsOf, type Expression, type Step } from '../xpath/parse.js';
import { parseOnce, syntaxError } from '../xpath/parse-once.js';
import { compileStep, type CompiledStep } from '../xpath/steps.js';
import { activationOf, type Context } from './model.js';

/** One of the patterns between "|". */
export interface Alternative {
  /** What the node itself must pass. */
  test: NodeTest;
  /** All else that must hold, if anything. */
  rest?: Run<boolean>;
  priority: number;
}

const ANY_NODE: NodeTest = { mask: 0, value: 0 };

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
    const [activation, type] = [activationOf(frame), typeOf(node)];
    for (const { test, rest } of alternatives) {
      if ((type & test.mask) !== test.value) continue;
      const { current } = activation;
      activation.current = node;
      const matches = !rest || rest(node, frame);
      activation.current = current;
      if (matches) return true;
    }
    return false;
  };
}

/** Whether the same node may match a pattern at one time and not at another. */
export function dependsOnContext(expression: Expression): boolean {
  if (expression.kind === 'variable' || (expression.kind === 'call' && /^current$|:/.test(expression.name)))
    return true;
  return partsOf(expression).some(dependsOnContext);
}

/** Each step is tried from the node upwards, so a pattern costs what its own ancestors do. */
function compileAlternative(pattern: Expression, scope: Scope): Alternative {
  if (pattern.kind !== 'path') return { test: ANY_NODE, rest: foundBy(pattern, scope), priority: 0.5 };
  const { start, steps } = pattern;
  if (!steps[0]?.axis) return { test: { mask: KIND_MASK, value: DOCUMENT }, priority: 0.5 };

  let above: Run<boolean> | undefined = start && foundBy(start, scope);
  if (!start && steps[0].separator === '/') above = (node) => kindOf(node) === DOCUMENT;
  let last: Omit<Alternative, 'priority'> = { test: ANY_NODE };
  for (const step of steps) {
    const compiled = compileStep(step, scope, (predicate) => compileExpression(predicate, scope));
    const own = compiled.isPositional ? amongSiblings(compiled, step) : compiled.filter;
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
    for (let above = parentOf(node); above !== NO_NODE; above = parentOf(above))
      if (matches(above, frame)) return true;
    return false;
  };
}

/** Siblings are matched one after the other, so the step's result for the last parent is kept. */
function amongSiblings({ collect }: CompiledStep, { predicates }: Step): Run<boolean> {
  const mayKeep = !predicates.some(dependsOnContext);
  let last = { parent: NO_NODE, generation: 0, nodes: [] as number[] };
  return (node, frame) => {
    const parent = parentOf(node);
    if (!mayKeep || last.parent !== parent || last.generation !== table.generation) {
      const nodes: number[] = [];
      collect(parent, frame, nodes);
      last = { parent, generation: table.generation, nodes };
    }
    return holds(last.nodes, node);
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
