import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree.js';
import { endOf, kindOf, textAt, typeOf, valueOf } from '../../xpath/nodes.js';
import type { Declaration } from '../modules.js';
import {
  Activation,
  enterBody,
  runTailCalls,
  variablesFor,
  type AppliedRule,
  type Context,
  type Instruction,
  type Mode,
  type Passed,
  type Session,
  type Template,
  type Variables,
} from './model.js';
import type { Output } from './output.js';
import { compileAlternatives, type Alternative } from './patterns.js';

type Rule = Alternative & AppliedRule;

const NO_VARIABLES: Variables = [];

/** The template rules of one mode. */
export class Rules implements Mode {
  private readonly templates: Template[] = [];
  /** Best first. */
  private ranked?: Rule[];
  /** The rules that a node could match, by the node's type. */
  private readonly candidates = new Map<number, Rule[]>();

  constructor(private readonly contextOf: (declaration: Declaration) => Context) {}

  add(template: Template): void {
    this.templates.push(template);
  }

  enter(node: number, frame: Activation, passed: Passed, importsOf?: Declaration): Instruction {
    const rule = this.ruleFor(node, frame, importsOf);
    if (!rule) return kindOf(node) <= ELEMENT ? this.toChildren(passed) : copyText;
    const body = rule.template.body();
    frame.rule = rule;
    frame.variables = body.slots ? variablesFor(body, passed) : NO_VARIABLES;
    return enterBody(body, frame);
  }

  /** The built-in rule for an element. As in libxslt, it passes parameters on. */
  private toChildren(passed: Passed): Instruction {
    return (node, frame, output) => {
      applyToAll(this, childrenOf(node), frame.session, passed, output);
    };
  }

  private ruleFor(node: number, frame: Activation, importsOf?: Declaration): Rule | undefined {
    for (const rule of this.candidatesFor(typeOf(node))) {
      if (importsOf && !isImportedBy(rule.template.declaration, importsOf)) continue;
      if (!rule.rest || rule.rest(node, frame)) return rule;
    }
    return undefined;
  }

  private candidatesFor(type: number): Rule[] {
    let rules = this.candidates.get(type);
    if (!rules) {
      rules = (this.ranked ??= this.rank()).filter(({ test }) => (type & test.mask) === test.value);
      this.candidates.set(type, rules);
    }
    return rules;
  }

  /** Where two rules rank alike, the later wins. */
  private rank(): Rule[] {
    const rules = this.templates.flatMap((template) => {
      const at = this.contextOf(template.declaration);
      const given = parseFloat(at.element.attributes.priority ?? '');
      return compileAlternatives(at, 'match').map(({ test, rest, priority }): Rule => ({
        test,
        rest,
        priority: Number.isNaN(given) ? priority : given,
        template,
        mode: this,
      }));
    });
    const precedenceOf = ({ template }: Rule): number => template.declaration.precedence;
    return rules.reverse().sort((a, b) => precedenceOf(b) - precedenceOf(a) || b.priority - a.priority);
  }
}

/** The built-in rule for any other node. */
function copyText(node: number, _frame: Activation, output: Output): void {
  const kind = kindOf(node);
  if (kind === TEXT) output.add(textAt(node));
  else if (kind === ATTRIBUTE) output.text(valueOf(node));
}

export function applyToAll(
  mode: Mode,
  nodes: number[],
  session: Session,
  passed: Passed,
  output: Output,
): void {
  if (!nodes.length) return;
  // One serves them all, since each template is done with it before the next starts.
  const frame = new Activation(session, 0, NO_VARIABLES);
  frame.size = nodes.length;
  for (let n = 0; n < nodes.length; n += 1) {
    frame.position = n + 1;
    const node = (frame.current = nodes[n] ?? 0);
    mode.enter(node, frame, passed)(node, frame, output);
    if (frame.tail) runTailCalls(node, frame, output);
  }
}

export function childrenOf(parent: number): number[] {
  const children: number[] = [];
  for (let node = parent + 1, end = endOf(parent); node < end; node = endOf(node))
    if (typeOf(node) & 1) children.push(node);
  return children;
}

function isImportedBy({ precedence }: Declaration, importer: Declaration): boolean {
  return precedence < importer.precedence && precedence >= importer.lowestImported;
}
