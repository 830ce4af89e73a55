import { expandedName, splitName } from '../../xml/names.js';
import {
  asNodes,
  asNumber,
  asString,
  boolean,
  firstOf,
  nodes,
  single,
  string,
  type Compiled,
  type Run,
} from '../../xpath/compiled.js';
import { define, XPATH_FUNCTIONS, type Definition } from '../../xpath/functions.js';
import { baseOf, documentOf, NO_NODE, textOf } from '../../xpath/nodes.js';
import { inOrder } from '../../xpath/order.js';
import { toText, type NodeSet } from '../../xpath/values.js';
import { XSL } from '../elements.js';
import { knownFunction } from './extension-functions.js';
import { INSTRUCTIONS } from './instructions/index.js';
import { activationOf, type Context } from './model.js';

const NO_NODES: NodeSet = [];

/** An argument that is a name, as Q{uri}local. */
function asName(argument: Compiled, { namespaces }: Context): Run<string> {
  if (argument.type === 'string' && argument.constant !== undefined) {
    const name = expandedName(argument.constant, namespaces);
    return () => name;
  }
  const text = asString(argument);
  return (node, frame) => expandedName(text(node, frame), namespaces);
}

/** XSLT 1.0, sections 12 and 15. */
export const XSLT_FUNCTIONS: ReadonlyMap<string, Definition<Context>> = new Map<string, Definition<Context>>(
  Object.entries({
    current: define<Context>(0, 0, () => single((_, frame) => activationOf(frame).current)),

    key: define<Context>(2, 2, ([first, second], at) => {
      const name = asName(first, at);
      const values = second.type === 'nodes' && second.isSingle ? undefined : second.run;
      const one = firstOf(asNodes(second, at));
      return nodes((node, frame) => {
        const index = activationOf(frame).session.key(name(node, frame), node);
        if (!index) throw at.error(`XTDE1260: No xsl:key is named ${name(node, frame).replace('Q{}', '')}`);
        if (!values) {
          const found = one(node, frame);
          return (found !== NO_NODE && index.get(textOf(found))) || NO_NODES;
        }
        const value = values(node, frame);
        if (!Array.isArray(value) || value.length === 1) return index.get(toText(value)) ?? NO_NODES;
        return inOrder([...new Set(value.map(textOf))].flatMap((text) => index.get(text) ?? NO_NODES));
      });
    }),

    document: define<Context>(1, 2, (args, at) => {
      const [references, from] = [args[0].run, args.given > 1 ? firstOf(asNodes(args[1], at)) : undefined];
      const call = { ...at.place, isLiteral: args[0].type === 'string' && Boolean(args[0].constant) };
      return nodes((node, frame) => {
        const value = references(node, frame);
        const given = from?.(node, frame) ?? NO_NODE;
        const rootFor = (reference: string, holder: number): NodeSet => {
          const place = given === NO_NODE ? holder : given;
          const base = place === NO_NODE ? at.base : baseOf(place);
          const root = at.locating(() => activationOf(frame).session.document(reference, base, call));
          return root === undefined ? [] : [root];
        };
        if (!Array.isArray(value)) return rootFor(toText(value), NO_NODE);
        const roots: number[] = [];
        for (const holder of value) roots.push(...rootFor(textOf(holder), holder));
        return inOrder(roots);
      });
    }),

    'format-number': define<Context>(2, 3, ([first, second, third], at) => {
      const [value, picture, format] = [asNumber(first), asString(second), third && asName(third, at)];
      return string((node, frame) => {
        const args = [value(node, frame), picture(node, frame), format?.(node, frame) ?? ''] as const;
        return at.locating(() => activationOf(frame).session.environment.formatNumber(...args));
      });
    }),

    'generate-id': define<Context>(0, 1, ([argument], at) => {
      const first = firstOf(asNodes(argument, at));
      return string((node, frame) => {
        const found = first(node, frame);
        return found === NO_NODE ? '' : `id${found}`;
      });
    }),

    'unparsed-entity-uri': define<Context>(1, 1, ([argument]) => {
      const name = asString(argument);
      return string((node, frame) => {
        const wanted = name(node, frame);
        return (
          documentOf(node).tree?.data.dtd?.unparsedEntities.find(([entity]) => entity === wanted)?.[1] ?? ''
        );
      });
    }),

    'system-property': define<Context>(1, 1, ([argument], at) => {
      const name = asName(argument, at);
      const { vendor } = at.declared.dialect;
      const properties = new Map([
        [`Q{${XSL}}version`, '1.0'],
        [`Q{${XSL}}vendor`, vendor.name],
        [`Q{${XSL}}vendor-url`, vendor.url],
      ]);
      return string((node, frame) => properties.get(name(node, frame)) ?? '');
    }),

    'function-available': define<Context>(1, 1, ([argument], at) => {
      const nameOf = asName(argument, at);
      return boolean((node, frame) => {
        const name = nameOf(node, frame);
        const [uri, local] = splitName(name);
        if (!uri) return XPATH_FUNCTIONS.has(local) || XSLT_FUNCTIONS.has(local);
        return (
          knownFunction(name, at) !== undefined || activationOf(frame).session.environment.scripts.has(name)
        );
      });
    }),

    'element-available': define<Context>(1, 1, ([argument], at) => {
      const text = asString(argument);
      return boolean((node, frame) => {
        const written = text(node, frame).trim();
        const name = written.includes(':')
          ? expandedName(written, at.namespaces)
          : `Q{${at.namespaces[''] ?? ''}}${written}`;
        const [uri, local] = splitName(name);
        if (uri === XSL && local !== 'document') return INSTRUCTIONS.has(local) || local === 'variable';
        return activationOf(frame).session.environment.hasElement(name);
      });
    }),
  }),
);
