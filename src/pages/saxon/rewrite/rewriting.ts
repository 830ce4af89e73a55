import { instruction, isDeclaration, type Element, type Node } from '../../../engine/xslt/elements.js';
import type { OwnFunctions } from './functions.js';
import type { Value } from './values.js';

export interface ModuleContext {
  base: string;
  functions: OwnFunctions;
  /** The names of the whole stylesheet's global variables. */
  globals: string[];
  version: number;
  /** Recover from errors as XSLT 1.0 allows. It is slow, so it is for a stylesheet that has failed without. */
  recover: boolean;
}

/** One element being rewritten, with what is in scope there. */
export interface Rewriting {
  element: Element;
  module: ModuleContext;
  children(nodes?: Node[]): Node[];
  /** Nothing, if the attribute is missing or not XPath 1.0. */
  value(attribute: string, fallback?: string): Value | undefined;
  /** The attribute translated and converted, or as it is if it cannot be. */
  expression(attribute: string, convert?: (value: Value) => string): string | undefined;
  pattern(attribute: string): string | undefined;
  /** These attributes as attribute value templates. */
  templates(...attributes: string[]): Element['attributes'];
  isWithin(...instructions: string[]): boolean;
}

/** Our instruction on the line of the user's element, with its namespace declarations. */
export function inPlaceOf({ attributes, line }: Element, replacement: Element): Element {
  const declarations = Object.entries(attributes).filter(([name]) => isDeclaration(name));
  return {
    ...replacement,
    attributes: { ...Object.fromEntries(declarations), ...replacement.attributes },
    line,
  };
}

/** Several instructions in place of one. Variables among them end with it. */
export function block(element: Element, ...content: Node[]): Element {
  return inPlaceOf(element, instruction('if', { test: 'true()' }, content));
}
