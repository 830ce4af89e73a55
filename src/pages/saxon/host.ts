import { buildDom, eventsOfDom, isDomNode, textOfDom, type DomNode } from '../../engine/xml/dom.js';
import { attributeOf, type Start } from '../../engine/xml/events.js';
import { expandedName, splitName, type Namespaces } from '../../engine/xml/names.js';
import type { DtdFacts } from '../../engine/xml/tree.js';
import { numberToString } from '../../engine/xpath/numbers.js';
import { NotXPath1 } from '../../engine/xpath/parse.js';
import { Opaque } from '../../engine/xpath/values.js';
import { XSL } from '../../engine/xslt/elements.js';
import type { Environment } from '../../engine/xslt/environment.js';
import type { Caller, LibraryFunction } from '../../engine/xslt/library/definition.js';
import { builtInFunction } from '../../engine/xslt/library/libraries.js';
import type { ScriptValue } from '../../engine/xslt/library/script-values.js';
import { isLaterName, isXslt1Name, SAXON_NAMESPACE } from '../../engine/xslt/vocabulary.js';
import type { Host } from './confine.js';
import { eventsOfResult, RAW_MARK } from './results.js';
import { CORE_FUNCTIONS } from './rewrite/core-functions.js';
import { builtInExtension } from './rewrite/extension-functions.js';
import type { Place } from './rewrite/signature.js';
import { translate } from './rewrite/translate.js';
import type { Type } from './rewrite/values.js';
import { newDocument } from './source-trees.js';
import type { Traits } from './traits.js';

type Functions = Record<string, ((...args: never[]) => unknown) | undefined>;

/** What compiled stylesheets call for all that is simpler in TypeScript than in XSLT. One serves one transform. */
export function createHost(traits: Traits, environment: Environment): Host {
  let functions: Functions | undefined;
  return (name, ...args) => {
    functions ??= { ...xsltFunctions(traits, environment), ...extensionFunctions(traits, environment) };
    const found = functions[name];
    if (!found) throw new Error(`The host has no function ${name}`);
    return found(...args);
  };
}

function xsltFunctions(traits: Traits, environment: Environment): Functions {
  const { documents, job } = environment;
  const { files, source, onMessage } = job;
  const dtdOf = (url: string): DtdFacts | undefined => {
    const name = files.nameOf(url);
    return name === source.name ? source.tree.dtd : documents.parsedBefore(name ?? '')?.dtd;
  };
  const literals = new Set<string>();
  return {
    numberToString,
    rawMark: () => RAW_MARK,
    expandName: (name: string, namespaces: string) =>
      expandedName(name, JSON.parse(namespaces) as Namespaces),
    idAttributes: (url: string) => dtdOf(url)?.idAttributes ?? [],
    unparsedEntityUri: (name: string, url: string) =>
      dtdOf(url)?.unparsedEntities.find(([entity]) => entity === name)?.[1] ?? '',
    formatNumber: (number: number, picture: string, name: string) =>
      environment.formatNumber(number, picture, name),

    /** Returns its argument, which a call of document() has as a literal. */
    noteLiteral: (reference: string) => (literals.add(reference), reference),
    locate(reference: string, base: string): string | null {
      const name = documents.locate(reference, base, { isLiteral: literals.has(reference) });
      return name === undefined ? null : files.urlOf(name);
    },

    /** The translation and then the variables in it, or nothing if the string is not XPath 1.0. */
    translate(xpath: string, place: string): string[] {
      const variables: string[] = [];
      const typeOf = (name: string): Type => (variables.push(name), 'unknown');
      const scope = { ...(JSON.parse(place) as Place), functions: traits.functions, typeOf, dynamic: true };
      try {
        return [translate(xpath, { ...scope, variables: () => '$trifold-variables' }).text, ...variables];
      } catch (error) {
        if (!(error instanceof NotXPath1)) throw error;
        if (xpath.trim()) onMessage(`evaluate() gives no nodes for "${xpath}". ${error.message}.`);
        return [];
      }
    },
  };
}

function extensionFunctions(traits: Traits, environment: Environment): Functions {
  const { scripts, secondary } = environment;
  /** A script's own object travels through XPath as a text node. */
  const standIns = new WeakMap<DomNode, Opaque>();
  const toScriptValue = (value: unknown): ScriptValue => {
    const items = itemsOf(value);
    if (items.every(isDomNode)) return (items.length === 1 && standIns.get(items[0] as DomNode)) || items;
    return Array.isArray(value) || typeof value === 'object' ? new Opaque(value) : (value as string);
  };
  const caller = callerFor(environment);
  return {
    callLibrary(name: string, ...args: unknown[]): unknown {
      const { parameters, run } = builtInFunction(...splitName(name)) as LibraryFunction;
      const takesNodes = (n: number): boolean => /[oa]/.test(parameters.replace('|', '').charAt(n));
      return run(caller, ...(args.map((value, n) => (takesNodes(n) ? itemsOf(value) : value)) as never[]));
    },
    callFunction: (name: string, ...args: unknown[]) => scripts.callFunction(name, args.map(toScriptValue)),
    callElement: (name: string, element: DomNode, context: DomNode) =>
      scripts.callElement(name, element, () => context),
    describe: String,
    standIn: (node: DomNode, object: Opaque) => (standIns.set(node, object), node),
    isStandIn: (node: DomNode) => standIns.has(node),
    writeFile(action: string, element: DomNode, content: DomNode | null): null {
      const tag = eventsOfDom(element)[0] as Start;
      const attributes = tag.attributes.map(
        ({ name }) => [name.local, attributeOf(tag, name.local)] as const,
      );
      secondary.write(
        action,
        Object.fromEntries(attributes),
        isDomNode(content) ? eventsOfResult(content) : [],
      );
      return null;
    },

    /** Null leaves the answer to SaxonJS. */
    functionAvailable(name: string): boolean | null {
      const [uri, local] = splitName(name);
      const isBuiltIn = uri
        ? builtInExtension(uri, local) !== undefined
        : Object.hasOwn(CORE_FUNCTIONS, local);
      if (isBuiltIn || traits.functions.exslt.includes(name) || scripts.has(name)) return true;
      return uri && !SAXON_NAMESPACE.test(uri) && !traits.functions.native.includes(name) ? false : null;
    },
    elementAvailable(name: string): boolean | null {
      const [uri, local] = splitName(name);
      const isSaxons = uri === XSL && local !== 'document' && (isXslt1Name(local) || isLaterName(local));
      return isSaxons ? null : environment.hasElement(name);
    },
  };
}

/** SaxonJS passes no items as null, and one as itself. */
function itemsOf(value: unknown): unknown[] {
  return [value ?? []].flat();
}

function callerFor({ now, random }: Environment): Caller {
  return {
    now,
    random,
    // A later XPath may pass a sequence of strings or numbers.
    textOf: (item) =>
      isDomNode(item) ? textOfDom(item) : typeof item === 'number' ? numberToString(item) : String(item),
    elementEventsOf: (item) => (isDomNode(item) && item.nodeType === 1 ? eventsOfDom(item) : undefined),
    build(events) {
      const document = newDocument();
      const fragment = document.createDocumentFragment();
      buildDom(events, document, fragment);
      return fragment;
    },
    childrenOf(parent) {
      const children: DomNode[] = [];
      for (let child = (parent as DomNode).firstChild; child; child = child.nextSibling) children.push(child);
      return children;
    },
  };
}
