import { nameOf, NO_NAMESPACES, prefixOf, withNamespace, type Namespaces } from '../names.js';
import { ATTRIBUTE, COMMENT, DECLARATION, INSTRUCTION, TEXT } from '../tree.js';
import type { TreeBuilder } from '../tree-builder.js';
import { field, libxml2, stringAt, type Pointer } from './binding.js';
import { NODE, NS, TYPE } from './structures.js';

/** The faults that show only in the tree. Each ends the copy by throwing. */
export interface Checks {
  maxDepth: number;
  tooDeep(line: number): never;
  unboundPrefix(name: string, line: number): never;
  /** Sees each instruction inside the root. */
  instruction(target: string, text: string, line: number): void;
}

/** What a name meant where it was last seen. libxml2 keeps each name once, so its address stands for it. */
interface Meaning {
  ns: Pointer;
  scope: Namespaces;
  number: number;
}

/** Copies one of libxml2's documents into a table. It calls nothing that could move libxml2's memory. */
export class TreeCopier {
  private readonly bytes = libxml2.HEAPU8;
  private readonly words = libxml2.HEAP32;
  private readonly elementNames = new Map<Pointer, Meaning>();
  private readonly attributeNames = new Map<Pointer, Meaning>();

  constructor(
    private readonly builder: TreeBuilder,
    private readonly checks: Checks,
  ) {}

  /** A document may be one piece of a larger one. Its root is then opened by the first and closed by the last. */
  copy(document: Pointer, { isFirst, isLast }: { isFirst: boolean; isLast: boolean }): void {
    let isAfterRoot = false;
    for (let node = field(document, NODE.children); node; node = field(node, NODE.next)) {
      if (field(node, NODE.type) === TYPE.element) {
        const scope = this.scopeOf(node, NO_NAMESPACES);
        if (isFirst) this.open(node, scope);
        this.copyChildren(node, scope, 2);
        if (isLast) this.builder.close();
        isAfterRoot = true;
      } else if (isAfterRoot ? isLast : isFirst) this.copyLeaf(node);
    }
  }

  private copyChildren(parent: Pointer, outer: Namespaces, depth: number): void {
    for (let node = this.field(parent, NODE.children); node; node = this.field(node, NODE.next)) {
      const type = this.field(node, NODE.type);
      if (type === TYPE.text) this.copyText(node);
      else if (type === TYPE.element) {
        if (depth > this.checks.maxDepth) this.checks.tooDeep(lineOf(node));
        const scope = this.scopeOf(node, outer);
        this.open(node, scope);
        this.copyChildren(node, scope, depth + 1);
        this.builder.close();
      } else {
        if (type === TYPE.instruction)
          this.checks.instruction(
            stringAt(field(node, NODE.name)),
            stringAt(field(node, NODE.content)),
            lineOf(parent),
          );
        this.copyLeaf(node);
      }
    }
  }

  private scopeOf(element: Pointer, outer: Namespaces): Namespaces {
    let scope = outer;
    for (let ns = this.field(element, NODE.declarations); ns; ns = this.field(ns, NS.next))
      scope = withNamespace(scope, stringAt(field(ns, NS.prefix)), stringAt(field(ns, NS.uri)));
    return scope;
  }

  private open(element: Pointer, scope: Namespaces): void {
    const { builder } = this;
    builder.open(this.numberOf(element, element, scope), this.field(element, NODE.line) & 0xffff);
    for (let ns = this.field(element, NODE.declarations); ns; ns = this.field(ns, NS.next)) {
      builder.leaf(DECLARATION, builder.numberOf(nameOf(stringAt(field(ns, NS.prefix)))));
      this.write(field(ns, NS.uri));
    }
    for (let node = this.field(element, NODE.attributes); node; node = this.field(node, NODE.next)) {
      builder.leaf(ATTRIBUTE, this.numberOf(node, element, scope));
      for (let part = this.field(node, NODE.children); part; part = this.field(part, NODE.next))
        if (this.field(part, NODE.type) === TYPE.text) this.write(this.field(part, NODE.content));
    }
  }

  private copyText(node: Pointer): void {
    const text = this.field(node, NODE.content);
    // An empty CDATA section is no node.
    if (!text || !this.bytes[text]) return;
    this.builder.leaf(TEXT);
    this.write(text);
  }

  private copyLeaf(node: Pointer): void {
    const { builder } = this;
    const type = field(node, NODE.type);
    if (type === TYPE.comment) builder.leaf(COMMENT);
    else if (type === TYPE.instruction)
      builder.leaf(INSTRUCTION, builder.numberOf(nameOf(stringAt(field(node, NODE.name)))));
    else return;
    this.write(field(node, NODE.content));
  }

  /** libxml2 reads an entity's text with no namespaces in scope, so prefixes are looked up here. */
  private numberOf(node: Pointer, element: Pointer, scope: Namespaces): number {
    const meanings = node === element ? this.elementNames : this.attributeNames;
    const address = this.field(node, NODE.name);
    const ns = this.field(node, NODE.ns);
    const known = meanings.get(address);
    if (known?.ns === ns && known.scope === scope) return known.number;

    const written = [ns && field(ns, NS.prefix), address].filter(Boolean).map(stringAt).join(':');
    const prefix = prefixOf(written);
    const uri = prefix || node === element ? scope[prefix] : '';
    if (prefix && !uri) this.checks.unboundPrefix(written, lineOf(element));
    const number = this.builder.numberOf(nameOf(written, uri));
    meanings.set(address, { ns, scope, number });
    return number;
  }

  private write(text: Pointer): void {
    if (text) this.builder.writeTerminated(this.bytes, text);
  }

  private field(structure: Pointer, place: number): number {
    return this.words[(structure >>> 2) + place] ?? 0;
  }
}

/** The field is 16 bits wide. */
function lineOf(element: Pointer): number {
  return field(element, NODE.line) & 0xffff;
}
