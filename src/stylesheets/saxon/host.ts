import { isDomNode, type DomNode } from '../../engine/xml/dom.js';
import { Opaque } from '../../engine/xpath/values.js';
import type { ScriptValue } from '../../engine/xslt/library/script-values.js';
import type { Scripts } from '../../engine/xslt/library/scripts.js';
import { decodeUri } from '../../engine/xslt/library/strings.js';
import type { Host } from './confine.js';

/** The JavaScript side of the functions in functions.ts. One host serves one transform. */
export function createHost(scripts: Scripts): Host {
  /** A script's own object travels through XPath as a text node. */
  const standIns = new WeakMap<DomNode, Opaque>();
  const toScriptValue = (value: unknown): ScriptValue => {
    // SaxonJS passes no items as null, and one item as itself.
    const items: unknown[] = [value ?? []].flat();
    if (items.every(isDomNode)) return (items.length === 1 && standIns.get(items[0] as DomNode)) || items;
    return typeof value === 'object' ? new Opaque(value) : (value as string);
  };
  const functions: Record<string, ((...args: never[]) => unknown) | undefined> = {
    hasFunction: (name: string) => scripts.has(name),
    callFunction: (name: string, ...args: unknown[]) => scripts.callFunction(name, args.map(toScriptValue)),
    decodeUri,
    describe: String,
    standIn: (node: DomNode, object: Opaque) => (standIns.set(node, object), node),
  };
  return (name, ...args) => {
    const found = functions[name];
    if (!found) throw new Error(`The host has no function ${name}`);
    return found(...args);
  };
}
