// XInclude 1.0, as "xmllint --xinclude" does it.
import { messageOf, publicError, TrifoldError } from '../errors.js';
import { isUtf8 } from '../platform.js';
import { decode } from '../xml/encoding.js';
import { MEGABYTE } from '../units.js';
import { parseDocument, type ParsedDocument } from '../xml/document.js';
import { resolveName, type FileContent, type FileUse, type XmlInput } from '../xml/input.js';
import { asUrl } from '../xml/reader/entities.js';
import { withoutControls } from '../xml/text.js';
import { DOCUMENT, ELEMENT, TEXT, Tree, type TreeData } from '../xml/tree.js';
import { TreeBuilder } from '../xml/tree-builder.js';
import { baseIn, joinedFacts, openGraft, relativeBase } from './graft.js';
import { nodesAt } from './pointer.js';

export const XINCLUDE_NAMESPACE = 'http://www.w3.org/2001/XInclude';
/** libxml2 also takes the namespace of a draft. */
const NAMESPACES = [XINCLUDE_NAMESPACE, 'http://www.w3.org/2003/XInclude'];
const DEEPEST = 40;
/** What a node and an include count for against the size limit, beside their text. */
const NODE_BYTES = 8;
const INCLUDE_BYTES = 64;
/** A nested include is copied once for each level, so all the copies together may be this many times the limit. */
const LEVELS_ALLOWED_FOR = 4;

export function hasIncludes({ names }: TreeData): boolean {
  return names.some((uri, n) => NAMESPACES.includes(uri) && /(^|:)include$/.test(names[n + 1] ?? ''));
}

/** A document with each xi:include replaced. It reads other files as it would read an entity. */
export function withIncludes(input: XmlInput, parsed: ParsedDocument, isShared?: boolean): ParsedDocument {
  if (!hasIncludes(parsed.tree)) return parsed;
  const shared: Shared = {
    documents: new Map(),
    readable: new Set(),
    open: [],
    warnings: [...parsed.warnings],
    bytes: 0,
  };
  const tree = new Expansion(input, parsed, shared).run(isShared);
  return { ...parsed, tree, warnings: shared.warnings };
}

interface Loaded {
  tree: Tree;
  lacksDtd: boolean;
}

/** What the expansions of a document and of all that it includes have in common. */
interface Shared {
  documents: Map<string, Loaded>;
  /** The files and pointers that are being included, outermost first. */
  open: string[];
  /** The files that may be read as text. */
  readable: Set<string>;
  warnings: string[];
  bytes: number;
}

class Expansion {
  private readonly own: Loaded;
  private readonly tree: Tree;
  private readonly url: string;
  private readonly builder: TreeBuilder;
  private readonly used = new Set<Tree>();
  private bytes: number;

  constructor(
    private readonly input: XmlInput,
    { tree, missing }: ParsedDocument,
    private readonly shared: Shared,
  ) {
    this.tree = new Tree(tree);
    this.own = { tree: this.tree, lacksDtd: missing.length > 0 };
    this.url = input.files.urlOf(input.name);
    this.builder = new TreeBuilder(this.tree.size, tree.text.length);
    this.bytes = input.bytes.length;
  }

  run(isShared?: boolean): TreeData {
    this.shared.open.push(this.input.name);
    try {
      this.copy(1, this.tree.size);
    } finally {
      this.shared.open.pop();
    }
    const tree = { ...this.builder.finish(isShared), dtd: joinedFacts([this.tree, ...this.used]) };
    if (new Tree(tree).childrenOf(0).length !== 1)
      throw this.fault(this.tree.root(), 'An xi:include that is the root must give one element');
    return tree;
  }

  /** Copies a run of this document's own siblings. */
  private copy(from: number, to: number): void {
    const { tree, builder } = this;
    for (let node = from; node < to; node = tree.endOf(node)) {
      if (this.isXInclude(node, 'include')) this.include(node);
      else if (this.isXInclude(node, 'fallback'))
        throw this.fault(node, 'An xi:fallback belongs in an xi:include');
      else {
        builder.copyNode(tree, node);
        if (tree.kindOf(node) !== ELEMENT) continue;
        this.copy(node + 1, tree.endOf(node));
        builder.close();
      }
    }
  }

  private isXInclude(node: number, local: string): boolean {
    if (this.tree.kindOf(node) !== ELEMENT) return false;
    const name = this.tree.nameOf(node);
    return name.local === local && NAMESPACES.includes(name.uri);
  }

  private include(node: number): void {
    const { tree, input } = this;
    const [href = '', parse = 'xml', pointer] = ['href', 'parse', 'xpointer'].map((name) =>
      tree.attributeOf(node, name),
    );
    const [fallback, second] = tree.childrenOf(node, ELEMENT, (child) => this.isXInclude(child, 'fallback'));
    if (parse !== 'xml' && parse !== 'text')
      throw this.fault(node, `parse is "${parse}"; it must be xml or text`);
    if (href.includes('#')) throw this.fault(node, `The href ${href} has a "#"; give the part in xpointer`);
    if (second !== undefined) throw this.fault(second, 'An xi:include may have only one xi:fallback');
    this.spend(node, INCLUDE_BYTES);

    const name = href ? resolveName(input.files, asUrl(href), baseIn(tree, node, this.url)) : input.name;
    const isDone =
      name !== undefined &&
      (parse === 'text' ? this.includeText(node, name) : this.includeXml(node, name, pointer));
    if (isDone === true) return;
    const why = isDone || `${href.replace(/\?.*/s, '')} is missing, remote or outside the site`;
    if (fallback === undefined)
      throw this.fault(node, `The xi:include fails, and has no xi:fallback: ${why}`);
    this.graft(node, tree, tree.childNodesOf(fallback), this.url);
  }

  private read(name: string, use?: FileUse): FileContent | undefined {
    return name === this.input.name ? this.input : this.input.files.read(name, use);
  }

  /** Gives true when done, false if there is no such file, or else why it fails. So does `includeXml`. */
  private includeText(node: number, name: string): boolean | string {
    const content = this.read(name, 'text');
    if (!content) return false;
    const encoding = this.tree.attributeOf(node, 'encoding') ?? content.charset ?? 'UTF-8';
    this.spend(node, content.bytes.length);
    const text = decode(content.bytes, encoding);
    if (text === undefined) return `the encoding ${encoding} is not known`;
    if ((/^utf-?8$/i.test(encoding) && !isUtf8(content.bytes)) || withoutControls(text) !== text)
      return `${name} is not text in ${encoding}`;
    if (text) this.builder.leaf(TEXT).writeText(text);
    return true;
  }

  private includeXml(node: number, name: string, pointer?: string): boolean | string {
    const { open } = this.shared;
    const isOwn = name === this.input.name && pointer !== undefined;
    const what = isOwn ? `${name}#${pointer}` : name;
    if (open.includes(what))
      throw this.fault(node, `The includes go round in a loop: ${[...open, what].join(', ')}`);
    if (open.length > DEEPEST) throw this.fault(node, `Includes are nested more than ${DEEPEST} deep`);
    // An xpointer can extract a hidden value, so it needs the same permission as a text include.
    if (!isOwn && pointer !== undefined && !this.mayReadAsText(name)) return false;
    const source = isOwn ? this.own : this.load(name);
    if (!source) return false;
    const { tree, lacksDtd } = source;
    let nodes: number[];
    try {
      nodes = pointer === undefined ? [0] : nodesAt(pointer, tree, lacksDtd);
    } catch (error) {
      return `the pointer ${pointer ?? ''} cannot be read: ${messageOf(error)}`;
    }
    if (!nodes.length) return `${pointer ?? ''} finds nothing in ${name}`;
    if (nodes.some((one) => one && !(one < tree.size && tree.kindOf(one) & 1)))
      throw this.fault(node, `The pointer ${pointer ?? ''} gives an attribute or a namespace`);
    open.push(what);
    const tops = nodes.flatMap((one) => (tree.kindOf(one) === DOCUMENT ? tree.childNodesOf(one) : one));
    this.graft(node, tree, tops, this.input.files.urlOf(name));
    open.pop();
    return true;
  }

  private mayReadAsText(name: string): boolean {
    const { readable } = this.shared;
    if (!readable.has(name) && this.read(name, 'text')) readable.add(name);
    return readable.has(name);
  }

  /** Another document, with its own includes expanded. */
  private load(name: string): Loaded | undefined {
    const { shared } = this;
    const known = shared.documents.get(name);
    const content = known ? undefined : this.read(name);
    if (!content) return known;
    const input = { ...content, name, files: this.input.files, code: this.input.code };
    const parsed = parseDocument(input);
    shared.warnings.push(...parsed.warnings.map((warning) => `${name}: ${warning}`));
    const tree = hasIncludes(parsed.tree) ? new Expansion(input, parsed, shared).run() : parsed.tree;
    const loaded = { tree: new Tree(tree), lacksDtd: parsed.missing.length > 0 };
    shared.documents.set(name, loaded);
    return loaded;
  }

  /** Puts some nodes of the document at `url` in the place of an include. */
  private graft(include: number, tree: Tree, nodes: number[], url: string): void {
    const { builder } = this;
    const isOwn = tree === this.tree;
    const around = baseIn(this.tree, this.tree.parentOf(include), this.url);
    this.used.add(tree);
    for (const node of nodes) {
      const end = tree.endOf(node);
      this.spend(include, NODE_BYTES * (end - node) + tree.startOf(end) - tree.startOf(node));
      if (isOwn && (tree.kindOf(node) !== ELEMENT || this.isXInclude(node, 'include'))) this.copy(node, end);
      else if (tree.kindOf(node) !== ELEMENT) builder.copyNode(tree, node);
      else {
        const base = isOwn ? undefined : relativeBase(baseIn(tree, node, url), around);
        const first = openGraft(builder, tree, node, base);
        if (isOwn) this.copy(first, end);
        else builder.copyRange(tree, first, end);
        builder.close();
      }
    }
  }

  private spend(node: number, bytes: number): void {
    const { maxDocumentMb } = this.input.files.limits;
    const most = maxDocumentMb * MEGABYTE;
    if ((this.bytes += bytes) <= most && (this.shared.bytes += bytes) <= LEVELS_ALLOWED_FOR * most) return;
    const cause = `Includes expand beyond the size limit of ${maxDocumentMb} MB (max-document-mb).`;
    throw publicError('limit-exceeded', cause, this.placeOf(node));
  }

  private fault(node: number, cause: string): TrifoldError {
    return new TrifoldError({ code: this.input.code, cause, ...this.placeOf(node) });
  }

  /** Lines are not kept, so the file is read again for one. */
  private placeOf(node: number): { file: string; line?: number } {
    const { lines } = parseDocument(this.input, { withPlaces: true }).tree;
    return { file: this.input.name, line: lines?.[node] || undefined };
  }
}
