import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree.js';
import { endOf, kindOf, typeOf, valueOf } from '../../xpath/nodes.js';
import type { Declaration } from '../modules.js';
import {
  Activation,
  invoke,
  variablesFor,
  type AppliedRule,
  type Context,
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
  /** Those that a node could match, by its type. */
  private readonly candidates = new Map<number, Rule[]>();

  constructor(private readonly contextOf: (declaration: Declaration) => Context) {}

  add(template: Template): void {
    this.templates.push(template);
  }

  apply(node: number, frame: Activation, passed: Passed, output: Output, importsOf?: Declaration): void {
    for (const rule of this.candidatesFor(typeOf(node))) {
      if (importsOf && !isImportedBy(rule.template.declaration, importsOf)) continue;
      if (rule.rest && !rule.rest(node, frame)) continue;
      const body = rule.template.body();
      frame.rule = rule;
      frame.variables = body.slots ? variablesFor(body, passed) : NO_VARIABLES;
      invoke(body, node, frame, output);
      return;
    }
    // The built-in rules. As in libxslt, they pass parameters on.
    const kind = kindOf(node);
    if (kind === TEXT || kind === ATTRIBUTE) output.text(valueOf(node));
    else if (kind <= ELEMENT) applyToAll(this, childrenOf(node), frame.session, passed, output);
  }

  private candidatesFor(type: number): Rule[] {
    let rules = this.candidates.get(type);
    if (!rules) {
      rules = (this.ranked ??= this.rank()).filter(({ test }) => (type & test.mask) === test.value);
      this.candidates.set(type, rules);
    }
    return rules;
  }

  /** Of two rules that rank alike, the later wins. */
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
    mode.apply((frame.current = nodes[n] ?? 0), frame, passed, output);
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
