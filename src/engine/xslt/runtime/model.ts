import type { TreeData } from '../../xml/tree.js';
import type { Compiled, CompiledString, Frame, Run, Scope } from '../../xpath/compiled.js';
import type { NodeSet, Value } from '../../xpath/values.js';
import type { Dialect } from '../dialect.js';
import type { Element, Node } from '../elements.js';
import type { DocumentCall } from '../documents.js';
import type { Environment } from '../environment.js';
import type { Declaration } from '../modules.js';
import type { Output } from './output.js';
import { spend } from '../../xpath/budget.js';

/**
 * Each closure that is still running takes some of the stack at every level of a recursion, and a library has only
 * its caller's. So what can be decided beforehand is, in a call that has returned by then.
 */
export interface Instruction {
  (node: number, frame: Activation, output: Output): void;
  /** Given if all that it does is to run another. */
  pick?: Run<Instruction>;
}

export function branching(pick: Run<Instruction>): Instruction {
  const run: Instruction = (node, frame, output) => {
    pick(node, frame)(node, frame, output);
  };
  return Object.assign(run, { pick });
}

/** How to compile one kind of element. */
export type Definition = (at: Context) => Instruction;

export type Variables = (Value | undefined)[];

/** One call of a template, function, attribute set or global variable. */
export class Activation implements Frame {
  position = 1;
  size = 1;
  /** The template rule being applied, for xsl:apply-imports. */
  rule: AppliedRule | undefined = undefined;
  /** A template to run next in this same activation, so that a loop by recursion needs no stack. */
  tail: Body | undefined = undefined;
  /** From func:result. */
  result: Value | undefined = undefined;

  constructor(
    readonly session: Session,
    public current: number,
    public variables: Variables,
  ) {}
}

/** XPath knows only its own part of a frame. Every one that it is given is an activation. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- a test here would slow every step
export const activationOf = (frame: Frame): Activation => frame as Activation;

export interface Body {
  run: Instruction;
  /** How many variables it has. */
  slots: number;
  /** The slot of each parameter, by Q{uri}local, in their order. */
  parameters: Map<string, number>;
  /** For an error that has no better place. */
  file: string;
  line: number;
}

/** A declaration with content. That is compiled when it first runs, since a page uses little of a large stylesheet. */
export interface Template {
  declaration: Declaration;
  body(): Body;
}

export interface AppliedRule {
  template: Template;
  mode: Mode;
}

/** The values of xsl:with-param, by turns with their names. */
export type Passed = readonly (string | Value)[];

export interface Mode {
  /** Readies a frame for the rule that matches, and gives that. With `importsOf`, only what its module imports counts. */
  enter(node: number, frame: Activation, passed: Passed, importsOf?: Declaration): Instruction;
}

/** What compiled code needs of the transform that is running. */
export interface Session {
  environment: Environment;
  /** The template that was started last. */
  running?: Body;
  global(slot: number): Value;
  /** A parameter that is given and not declared, if the dialect lets it be read. */
  undeclared(name: string): Value | undefined;
  /** The nodes of a node's document by their values for a key. Nothing, if no key has that name. */
  key(name: string, node: number): ReadonlyMap<string, NodeSet> | undefined;
  /** The root of a document, or nothing if it cannot be had. */
  document(reference: string, base: string, call: DocumentCall): number | undefined;
  /** The tree of a document's file, with its lines and columns. The document may be a window of it. */
  placesOf(root: number): TreeData | undefined;
  callScript(name: string, args: Value[]): Value;
  callScriptElement(name: string, attributes: Record<string, string>, node: number): Value;
}

/** What the compiler can look up in the whole stylesheet. Every name is Q{uri}local. */
export interface Declared {
  dialect: Dialect;
  globalSlots: ReadonlyMap<string, number>;
  templates: ReadonlyMap<string, Template>;
  functions: ReadonlyMap<string, Template>;
  attributeSets: ReadonlyMap<string, Template[]>;
  /** From a namespace in the stylesheet to the one in the result. */
  aliases: ReadonlyMap<string, { prefix: string; uri: string }>;
  mode(name: string): Mode;
  /** Whether running an element may do more than give a result. */
  hasEffect(element: Element): boolean;
}

/** An element that is being compiled, with what is in scope there. */
export interface Context extends Scope {
  element: Element;
  declared: Declared;
  place: { file: string; line: number };
  /** The base URL. */
  base: string;
  /** Nothing runs after it in its template. */
  isLast: boolean;
  /** The namespaces that a literal result element does not copy. */
  excluded: ReadonlySet<string>;
  child(element: Element): Context;
  /** The children that are one kind of XSLT element. */
  children(local: string): Context[];
  /** By its name as written. */
  isLocal(variable: string): boolean;
  /** Whether a function gives the same for the same arguments and context node, throughout a transform. */
  isSteady(name: string): boolean;
  expression(attribute: string, fallback?: string): Compiled;
  /** Compiles a string at run time. */
  dynamic(xpath: string): Compiled;
  /** An attribute value template. Nothing, if the attribute is missing. */
  template(attribute: string): CompiledString | undefined;
  /** A name in an attribute, as Q{uri}local. */
  name(attribute: string): string;
  /** The children as instructions. */
  content(options?: { mayBeLast?: boolean; children?: Node[] }): Instruction;
  /** The text that the children make. */
  text(): Run<string>;
  /** The value of a variable or parameter. */
  value(): Compiled;
  /** Gives an error from a library or script this place. */
  locating<T>(work: () => T): T;
}

/** An instruction that makes the page fail when it is reached. */
export function failure(at: Context, cause: string): Instruction {
  return () => {
    throw at.error(cause);
  };
}

export const NOTHING: Instruction = () => undefined;

/** A loop by recursion that goes on for longer is taken to be endless. */
const MOST_TAIL_CALLS = 10_000_000;

export function enterBody(body: Body, { session }: Activation): Instruction {
  spend();
  session.running = body;
  return body.run;
}

/** Call after a body has run. */
export function runTailCalls(node: number, frame: Activation, output: Output): void {
  for (let calls = 0; frame.tail; calls += 1) {
    if (calls === MOST_TAIL_CALLS) throw new RangeError('Maximum call stack size exceeded');
    spend();
    const next = (frame.session.running = frame.tail);
    frame.tail = undefined;
    next.run(node, frame, output);
  }
}

export function variablesFor(body: Body, passed: Passed): Variables {
  const variables: Variables = new Array<Value | undefined>(body.slots);
  for (let n = 0; n < passed.length; n += 2) {
    const slot = body.parameters.get(passed[n] as string);
    if (slot !== undefined) variables[slot] = passed[n + 1];
  }
  return variables;
}

/** A new activation that has the caller's position, current node and rule. */
export function calledFrom(caller: Activation, variables: Variables): Activation {
  const frame = new Activation(caller.session, caller.current, variables);
  frame.position = caller.position;
  frame.size = caller.size;
  frame.rule = caller.rule;
  return frame;
}
