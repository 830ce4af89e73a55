import { isDomNode, type DomNode } from '../../engine/xml/dom.js';
import { Opaque } from '../../engine/xpath/values.js';
import type { ScriptValue } from '../../engine/xslt/library/script-values.js';
import type { Environment } from '../../engine/xslt/environment.js';
import { decodeUri } from '../../engine/xslt/library/strings.js';
import { findCollection } from './collections.js';
import type { Host } from './confine.js';
import { formatNumber } from './format-number.js';
import type { InnerTransforms } from './inner-transform.js';
import { correctRegex } from './regex.js';
import { SaxonJS } from './saxon-js.js';

/** The JavaScript side of the functions in functions.ts and library.ts. One host serves one transform. */
export function createHost(environment: Environment, source: object, inner: InnerTransforms): Host {
  const { scripts } = environment;
  /** A script's own object travels through XPath as a text node. */
  const standIns = new WeakMap<DomNode, Opaque>();
  /** The results of cached functions: one map for the outer transform, and one for each fn:transform call. */
  const caches: Map<string, unknown>[] = [];
  const toScriptValue = (value: unknown): ScriptValue => {
    // SaxonJS passes no items as null, and one item as itself.
    const items: unknown[] = [value ?? []].flat();
    if (items.every(isDomNode)) return (items.length === 1 && standIns.get(items[0] as DomNode)) || items;
    return typeof value === 'object' ? new Opaque(value) : (value as string);
  };
  const functions: Record<string, ((...args: never[]) => unknown) | undefined> = {
    hasFunction: (name: string) => scripts.has(name),
    callFunction: (name: string, ...args: unknown[]) => scripts.callFunction(name, args.map(toScriptValue)),
    transform: (call: string, items: unknown) => inner.run(call, items),
    stripsSpace: (call: string) => inner.stripsSpace(call),
    renumberId: createRenumbering(source),
    listIdAttributes: (url: string) => listIdAttributes(url, environment).join(),
    createCache: () => caches.push(new Map()) - 1,
    getCached: (cache: number, key: string) => caches[cache]?.get(key) ?? null,
    setCached: (cache: number, key: string, value: unknown) => (caches[cache]?.set(key, value), value),
    formatNumber: (number: string, picture: string, name: string) =>
      formatNumber(number, picture, name, inner.running),
    findCollection: (href: string, base: string) =>
      JSON.stringify(findCollection(href, base, environment.job.files)),
    correctRegex,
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

/**
 * SaxonJS starts a generated id with a document number, from a counter that lasts as long as the worker. This renumbers
 * the documents within one transform, starting with the source, so that ids do not depend on earlier requests.
 */
function createRenumbering(source: object): (id: string) => string {
  const numbers = new Map<string, string>();
  const renumber = (id: string): string =>
    id.replace(
      /^d\d+/,
      (own) => numbers.get(own) ?? numbers.set(own, `d${numbers.size + 1}`).get(own) ?? own,
    );
  return (id) => {
    if (!numbers.size) renumber(String(SaxonJS.XPath.evaluate('generate-id()', source)));
    return renumber(id);
  };
}

/**
 * Lists the ID attributes that a document's DTD declares, as "element attribute". A temporary tree has no DTD, so it
 * uses the source's, since it may hold copies of source nodes.
 */
function listIdAttributes(url: string, { job, documents }: Environment): string[] {
  const name = url ? job.files.nameOf(url) : undefined;
  const isLoaded = name !== undefined && name !== job.source.name && documents.content(name);
  return (isLoaded ? documents.tree(name) : job.source.tree).dtd?.idAttributes ?? [];
}
