// Xalan's SQL library.
import type { Events } from '../../xml/events.js';
import { ELEMENT } from '../../xml/tree.js';
import { anything } from '../../xpath/compiled.js';
import { define, type Definition } from '../../xpath/functions.js';
import { addEvents, attributeOf, kindOf, nameOf, textOf } from '../../xpath/nodes.js';
import { Fragment, Opaque, toText, type NodeSet, type Value } from '../../xpath/values.js';
import type { SqlFunction } from '../library/libraries.js';
import { Connection } from '../library/sql.js';
import { activationOf, type Context, type Session } from './model.js';
import { childrenOf } from './modes.js';

interface Call {
  session: Session;
  at: Context;
}

/** Features that would change what a query means or gives. */
const LACKING_FEATURE = /^(inline-variables|multiple-results)$/;

/** A result is always read whole, and connections are always pooled. */
const ACCEPTED = method(0, 0, () => []);

export const SQL: Record<SqlFunction, Definition<Context>> = {
  new: sqlFunction(0, 4, ({ session }, args) => {
    const { databases } = session.environment.job;
    if (!databases) throw new Error('Only a site can use a database');
    const connection = new Connection(databases());
    if (args.length) connection.open(addressIn(args));
    return new Opaque(connection);
  }),
  connect: method(1, 4, (connection, args) => (connection.open(addressIn(args)), true)),
  close: method(0, 1, (connection, [result]) => {
    if (result === undefined) connection.database = undefined;
    return [];
  }),

  query: method(1, 1, (connection, [sql = ''], call) => run(connection, toText(sql), undefined, call)),
  pquery: method(1, 2, (connection, [sql = '', types = ''], call) =>
    run(connection, toText(sql), toText(types).match(/\w+/g) ?? [], call),
  ),
  getError: method(0, 0, (connection, _, { at }) => documentOf(connection.errorDocument(), at)),

  addParameter: method(1, 1, ({ parameters }, [value = '']) => {
    parameters.push({ value: typeof value === 'object' ? toText(value) : value });
    return [];
  }),
  addParameterWithType: method(2, 2, ({ parameters }, [value = '', type = '']) => {
    parameters.push({ value: toText(value), type: toText(type) });
    return [];
  }),
  // An element is a list of parameters, or else one itself.
  addParameterFromElement: method(1, 1, ({ parameters }, [list = '']) => {
    for (const node of nodesOf(list).flatMap((one) => (elementsIn(one).length ? elementsIn(one) : one)))
      parameters.push({ value: textOf(node), type: attributeOf(node, 'type') });
    return [];
  }),
  clearParameters: method(0, 0, (connection) => (connection.parameters = [])),

  setFeature: method(2, 2, ({ features }, [name = '', value = '']) => {
    if (LACKING_FEATURE.test(toText(name)) && toText(value) === 'true')
      throw new Error(`The SQL feature ${toText(name)} is not available`);
    features.set(toText(name), toText(value));
    return [];
  }),
  getFeature: method(1, 1, ({ features }, [name = '']) => features.get(toText(name)) ?? 'false'),
  enableStreamingMode: ACCEPTED,
  disableStreamingMode: ACCEPTED,
  enableCacheNodes: ACCEPTED,
  disableCacheNodes: ACCEPTED,
  enableDefaultConnectionPool: ACCEPTED,
  disableDefaultConnectionPool: ACCEPTED,
};

function sqlFunction(
  least: number,
  most: number,
  work: (call: Call, args: Value[]) => Value,
): Definition<Context> {
  return define(least, most, (args, at) =>
    anything((node, frame) => {
      const values = args.slice(0, args.given).map(({ run: valueOf }) => valueOf(node, frame));
      return at.locating(() => work({ session: activationOf(frame).session, at }, values));
    }),
  );
}

/** A function whose first argument is the connection. The arity is of the others. */
function method(
  least: number,
  most: number,
  work: (connection: Connection, args: Value[], call: Call) => Value,
): Definition<Context> {
  return sqlFunction(least + 1, most + 1, (call, [first, ...args]) => {
    if (first instanceof Opaque && first.value instanceof Connection) return work(first.value, args, call);
    throw new Error('The first argument must be a connection from sql:new');
  });
}

/** As in Xalan, a query that fails gives no nodes, and the stylesheet goes on. */
function run(
  connection: Connection,
  sql: string,
  types: string[] | undefined,
  { session, at }: Call,
): NodeSet {
  const result = connection.query(sql, types);
  if (connection.refusal)
    session.environment.warn({
      ...at.place,
      cause: `The query gives no nodes: ${connection.refusal.message}`,
    });
  return documentOf(result, at);
}

/** A name; a driver and a URL, with a user and password that the configuration overrules; or an element with a dburl. */
function addressIn([first = '', url]: Value[]): string {
  if (url !== undefined) return toText(url);
  const holders = nodesOf(first).flatMap((node) => [node, ...elementsIn(node)]);
  const dburl = holders.flatMap(elementsIn).find((node) => nameOf(node).local.toLowerCase() === 'dburl');
  return dburl === undefined ? toText(first) : textOf(dburl);
}

function documentOf(events: Events | undefined, { base }: Context): NodeSet {
  return events ? [addEvents(events, base)] : [];
}

function nodesOf(value: Value): NodeSet {
  return value instanceof Fragment ? value.nodes() : Array.isArray(value) ? value : [];
}

function elementsIn(node: number): NodeSet {
  return childrenOf(node).filter((child) => kindOf(child) === ELEMENT);
}
