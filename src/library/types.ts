// The library's public types. Except for URL, they depend on neither Node's nor the DOM's type definitions.
import type { Problem } from '../engine/errors.js';

/** A node of a W3C DOM: a browser's, xmldom's or jsdom's. */
export interface DomNodeLike {
  readonly nodeType: number;
  readonly nodeName: string;
  readonly textContent: string | null;
}

/** A read-only node of a parsed document. Its properties have the same names as in the DOM. */
export interface XmlNode extends DomNodeLike {
  readonly localName: string | null;
  readonly namespaceURI: string | null;
  /** XPath's string value. */
  readonly textContent: string;
  readonly nodeValue: string | null;
  /** For an attribute, its element. */
  readonly parentNode: XmlNode | null;
  readonly childNodes: XmlNode[];
  readonly attributes: XmlNode[];
  getAttribute(name: string): string | null;
  /** The node as XML. */
  toString(): string;
}

/** XML as text, bytes, a file: URL, a parsed document or a DOM. An element is treated as a document of its own. */
export type Input = string | Uint8Array | ArrayBuffer | URL | DomNodeLike;

export type Loaded = string | Uint8Array | ArrayBuffer | null | undefined;

/** Each key is a name, a prefixed name, or {uri}name. */
export type Params = Record<
  string,
  string | number | boolean | DomNodeLike | ArrayLike<DomNodeLike> | undefined
>;

export type XPathValue<Node = XmlNode> = string | number | boolean | Node[];

/** An object of your own, which one extension function returned and another receives. */
type OwnObject = object & { length?: undefined };

/** Typed as a method, so that a function may declare narrower types for its arguments. */
export type ExtensionFunction = { call(...args: (XPathValue<DomNodeLike> | OwnObject)[]): unknown }['call'];

export interface InputOptions {
  /** The base URL for relative URLs in the input. */
  url?: string | URL;
  /** Returns the content at an absolute URL, or undefined. Called for includes, DTDs, entities and document(). */
  load?: (url: string) => Loaded;
  /** Expand the document's xi:include elements first. If passed to `compile`, it applies to every document. */
  xinclude?: boolean;
}

export interface ParseOptions extends InputOptions {
  /** The size limit for each stylesheet, document or loaded file, in megabytes. Default: 256. */
  maxDocumentMb?: number;
}

export interface CompileOptions extends ParseOptions {
  /** Extension functions, by namespace and then by name. */
  functions?: Record<string, Record<string, ExtensionFunction>>;
  /** Format numbers, sort and lay out the output as libxslt did in browsers. */
  dialect?: 'libxslt';
}

export interface TransformOptions extends InputOptions {
  /** Values for the stylesheet's parameters. Strings are not evaluated as XPath. */
  params?: Params;
}

export interface SelectOptions {
  variables?: Params;
  /** The URI of each prefix in the expression. */
  namespaces?: Record<string, string>;
}

/** The same options, with a `load` that may return a promise. */
export type Async<Options> = Omit<Options, 'load'> & { load?: (url: string) => Loaded | PromiseLike<Loaded> };

export interface Output {
  text: string;
  /** The result in the encoding that xsl:output specifies. */
  bytes: ReturnType<Uint8Array['slice']>;
  mediaType: string;
  /** Returns the result as a new fragment of the given DOM document. */
  toDom<Fragment>(document: { createDocumentFragment(): Fragment }): Fragment;
}

export interface TransformResult extends Output {
  /** The output of xsl:message, and a note for each document() call that returned no nodes. */
  messages: string[];
  /** Secondary results, by their href. */
  documents: Record<string, Output>;
  /** Problems that were ignored, such as a parameter that the stylesheet does not declare. */
  warnings: Problem[];
}

export interface Stylesheet {
  /** Problems in the stylesheet that are ignored, or that fail only if the code is reached. */
  warnings: Problem[];
  /** @example sheet.transform('<films/>', { params: { year: 1999 } }).text */
  transform(xml: Input, options?: TransformOptions): TransformResult;
  /** @example await sheet.transformAsync(xml, { load: async (url) => (await fetch(url)).text() }) */
  transformAsync(xml: Input, options?: Async<TransformOptions>): Promise<TransformResult>;
}
