import type { Events } from '../../xml/events.js';

/** A library only hands nodes around, and asks its caller about them. */
export type Node = unknown;

/** What a library function needs from the engine that calls it. */
export interface Caller {
  textOf: (node: Node) => string;
  /** Nothing, for a node that is no element. */
  elementEventsOf: (node: Node) => Events | undefined;
  /** Makes a tree, and gives its root. */
  build: (events: Events) => Node;
  childrenOf: (node: Node) => Node[];
  /** The page can then not be cached. */
  now: () => Date;
  random: () => number;
}

export interface LibraryFunction {
  /** A letter for each: string, number, boolean, o for nodes, or a for nodes or else one string. "|" starts the optional ones. */
  parameters: string;
  returns: 'string' | 'number' | 'boolean' | 'nodes' | 'unknown';
  run: (caller: Caller, ...args: never[]) => string | number | boolean | Node[];
}

export type Library = Record<string, LibraryFunction>;

export function fn(
  parameters: string,
  returns: LibraryFunction['returns'],
  run: LibraryFunction['run'],
): LibraryFunction {
  return { parameters, returns, run };
}

/** Functions that are alike but for their names. */
export function each(names: string, define: (name: string) => LibraryFunction): Library {
  return Object.fromEntries(names.split(' ').map((name) => [name, define(name)]));
}

export function arityOf({ parameters }: { parameters: string }): [least: number, most: number] {
  const count = (letters: string): number => letters.replace(/\W/g, '').length;
  return [count(parameters.split('|')[0] ?? ''), count(parameters)];
}
