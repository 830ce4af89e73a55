import { Runnable } from '../stylesheet.js';
import { createUrlFiles, type NamedInput } from '../url-files.js';
import { messageOf } from '../../engine/errors.js';
import type { Result } from '../../engine/output/result.js';
import { isDomNode } from '../../engine/xml/dom.js';
import { LIBXSLT } from '../../engine/xslt/libxslt/dialect.js';
import { fetchSameOrigin, serializeNode, toNamedInput } from './inputs.js';
import { overrideUrl } from './location.js';
import { toDocument, toFragment } from './results.js';
import { parseDocument } from '../../engine/xml/document.js';
import { followInstruction } from './instruction.js';

const NO_SCRIPTS = { modules: new Map<string, never>() };

/** Chromium's XSLTProcessor. As in Chromium, a parameter's namespace is ignored and a failure returns null. */
class Processor {
  #stylesheet?: Node;
  #compiled?: { markup: string; given: NamedInput; runnable: Runnable };
  readonly #parameters = new Map<string, string>();

  get [Symbol.toStringTag](): string {
    return 'XSLTProcessor';
  }

  importStylesheet(style: Node): void {
    this.#stylesheet = needNode(style, 'importStylesheet');
    this.#compiled = undefined;
  }

  transformToDocument(source: Node): Document | null {
    return this.#transform(needNode(source, 'transformToDocument'), undefined, (result, url) =>
      overrideUrl(url, toDocument(result)),
    );
  }

  transformToFragment(source: Node, owner: Document): DocumentFragment | null {
    needNode(source, 'transformToFragment');
    if (needNode(owner, 'transformToFragment').nodeType !== Node.DOCUMENT_NODE)
      throw new TypeError('XSLTProcessor.transformToFragment needs a Document as its second argument');
    const method = owner.contentType === 'text/html' ? 'html' : undefined;
    return this.#transform(source, method, (result) => toFragment(result, owner));
  }

  setParameter(_namespace: unknown, name: unknown, value: unknown): void {
    this.#parameters.set(String(name), String(value));
  }

  getParameter(_namespace: unknown, name: unknown): string | null {
    return this.#parameters.get(String(name)) ?? null;
  }

  removeParameter(_namespace: unknown, name: unknown): void {
    this.#parameters.delete(String(name));
  }

  clearParameters(): void {
    this.#parameters.clear();
  }

  reset(): void {
    this.#stylesheet = this.#compiled = undefined;
    this.#parameters.clear();
  }

  /** `method` is the output method to use if the stylesheet specifies none. */
  #transform<T>(
    source: Node,
    method: string | undefined,
    toNodes: (result: Result, sourceUrl: string) => T,
  ): T | null {
    if (!this.#stylesheet) return null;
    try {
      const { given, runnable } = this.#compile(this.#stylesheet);
      const document = toNamedInput('document', source);
      const files = createUrlFiles(fetchSameOrigin, [given, document]);
      const { tree } = parseDocument({ ...document, files, code: 'malformed-document' });
      const result = runnable.run({
        source: { name: document.name, tree, isFile: true },
        parameters: Object.fromEntries(this.#parameters),
        files,
        scripts: NO_SCRIPTS,
        writesFiles: false,
        onMessage: console.warn,
      });
      return toNodes(LIBXSLT.laidOut({ ...result, output: { method, ...result.output } }), document.url);
    } catch (error) {
      console.error(`XSLTProcessor: ${messageOf(error)}`);
      return null;
    }
  }

  /** Compares the markup on each call, because a script may change the stylesheet's nodes after importing them. */
  #compile(stylesheet: Node): { given: NamedInput; runnable: Runnable } {
    const markup = serializeNode(stylesheet);
    if (this.#compiled?.markup === markup) return this.#compiled;
    const given = toNamedInput('stylesheet', stylesheet, markup);
    const runnable = new Runnable(
      { ...given, files: createUrlFiles(fetchSameOrigin, [given]), code: 'bad-stylesheet' },
      LIBXSLT,
    );
    this.#compiled = { markup, given, runnable };
    return this.#compiled;
  }
}

/** Avoids instanceof, because the node may belong to another frame. */
function needNode<T extends Node>(node: T, method: string): T {
  if (isDomNode(node)) return node;
  throw new TypeError(`XSLTProcessor.${method} needs a Node`);
}

if (!hasOwnProcessor()) {
  const value = Object.defineProperty(Processor, 'name', { value: 'XSLTProcessor' });
  Object.defineProperty(globalThis, 'XSLTProcessor', { value, writable: true, configurable: true });
  followInstruction(() => new Processor());
}

/** A browser may still define XSLTProcessor but throw when it is constructed. */
function hasOwnProcessor(): boolean {
  try {
    return Boolean(new XSLTProcessor());
  } catch {
    return false;
  }
}
