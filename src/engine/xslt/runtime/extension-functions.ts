import { splitName } from '../../xml/names.js';
import { ELEMENT, eventsOf } from '../../xml/tree.js';
import {
  anything,
  asBoolean,
  asNodes,
  asNumber,
  asString,
  nodes,
  string,
  type Compiled,
  type Run,
} from '../../xpath/compiled.js';
import { define, type Definition } from '../../xpath/functions.js';
import { addEvents, kindOf, NODES, textOf } from '../../xpath/nodes.js';
import { Fragment, Opaque, toText, type Value } from '../../xpath/values.js';
import { arityOf, type Caller, type LibraryFunction } from '../library/definition.js';
import { builtInFunction, SAXON_6, type Intrinsic } from '../library/libraries.js';
import { evaluate, map } from './dynamic.js';
import {
  activationOf,
  calledFrom,
  enterBody,
  runTailCalls,
  variablesFor,
  type Context,
  type Session,
  type Template,
} from './model.js';
import { childrenOf } from './modes.js';
import { NODE_INFO } from './node-info.js';
import { Output } from './output.js';
import { SQL } from './sql.js';
import { spend } from '../../xpath/budget.js';

const INTRINSICS: Record<Intrinsic, Definition<Context>> = {
  /** What is not made of nodes becomes a text node. */
  'node-set': define(1, 1, ([argument], at) => {
    if (argument.type === 'nodes') return argument;
    return nodes((node, frame) => {
      const value = argument.run(node, frame);
      if (Array.isArray(value)) return value;
      return value instanceof Fragment ? value.nodes() : childrenOf(addEvents([toText(value)], at.base));
    });
  }),

  'object-type': define(1, 1, ([{ run }]) =>
    string((node, frame) => {
      const value = run(node, frame);
      if (typeof value !== 'object') return typeof value;
      return Array.isArray(value) ? 'node-set' : value instanceof Opaque ? 'external' : 'RTF';
    }),
  ),

  evaluate,
  map,
  ...SQL,
  ...NODE_INFO,
};

/** The functions of Saxon 6 that libxslt has. A stored expression is its text. */
const SAXON_6_FUNCTIONS = new Map<string, Definition<Context>>([
  ['node-set', INTRINSICS['node-set']],
  ['expression', define(1, 1, ([text]) => string(asString(text)))],
  ['eval', evaluate],
  ['evaluate', evaluate],
  ['line-number', NODE_INFO.lineNumber],
  ['systemId', NODE_INFO.systemId],
]);

/** A function that the stylesheet declares or the engine has, by its name with a namespace. */
export function knownFunction(name: string, { declared }: Context): Definition<Context> | undefined {
  const own = declared.functions.get(name);
  if (own) return stylesheetFunction(own);
  const [uri, local] = splitName(name);
  if (uri === SAXON_6 && declared.dialect.hasSaxon6) return SAXON_6_FUNCTIONS.get(local);
  const builtIn = builtInFunction(uri, local);
  return typeof builtIn === 'string' ? INTRINSICS[builtIn] : builtIn && libraryFunction(builtIn);
}

/** Whether a script has a function shows only when it is called. */
export function extensionFunction(name: string, at: Context): Definition<Context> {
  return knownFunction(name, at) ?? scriptFunction(name);
}

function stylesheetFunction(template: Template): Definition<Context> {
  return define(0, Infinity, (args) => {
    const values = args.slice(0, args.given).map(({ run }) => run);
    return anything((node, frame) => {
      const body = template.body();
      const variables = variablesFor(body, []);
      let n = 0;
      for (const slot of body.parameters.values()) variables[slot] = values[n++]?.(node, frame);
      const own = calledFrom(activationOf(frame), variables);
      const output = new Output();
      enterBody(body, own)((own.current = node), own, output);
      runTailCalls(node, own, output);
      return own.result ?? '';
    });
  });
}

function scriptFunction(name: string): Definition<Context> {
  return define(0, Infinity, (args, at) =>
    anything((node, frame) => {
      const values = args.slice(0, args.given).map(({ run }) => run(node, frame));
      return at.locating(() => activationOf(frame).session.callScript(name, values));
    }),
  );
}

function libraryFunction(definition: LibraryFunction): Definition<Context> {
  const letters = definition.parameters.replace('|', '');
  return define(...arityOf(definition), (args, at) => {
    const values = args.slice(0, args.given).map((argument, n) => converted(argument, letters.charAt(n), at));
    const run: Run<Value> = (node, frame) => {
      spend();
      const given = values.map((value) => value(node, frame)) as never[];
      return at.locating(() => definition.run(callerFor(activationOf(frame).session, at), ...given)) as Value;
    };
    return { type: definition.returns === 'unknown' ? 'any' : definition.returns, run } as Compiled;
  });
}

function converted(argument: Compiled, letter: string, at: Context): Run<Value> {
  if (letter === 's') return asString(argument);
  if (letter === 'n') return asNumber(argument);
  if (letter === 'b') return asBoolean(argument);
  if (letter === 'o') return asNodes(argument, at).run;
  return (node, frame) => {
    const value = argument.run(node, frame);
    return Array.isArray(value) ? value : toText(value);
  };
}

function callerFor({ environment: { now, random } }: Session, { base }: Context): Caller {
  return {
    now,
    random,
    textOf: (node) => textOf(node as number),
    childrenOf: (node) => childrenOf(node as number),
    build: (events) => addEvents(events, base),
    elementEventsOf: (node) =>
      kindOf(node as number) === ELEMENT ? eventsOf(NODES, node as number) : undefined,
  };
}
