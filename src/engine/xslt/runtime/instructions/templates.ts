import { NONE } from '../../../xml/events.js';
import { asNodes, type Run } from '../../../xpath/compiled.js';
import type { Value } from '../../../xpath/values.js';
import {
  Activation,
  calledFrom,
  enterBody,
  failure,
  runTailCalls,
  type Body,
  type Context,
  type Definition,
  type Passed,
  type Variables,
} from '../model.js';
import { applyToAll, childrenOf } from '../modes.js';
import { compileSort } from '../sorting.js';

interface Argument {
  name: string;
  value: Run<Value>;
  /** Whether the value must be worked out even if no template takes it. */
  hasEffect: () => boolean;
}

export const applyTemplates: Definition = (at) => {
  const { attributes } = at.element;
  const select = attributes.select === undefined ? childrenOf : asNodes(at.expression('select'), at).run;
  const mode = at.declared.mode(attributes.mode?.trim() ? at.name('mode') : '');
  const [sort, args] = [compileSort(at), argumentsOf(at)];
  const passed = compilePassed(args);
  let hasEffect: boolean | undefined;
  return (node, frame, output) => {
    const nodes = sort ? sort(select(node, frame), node, frame) : select(node, frame);
    if (nodes.length || (hasEffect ??= args.some((argument) => argument.hasEffect())))
      applyToAll(mode, nodes, frame.session, passed(node, frame), output);
  };
};

export const applyImports: Definition = (at) => {
  const passed = compilePassed(argumentsOf(at));
  return (node, frame, output) => {
    const { rule } = frame;
    if (!rule) throw at.error('XTDE0560: xsl:apply-imports is outside every template rule');
    const own = calledFrom(frame, []);
    rule.mode.enter(node, own, passed(node, frame), rule.template.declaration)(node, own, output);
    runTailCalls(node, own, output);
  };
};

export const callTemplate: Definition = (at) => {
  const template = at.declared.templates.get(at.name('name'));
  if (!template) return failure(at, `XTSE0650: No template is named ${at.element.attributes.name ?? ''}`);
  const args = argumentsOf(at);
  // Found at the first call, since the template may be the one that is being compiled.
  let bindings: { slot: number; value: Run<Value> }[] | undefined;
  const variablesIn = (body: Body, node: number, frame: Activation): Variables => {
    bindings ??= args
      .filter(({ name, hasEffect }) => body.parameters.has(name) || hasEffect())
      .map(({ name, value }) => ({ slot: body.parameters.get(name) ?? body.slots, value }));
    const variables: Variables = new Array<Value | undefined>(body.slots);
    for (const { slot, value } of bindings) variables[slot] = value(node, frame);
    return variables;
  };
  if (at.isLast) {
    return (node, frame) => {
      frame.variables = variablesIn(template.body(), node, frame);
      frame.tail = template.body();
    };
  }
  return (node, frame, output) => {
    const own = calledFrom(frame, variablesIn(template.body(), node, frame));
    enterBody(template.body(), own)(node, own, output);
    runTailCalls(node, own, output);
  };
};

function argumentsOf(at: Context): Argument[] {
  return at.children('with-param').map((parameter) => ({
    name: parameter.name('name'),
    value: parameter.value().run,
    hasEffect: () => at.declared.hasEffect(parameter.element),
  }));
}

function compilePassed(args: Argument[]): Run<Passed> {
  if (!args.length) return () => NONE;
  return (node, frame) => {
    const passed: Value[] = [];
    for (const { name, value } of args) passed.push(name, value(node, frame));
    return passed;
  };
}
