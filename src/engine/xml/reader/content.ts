import { publicError } from '../../errors.js';
import { utf8SlicesOf } from '../../platform.js';
import { MEGABYTE } from '../../units.js';
import type { Files } from '../input.js';
import { nameOf } from '../names.js';
import { WORD } from '../spelling.js';
import { ATTRIBUTE, COMMENT, DECLARATION, INSTRUCTION, TEXT } from '../tree.js';
import type { TreeBuilder } from '../tree-builder.js';
import { readComment, readInstruction } from './asides.js';
import {
  AMPERSAND,
  BANG,
  CLASSES,
  classesInWord,
  MAY_BE_ILLEGAL,
  CLOSING_BRACKET,
  END_OF_INPUT,
  EQUALS,
  GREATER,
  LESS,
  QUESTION,
  SLASH,
  STOPS_TEXT,
} from './bytes.js';
import { COST_OF_REFERENCE, type Entities } from './entities.js';
import { NamespaceResolver } from './namespaces.js';
import type { Scanner } from './scanner.js';
import type { AttributeList, WrittenName } from './written-names.js';

/** What reads a tree recurses, so no limit is set deeper than this. */
const DEEPEST = 2048;
/** A table is at most this many times as large as its XML, unless entities or defaults add to it. */
const TABLE_PER_BYTE = 8;
/** Some twenty defaults on an element. Beyond that they count as expansion. */
const FREE_DEFAULTS = 1000;

interface OpenElement {
  name: WrittenName;
  node: number;
  /** Where its tag starts, and in how many entities. */
  at: number;
  inputDepth: number;
}

/** Reads elements, text, comments and instructions into a table. */
export class ContentReader {
  root: WrittenName | undefined = undefined;
  rootNamespace = '';
  /** Only the first `depth` are open. The others wait to be used again. */
  private readonly elements: OpenElement[] = [];
  private depth = 0;
  private lastStarted: WrittenName | undefined = undefined;
  /** The first `attributeCount` are the attributes of the tag that is being read. */
  private readonly attributes: WrittenName[] = [];
  private attributeCount = 0;
  private readonly namespaces: NamespaceResolver;
  private readonly maxDepth: number;

  constructor(
    private readonly scanner: Scanner,
    private readonly entities: Entities,
    private readonly builder: TreeBuilder,
    private readonly limits: Files['limits'],
  ) {
    this.namespaces = new NamespaceResolver(scanner, builder);
    this.maxDepth = Math.min(limits.maxDepth, DEEPEST);
  }

  /** The rest of the root, after its start tag. */
  readContent(): void {
    const { scanner } = this;
    while (this.depth) {
      this.readUsual();
      if (scanner.peek() !== LESS || scanner.peek(1) === BANG) this.readText();
      const next = scanner.peek(1);
      if (next === SLASH) this.readEndTag();
      else if (next !== BANG && next !== QUESTION) this.readStartTag();
      else if (!this.readAside()) scanner.fail('Only a comment or a CDATA section can start with "<!" here');
    }
  }

  /**
   * Most of a document is plain text, end tags, and start tags that come in the order they did before. This reads
   * those in one loop, at twice the speed. It stops before anything else, and before the root's end.
   */
  private readUsual(): void {
    const { scanner, builder } = this;
    const { bytes, view } = scanner;
    const { text } = builder;
    const end = bytes.length;
    text.reserve(end - scanner.at);
    const { bytes: copy, view: copyView } = text;
    for (let { at } = scanner; ; scanner.at = at) {
      let { length } = text;
      let byte = 0;
      // Copy four bytes at a time while none of them is special, and then the rest one by one.
      for (; at + WORD < end; at += WORD, length += WORD) {
        const word = view.getInt32(at, true);
        if (classesInWord(word) & (STOPS_TEXT | MAY_BE_ILLEGAL)) break;
        copyView.setInt32(length, word, true);
      }
      for (; at < end; at += 1) {
        byte = bytes[at] ?? 0;
        if ((CLASSES[byte] ?? 0) & (STOPS_TEXT | MAY_BE_ILLEGAL)) break;
        copy[length++] = byte;
      }
      if (byte !== LESS || at + 1 >= end || bytes[at + 1] === BANG) return;
      if (length > text.length) builder.add(TEXT, 0);
      text.length = length;
      scanner.at = at;

      if (bytes[at + 1] === SLASH) {
        const { name, node, inputDepth } = this.innermost();
        if (this.depth === 1 || inputDepth !== scanner.depth || !name.isAt(view, at + 2, end)) return;
        if (bytes[(at += 2 + name.length)] !== GREATER) return;
        this.close(node);
      } else {
        const name = this.lastStarted?.nextElement;
        if (!name?.isAt(view, at + 1, end) || bytes[at + 1 + name.length] !== GREATER || name.attributeList)
          return;
        this.push(name, builder.open(this.namespaces.numberOf(name, at), scanner.depth ? 0 : at + 1), at);
        this.lastStarted = name;
        at += 1 + name.length;
      }
      at += 1;
    }
  }

  /** Tells whether there was a comment or an instruction. */
  readAside(): boolean {
    const { scanner, builder } = this;
    if (scanner.take('<!--')) builder.leaf(COMMENT).writeBytes(readComment(scanner));
    else if (scanner.take('<?')) {
      const { target, text } = readInstruction(scanner);
      builder.leaf(INSTRUCTION, builder.numberOf(nameOf(target))).writeBytes(text);
    } else return false;
    return true;
  }

  readStartTag(): void {
    const { scanner, builder, namespaces, attributes } = this;
    const at = scanner.at++;
    const name = scanner.name(
      'an element\'s name after "<" (a "<" that stands for itself is written &lt;)',
      this.lastStarted?.nextElement,
    );
    this.root ??= name;
    if (this.lastStarted) this.lastStarted.nextElement = name;
    this.lastStarted = name;
    // The tag's own declarations may change its names, so those are filled in last.
    const node = builder.open(0, scanner.depth ? 0 : at + 1);
    this.push(name, node, at);
    this.attributeCount = 0;
    if (scanner.peek() !== GREATER) this.readAttributes(name, node);
    if (name.attributeList) this.addDefaults(name.attributeList, node);
    const first = this.attributeCount ? this.declareNamespaces(name, node, at) : 0;
    builder.rename(node, namespaces.numberOf(name, at));
    let prefixed = 0;
    for (let n = 0; n < this.attributeCount; n += 1) {
      const attribute = attributes[n] as WrittenName;
      builder.rename(first + n, namespaces.numberOfAttribute(attribute, at));
      if (attribute.hasPrefix) prefixed += 1;
    }
    if (prefixed > 1) namespaces.refuseSynonyms(attributes.slice(0, this.attributeCount), at);
    if (this.depth === 1) this.rootNamespace = name.uri ?? '';

    if (scanner.peek() === SLASH) {
      scanner.at += 1;
      this.close(node);
    }
    if (scanner.peek() !== GREATER) scanner.expected(`">" to end the tag <${name.text}`);
    scanner.at += 1;
  }

  private push(name: WrittenName, node: number, at: number): void {
    const { scanner, maxDepth } = this;
    if (this.depth === maxDepth) {
      const cause = `Elements go beyond the nesting limit of ${maxDepth} (max-depth).`;
      throw publicError('limit-exceeded', cause, scanner.placeOf(at));
    }
    const element = (this.elements[this.depth++] ??= { name, node, at, inputDepth: 0 });
    element.name = name;
    element.node = node;
    element.at = at;
    element.inputDepth = scanner.depth;
  }

  private close(node: number): void {
    this.depth -= 1;
    this.builder.close();
    this.namespaces.close(node);
  }

  private readAttributes(element: WrittenName, node: number): void {
    const { scanner } = this;
    for (;;) {
      const isSpaced = scanner.skipSpace();
      const byte = scanner.peek();
      if (byte === GREATER || byte === SLASH) return;
      if (!isSpaced) scanner.expected(`a space or ">" in the tag <${element.text}`);
      const { at } = scanner;
      const name = scanner.name('an attribute\'s name, or ">"', element.lastAttributes[this.attributeCount]);
      element.lastAttributes[this.attributeCount] = name;
      if (name.owner === node) scanner.fail(`Attribute ${name.text} is redefined in one tag`, at);
      scanner.skipSpace();
      if (scanner.peek() !== EQUALS) scanner.expected(`"=" and a value after the attribute ${name.text}`);
      scanner.at += 1;
      scanner.skipSpace();
      this.addAttribute(name, node);
      this.entities.readAttributeValue(this.builder.text, element.attributeList?.types.get(name));
    }
  }

  private addAttribute(name: WrittenName, element: number): void {
    name.owner = element;
    this.attributes[this.attributeCount++] = name;
    this.builder.leaf(ATTRIBUTE);
  }

  private addDefaults({ defaults }: AttributeList, element: number): void {
    let cost = 0;
    for (const { name, value } of defaults) {
      if (name.owner === element) continue;
      this.addAttribute(name, element);
      this.builder.text.writeBytes(value);
      cost += value.length + COST_OF_REFERENCE;
    }
    if (cost > FREE_DEFAULTS) this.entities.expand(cost - FREE_DEFAULTS);
    if (cost) this.checkSize();
  }

  /** Takes the xmlns attributes out of the others and puts them first. It gives the node of the first other. */
  private declareNamespaces(name: WrittenName, element: number, at: number): number {
    const { builder, namespaces, attributes, attributeCount } = this;
    let plain = 0;
    while (plain < attributeCount && !attributes[plain]?.isDeclaration) plain += 1;
    if (plain === attributeCount) return element + 1;

    const all = builder
      .takeBack(element + 1)
      .map((value, n) => [attributes[n] as WrittenName, value] as const);
    const prefixes = all
      .filter(([attribute]) => attribute.isDeclaration)
      .map(
        ([attribute, uri]) => [namespaces.declare(element, attribute, utf8SlicesOf(uri)(), at), uri] as const,
      );
    namespaces.numberOf(name, at);
    for (const [prefix, uri] of prefixes)
      if (prefix !== 'xml') builder.leaf(DECLARATION, builder.numberOf(nameOf(prefix))).writeBytes(uri);
    const first = builder.size;
    this.attributeCount = 0;
    for (const [attribute, value] of all) {
      if (attribute.isDeclaration) continue;
      this.addAttribute(attribute, element);
      builder.text.writeBytes(value);
    }
    return first;
  }

  private readEndTag(): void {
    const { scanner } = this;
    const { name, node, inputDepth } = this.innermost();
    const { at } = scanner;
    scanner.at += '</'.length;
    const closed = scanner.name('an element\'s name after "</"', name);
    if (closed !== name)
      scanner.fail(
        `Opening and ending tag mismatch: ${this.describeOpen()} is open, but this is </${closed.text}>`,
        at,
      );
    scanner.skipSpace();
    if (scanner.peek() !== GREATER) scanner.expected(`">" to end the tag </${name.text}`);
    if (inputDepth !== scanner.depth)
      scanner.fail(`</${name.text}> closes an element that starts outside`, at);
    scanner.at += 1;
    this.close(node);
  }

  /** Up to the next "<" that starts no CDATA section. */
  private readText(): void {
    const { scanner, builder } = this;
    const { text } = builder;
    const from = text.length;
    for (;;) {
      const byte = scanner.copyUntil(STOPS_TEXT, text);
      if (byte === LESS) {
        if (scanner.peek(1) !== BANG || !scanner.take('<![CDATA[')) break;
        text.writeBytes(scanner.through(']]>', 'The CDATA section'));
      } else if (byte === AMPERSAND) this.entities.readReference(text, false);
      else if (byte === END_OF_INPUT) this.leaveEntity();
      else {
        if (scanner.sees(']]>')) scanner.fail('Outside a CDATA section, "]]>" must be written ]]&gt;');
        text.writeByte(CLOSING_BRACKET);
        scanner.at += 1;
      }
    }
    if (text.length > from) builder.add(TEXT, 0, from);
  }

  private leaveEntity(): void {
    const { scanner } = this;
    if (this.innermost().inputDepth === scanner.depth)
      scanner.expected(`the end tag of ${this.describeOpen()}`);
    scanner.leave();
    this.checkSize();
  }

  private innermost(): OpenElement {
    return this.elements[this.depth - 1] as OpenElement;
  }

  private describeOpen(): string {
    const { name, at, inputDepth } = this.innermost();
    return `<${name.text}>${inputDepth === this.scanner.depth ? ` of line ${this.scanner.placeOf(at).line}` : ''}`;
  }

  private checkSize(): void {
    const { maxDocumentMb } = this.limits;
    if (this.builder.bytesUsed <= TABLE_PER_BYTE * maxDocumentMb * MEGABYTE) return;
    const cause = `Entities and attribute defaults expand beyond the size limit of ${maxDocumentMb} MB (max-document-mb).`;
    throw publicError('limit-exceeded', cause, this.scanner.placeOf());
  }
}
