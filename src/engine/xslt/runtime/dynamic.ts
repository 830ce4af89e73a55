// EXSLT's dynamic module.
import { END, NONE, start } from '../../xml/events.js';
import { nameOf } from '../../xml/names.js';
import { anything, asNodes, asString, nodes, type Frame, type Run } from '../../xpath/compiled.js';
import { define } from '../../xpath/functions.js';
import { addEvents } from '../../xpath/nodes.js';
import { inOrder } from '../../xpath/order.js';
import { NotXPath1 } from '../../xpath/parse.js';
import { Fragment, toText, type NodeSet, type Value } from '../../xpath/values.js';
import { activationOf, calledFrom, type Context } from './model.js';
import { childrenOf } from './modes.js';

const MOST_REMEMBERED = 500;

export const evaluate = define<Context>(1, 1, ([argument], at) => {
  const [xpath, valueOf] = [asString(argument), evaluator(at)];
  return anything((node, frame) => valueOf(xpath(node, frame), node, frame));
});

export const map = define<Context>(2, 2, ([first, second], at) => {
  const [select, text, valueOf] = [asNodes(first, at).run, asString(second), evaluator(at)];
  return nodes((node, frame) => {
    const [contexts, xpath] = [select(node, frame), text(node, frame)];
    const own = calledFrom(activationOf(frame), activationOf(frame).variables);
    own.size = contexts.length;
    const values = contexts.map((context, n) => {
      own.position = n + 1;
      return valueOf(xpath, context, own);
    });
    return inOrder(values.flatMap((value) => asElements(value, at.base)));
  });
});

/** A string that is not XPath 1.0 gives no nodes. */
function evaluator(at: Context): (xpath: string, node: number, frame: Frame) => Value {
  const known = new Map<string, Run<Value>>();
  return (xpath, node, frame) => {
    try {
      const run = known.get(xpath) ?? at.dynamic(xpath).run;
      if (known.size < MOST_REMEMBERED) known.set(xpath, run);
      // An error may leave the frame in the middle of a predicate, so the caller's is not used.
      return run(node, calledFrom(activationOf(frame), activationOf(frame).variables));
    } catch (error) {
      if (!(error instanceof NotXPath1)) throw error;
      if (xpath.trim())
        activationOf(frame).session.environment.job.onMessage(
          `evaluate() gives no nodes for "${xpath}". ${error.message}.`,
        );
      return [];
    }
  };
}

/** What is not made of nodes becomes an element that is named for its type. */
function asElements(value: Value, url: string): NodeSet {
  if (Array.isArray(value)) return value;
  if (value instanceof Fragment) return value.nodes();
  const name = nameOf(
    `exsl:${typeof value === 'object' ? 'string' : typeof value}`,
    'http://exslt.org/common',
  );
  const text = value === false ? '' : toText(value);
  return childrenOf(addEvents([start(name, NONE), ...(text ? [text] : []), END], url));
}
