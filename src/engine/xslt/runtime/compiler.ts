import { isStackOverflow, messageOf, TrifoldError } from '../../errors.js';
import { textIn } from '../../xml/events.js';
import { withBase } from '../../xml/input.js';
import { expandedName, prefixOf, splitName, type Namespaces } from '../../xml/names.js';
import { compileExpression } from '../../xpath/compile.js';
import {
  anything,
  asString,
  constant,
  failing,
  joined,
  type Compiled,
  type CompiledString,
  type Run,
} from '../../xpath/compiled.js';
import { compileCall } from '../../xpath/functions.js';
import { TooLarge } from '../../xpath/budget.js';
import { NotXPath1, parseXPath, splitTemplate } from '../../xpath/parse.js';
import { parseOnce, syntaxError } from '../../xpath/parse-once.js';
import { Fragment, type Value } from '../../xpath/values.js';
import {
  isSpace,
  isXsl,
  nameIn,
  namespacesListed,
  selfAndDescendants,
  XSL,
  type Element,
  type Node,
} from '../elements.js';
import { EXSLT_FUNCTIONS } from '../library/libraries.js';
import type { Declaration, Module } from '../modules.js';
import { ATTRIBUTE_RULES } from '../vocabulary.js';
import { extensionFunction } from './extension-functions.js';
import { XSLT_FUNCTIONS } from './functions.js';
import { compileAttributeSets } from './instructions/attribute-sets.js';
import { extensionElement } from './instructions/extensions.js';
import { INSTRUCTIONS } from './instructions/index.js';
import { literalElement } from './instructions/literal.js';
import { activationOf, NOTHING, type Body, type Context, type Declared, type Instruction } from './model.js';
import { Output } from './output.js';

/** A variable in scope, and those that were before it. */
interface Local {
  name: string;
  slot: number;
  type: Compiled['type'];
  outer?: Local;
}

/** What an element takes over from its parent. */
interface Surroundings {
  declared: Declared;
  module: Module;
  base: string;
  /** The slots of the declaration that it is in. */
  layout: Pick<Body, 'slots' | 'parameters'>;
  locals: Local | undefined;
  isLast: boolean;
  keepsSpace: boolean;
  excluded: ReadonlySet<string>;
  extensions: ReadonlySet<string>;
  /** The expression is in a string that is evaluated at run time. */
  isDynamic: boolean;
}

export function contextOf({ element, module }: Declaration, declared: Declared): Compilation {
  const layout = { slots: 0, parameters: new Map<string, number>() };
  const outside = {
    declared,
    module,
    base: module.base,
    layout,
    locals: undefined,
    isDynamic: false,
    isLast: true,
    keepsSpace: false,
    excluded: new Set<string>(),
    extensions: new Set<string>(),
  };
  return new Compilation(module.root, outside).child(element);
}

/** One element while it is compiled. */
class Compilation implements Context {
  readonly declared: Declared;
  readonly namespaces: Namespaces;
  readonly base: string;
  readonly isLast: boolean;
  readonly excluded: ReadonlySet<string>;
  private readonly around: Surroundings;

  constructor(
    readonly element: Element,
    outer: Surroundings,
  ) {
    const space = element.attributes['xml:space'];
    const extensions = namespacesListed(element, 'extension-element-prefixes');
    const excluded = [...extensions, ...namespacesListed(element, 'exclude-result-prefixes')];
    this.around = {
      ...outer,
      base: element === outer.module.root ? outer.base : withBase(outer.base, element.attributes['xml:base']),
      keepsSpace: space === undefined ? outer.keepsSpace : space === 'preserve',
      extensions: extensions.length ? new Set([...outer.extensions, ...extensions]) : outer.extensions,
      excluded: excluded.length ? new Set([...outer.excluded, ...excluded]) : outer.excluded,
    };
    this.declared = outer.declared;
    this.namespaces = element.namespaces;
    this.base = this.around.base;
    this.isLast = outer.isLast;
    this.excluded = this.around.excluded;
  }

  get place(): Context['place'] {
    return { file: this.around.module.name, line: this.element.line };
  }

  /** A whole declaration. A global variable leaves its value as the result. */
  body(): Body {
    const { element, around } = this;
    let run: Instruction;
    if (isXsl(element, 'variable', 'param')) {
      const value = this.value().run;
      run = (node, frame) => void (frame.result = value(node, frame));
    } else if (isXsl(element, 'attribute-set')) {
      const own = this.content({ children: element.children.filter((child) => isXsl(child, 'attribute')) });
      run = inSequence([compileAttributeSets(this) ?? NOTHING, own]);
    } else run = this.content({ mayBeLast: isXsl(element, 'template') });
    return { run, slots: around.layout.slots, parameters: around.layout.parameters, ...this.place };
  }

  child(element: Element, changes?: Partial<Surroundings>): Compilation {
    return new Compilation(element, changes ? { ...this.around, ...changes } : this.around);
  }

  children(local: string): Compilation[] {
    return this.element.children.filter((child) => isXsl(child, local)).map((child) => this.child(child));
  }

  error(cause: string): Error {
    if (this.around.isDynamic) return new NotXPath1(cause);
    return new TrifoldError({ code: 'transform-failed', ...this.place, cause });
  }

  locating<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const isLimit = error instanceof TooLarge || error instanceof RangeError || isStackOverflow(error);
      throw isLimit || error instanceof TrifoldError ? error : this.error(messageOf(error));
    }
  }

  name(attribute: string): string {
    return nameIn(this.element, attribute);
  }

  expression(attribute: string, fallback = ''): Compiled {
    return this.compiled(this.element.attributes[attribute] ?? fallback);
  }

  dynamic(xpath: string): Compiled {
    return compileExpression(parseXPath(xpath, true), this.child(this.element, { isDynamic: true }));
  }

  template(attribute: string): CompiledString | undefined {
    const text = this.element.attributes[attribute];
    if (text === undefined) return undefined;
    let parts: string[];
    try {
      parts = splitTemplate(text);
    } catch (error) {
      return { type: 'string', run: asString(failing(this, syntaxError(text, error as Error))) };
    }
    if (parts.length === 1) return constant(parts[0] ?? '');
    const runs = parts.flatMap((part, n) => (n % 2 ? asString(this.compiled(part)) : part ? () => part : []));
    return { type: 'string', run: joined(runs) };
  }

  variable(written: string): Compiled {
    const name = expandedName(written, this.namespaces);
    const local = this.localNamed(name);
    if (local) {
      const { slot, type } = local;
      return {
        type,
        run: (_: number, frame: Parameters<Run<Value>>[1]) => activationOf(frame).variables[slot],
      } as Compiled;
    }
    const slot = this.declared.globalSlots.get(name);
    if (slot !== undefined) return anything((_, frame) => activationOf(frame).session.global(slot));
    const { run: fail } = failing(this, `XPST0008: The variable $${written} is not declared`);
    return anything((node, frame) => activationOf(frame).session.undeclared(name) ?? fail(node, frame));
  }

  isLocal(written: string): boolean {
    return this.localNamed(expandedName(written, this.namespaces)) !== undefined;
  }

  readsPosition(written: string): boolean {
    return this.mayRead(written, /\b(position|last)\s*\(/);
  }

  isSteady(written: string): boolean {
    return !this.mayRead(written, /\bcurrent\s*\(/);
  }

  call(written: string, args: Compiled[]): Compiled {
    const prefix = prefixOf(written);
    if (prefix && !this.namespaces[prefix])
      return failing(this, `XPST0081: The prefix ${prefix} is not declared`);
    const definition = prefix
      ? extensionFunction(expandedName(written, this.namespaces), this)
      : XSLT_FUNCTIONS.get(written);
    if (!definition) return failing(this, `XPST0017: XSLT 1.0 has no function ${written}`);
    return compileCall<Context>(written, definition, args, this);
  }

  value(): Compiled {
    if (this.element.attributes.select !== undefined) return this.expression('select');
    if (!this.significant(this.element.children).length) return constant('');
    const { base } = this;
    const content = this.content();
    return anything((node, frame) => {
      const output = new Output();
      content(node, activationOf(frame), output);
      return new Fragment(output.events, base);
    });
  }

  text(): Run<string> {
    const parts = this.significant(this.element.children).map((child) => {
      if (typeof child === 'string') return () => child;
      return isXsl(child, 'value-of') ? asString(this.child(child).expression('select')) : undefined;
    });
    if (parts.every((part) => part !== undefined)) return joined(parts);
    const content = this.content();
    return (node, frame) => {
      const output = new Output();
      content(node, activationOf(frame), output);
      return textIn(output.events);
    };
  }

  /** A variable is in scope for the siblings that follow it. */
  content({ mayBeLast = false, children = this.element.children } = {}): Instruction {
    const nodes = this.significant(children);
    let { locals } = this.around;
    const instructions = nodes.map((node, n): Instruction => {
      if (typeof node === 'string') return writing(node);
      const at = this.child(node, { locals, isLast: mayBeLast && this.isLast && n === nodes.length - 1 });
      if (!isXsl(node, 'variable', 'param')) return at.instruction();
      const [assign, local] = at.binding();
      locals = { ...local, outer: locals };
      return assign;
    });
    return inSequence(instructions);
  }

  private localNamed(name: string): Local | undefined {
    let local = this.around.locals;
    while (local && local.name !== name) local = local.outer;
    return local;
  }

  /** Whether an extension function may make a call that we cannot see from here. Libraries and scripts get only their arguments. */
  private mayRead(written: string, call: RegExp): boolean {
    if (!prefixOf(written)) return false;
    const name = expandedName(written, this.namespaces);
    const declared = this.declared.functions.get(name)?.declaration.element;
    if (!declared) return /^(evaluate|map)$/.test(splitName(name)[1]);
    return selfAndDescendants(declared).some(
      (element) =>
        isXsl(element, 'call-template') ||
        Object.values(element.attributes).some((text = '') => call.test(text) || /:[\w.-]+\s*\(/.test(text)),
    );
  }

  private instruction(): Instruction {
    const { uri, local } = this.element;
    if (uri !== XSL)
      return (this.around.extensions.has(uri) || uri === EXSLT_FUNCTIONS ? extensionElement : literalElement)(
        this,
      );
    // Such as xsl:sort, which its parent has read, or one that is out of place.
    return INSTRUCTIONS.get(local)?.(this) ?? (ATTRIBUTE_RULES.has(local) ? NOTHING : extensionElement(this));
  }

  private binding(): [Instruction, Local] {
    const { layout } = this.around;
    const { type, run } = this.value();
    const [name, slot] = [this.name('name'), layout.slots++];
    if (this.element.local === 'variable' || layout.parameters.has(name))
      return [(node, frame) => void (frame.variables[slot] = run(node, frame)), { name, slot, type }];
    layout.parameters.set(name, slot);
    return [(node, frame) => void (frame.variables[slot] ??= run(node, frame)), { name, slot, type: 'any' }];
  }

  private significant(children: Node[]): Node[] {
    // Space before a parameter or a sort key is never text.
    const first = children.findLastIndex((child) => isXsl(child, 'param', 'sort'));
    return children.filter((child, n) => !isSpace(child) || (this.around.keepsSpace && n > first));
  }

  private compiled(text: string): Compiled {
    const expression = parseOnce(text);
    return expression instanceof NotXPath1
      ? failing(this, syntaxError(text, expression))
      : compileExpression(expression, this);
  }
}

function writing(text: string): Instruction {
  return (_node, _frame, output) => {
    output.text(text);
  };
}

function inSequence(all: Instruction[]): Instruction {
  const instructions = all.filter((instruction) => instruction !== NOTHING);
  if (instructions.length <= 1) return instructions[0] ?? NOTHING;
  const picks = instructions.map(({ pick }) => pick);
  return (node, frame, output) => {
    for (let n = 0; n < instructions.length; n += 1)
      (picks[n]?.(node, frame) ?? instructions[n] ?? NOTHING)(node, frame, output);
  };
}
