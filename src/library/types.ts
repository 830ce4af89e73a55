// The library's public types. They need neither Node's types nor the DOM's, but for URL.
import type { Problem } from '../engine/errors.js';

/** A node of a W3C DOM: a browser's, xmldom's or jsdom's. */
export interface DomNodeLike {
  readonly nodeType: number;
  readonly nodeName: string;
  readonly textContent: string | null;
}

/** A node of a parsed document. It has the DOM's names for what it tells, and cannot be changed. */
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

/** XML as text, bytes, the file: URL of a file, a parsed document or a DOM. An element stands for a document of its own. */
export type Input = string | Uint8Array | ArrayBuffer | URL | DomNodeLike;

export type Loaded = string | Uint8Array | ArrayBuffer | null | undefined;

/** By a name, a name with a prefix, or {uri}name. */
export type Params = Record<
  string,
  string | number | boolean | DomNodeLike | ArrayLike<DomNodeLike> | undefined
>;

export type XPathValue<Node = XmlNode> = string | number | boolean | Node[];

/** An object of your own, which one function has given and another gets. */
type OwnObject = object & { length?: undefined };

/** Typed as a method, so that a function may declare narrower types for its arguments. */
export type ExtensionFunction = { call(...args: (XPathValue<DomNodeLike> | OwnObject)[]): unknown }['call'];

export interface InputOptions {
  /** What relative addresses in the input are relative to. */
  url?: string | URL;
  /** Gives what is at an absolute URL, or nothing: for includes, DTDs, entities and document(). */
  load?: (url: string) => Loaded;
  /** Expand the document's xi:include elements first. Given to `compile`, it holds for every document. */
  xinclude?: boolean;
}

export interface ParseOptions extends InputOptions {
  /** The largest stylesheet, document or loaded file, in megabytes. Default: 256. */
  maxDocumentMb?: number;
}

export interface CompileOptions extends ParseOptions {
  /** Extension functions, by namespace and then by name. */
  functions?: Record<string, Record<string, ExtensionFunction>>;
  /** Follow libxslt as browsers ran it, in numbers, sorting and layout. */
  dialect?: 'libxslt';
}

export interface TransformOptions extends InputOptions {
  /** Values for the stylesheet's parameters. Nothing in them is evaluated. */
  params?: Params;
}

export interface SelectOptions {
  variables?: Params;
  /** The URI of each prefix in the expression. */
  namespaces?: Record<string, string>;
}

/** The same options, with a `load` that may give promises. */
export type Async<Options> = Omit<Options, 'load'> & { load?: (url: string) => Loaded | PromiseLike<Loaded> };

export interface Output {
  text: string;
  /** As xsl:output encodes it. */
  bytes: ReturnType<Uint8Array['slice']>;
  mediaType: string;
  /** The result as new nodes of a document of yours. */
  toDom<Fragment>(document: { createDocumentFragment(): Fragment }): Fragment;
}

export interface TransformResult extends Output {
  /** From xsl:message, and about a document() that gave no nodes. */
  messages: string[];
  /** Secondary results, by their href. */
  documents: Record<string, Output>;
  /** What was passed over, such as a parameter that the stylesheet does not declare. */
  warnings: Problem[];
}

export interface Stylesheet {
  /** What is wrong in it and is passed over, or fails only if it is reached. */
  warnings: Problem[];
  /** @example sheet.transform('<films/>', { params: { year: 1999 } }).text */
  transform(xml: Input, options?: TransformOptions): TransformResult;
  /** @example await sheet.transformAsync(xml, { load: async (url) => (await fetch(url)).text() }) */
  transformAsync(xml: Input, options?: Async<TransformOptions>): Promise<TransformResult>;
}
