import type { Namespaces } from '../xml/names.js';
import type { NodeTest } from './axes.js';
import { NO_NODE, textOf } from './nodes.js';
import { numbers } from './numbers.js';
import { Fragment, toBoolean, toNumber, toText, type NodeSet, type Value } from './values.js';
import { checkSize } from './budget.js';

/** The dynamic context, but for the context node. */
export interface Frame {
  position: number;
  size: number;
}

export type Run<T> = (node: number, frame: Frame) => T;

export interface CompiledNodes {
  type: 'nodes';
  run: Run<NodeSet>;
  /** Quicker ways to the first node or NO_NODE, and to whether there is one. */
  first?: Run<number>;
  exists?: Run<boolean>;
  /** There is never more than one. */
  isSingle?: boolean;
  /** Set if the nodes are just those attributes and children of the context node that pass one of these tests. */
  childOrAttributeTests?: NodeTest[];
}

/** An expression as a function, with what it is known to give. */
export type Compiled =
  | { type: 'string'; run: Run<string>; constant?: string }
  | { type: 'number'; run: Run<number>; constant?: number }
  | { type: 'boolean'; run: Run<boolean> }
  | CompiledNodes
  | { type: 'any'; run: Run<Value> };

export type CompiledString = Extract<Compiled, { type: 'string' }>;

/** The static context. */
export interface Scope {
  namespaces: Namespaces;
  /** By its name as written. */
  variable(name: string): Compiled;
  /** A call to a function that is not XPath's own. */
  call(name: string, args: Compiled[]): Compiled;
  /** Whether a call to such a function may read the context's position or size. */
  readsPosition(name: string): boolean;
  /** An error at this place. */
  error(cause: string): Error;
}

export const string = (run: Run<string>): Compiled => ({ type: 'string', run });
export const number = (run: Run<number>): Compiled => ({ type: 'number', run });
export const boolean = (run: Run<boolean>): Compiled => ({ type: 'boolean', run });
export const nodes = (run: Run<NodeSet>): CompiledNodes => ({ type: 'nodes', run });
export const anything = (run: Run<Value>): Compiled => ({ type: 'any', run });

export function single(first: Run<number>): CompiledNodes {
  const run: Run<NodeSet> = (node, frame) => {
    const found = first(node, frame);
    return found === NO_NODE ? [] : [found];
  };
  return { type: 'nodes', run, first, isSingle: true };
}

export function constant(text: string): CompiledString {
  return { type: 'string', run: () => text, constant: text };
}

export function joined(parts: Run<string>[]): Run<string> {
  if (parts.length === 1) return parts[0] as Run<string>;
  return (node, frame) => {
    let text = '';
    for (const part of parts) text += part(node, frame);
    checkSize(text.length);
    return text;
  };
}

export const CONTEXT_NODE = single((node) => node);

/** As in libxslt, a mistake is an error only if it is reached. */
export function failing(scope: Scope, cause: string): Compiled {
  return anything(() => {
    throw scope.error(cause);
  });
}

export function firstOf({ first, run }: CompiledNodes): Run<number> {
  return first ?? ((node, frame) => run(node, frame)[0] ?? NO_NODE);
}

export function asString(compiled: Compiled): Run<string> {
  if (compiled.type === 'string') return compiled.run;
  if (compiled === CONTEXT_NODE) return textOf;
  if (compiled.type === 'nodes') {
    const first = firstOf(compiled);
    return (node, frame) => {
      const found = first(node, frame);
      return found === NO_NODE ? '' : textOf(found);
    };
  }
  if (compiled.type === 'number') return (node, frame) => numbers.write(compiled.run(node, frame));
  const { run } = compiled;
  return (node, frame) => toText(run(node, frame));
}

export function asNumber(compiled: Compiled): Run<number> {
  if (compiled.type === 'number') return compiled.run;
  if (compiled.type === 'any' || compiled.type === 'boolean') {
    const { run } = compiled;
    return (node, frame) => toNumber(run(node, frame));
  }
  const text = asString(compiled);
  return (node, frame) => numbers.read(text(node, frame));
}

export function asBoolean(compiled: Compiled): Run<boolean> {
  if (compiled.type === 'boolean') return compiled.run;
  if (compiled.type === 'nodes' && compiled.exists) return compiled.exists;
  if (compiled.type === 'nodes') {
    const first = firstOf(compiled);
    return (node, frame) => first(node, frame) !== NO_NODE;
  }
  const { run } = compiled;
  return (node, frame) => toBoolean(run(node, frame));
}

/** A fragment counts as its root, which XSLT 1.0 forbids and later versions allow. */
export function asNodes(compiled: Compiled, scope: Scope): CompiledNodes {
  if (compiled.type === 'nodes') return compiled;
  const { run } = compiled;
  return nodes((node, frame) => {
    const value = run(node, frame);
    if (Array.isArray(value)) return value;
    if (value instanceof Fragment) return value.nodes();
    throw scope.error(
      `XPTY0004: A node-set is needed, and the ${typeof value} "${toText(value).slice(0, 40)}" is none`,
    );
  });
}
