import { localName, nameOf, prefixOf, XML_NAMESPACE, XMLNS_NAMESPACE } from '../names.js';
import type { TreeBuilder } from '../tree-builder.js';
import type { Scanner } from './scanner.js';
import type { Prefix, WrittenName } from './written-names.js';

/** Namespaces in XML 1.0: what each prefix stands for, and so what each name is called in the tree. */
export class NamespaceResolver {
  /** What the open elements' declarations have hidden, the innermost last. */
  private readonly hidden: { element: number; prefix: Prefix; uri: string | undefined }[] = [];
  /** The innermost open element that has a declaration. */
  private declarer = -1;

  constructor(
    private readonly scanner: Scanner,
    private readonly builder: TreeBuilder,
  ) {}

  /** Gives the prefix. `at` is where the element's tag starts. */
  declare(element: number, attribute: WrittenName, uri: string, at: number): string {
    const text = attribute.hasPrefix ? localName(attribute.text) : '';
    const isReserved =
      text === 'xmlns' || uri === XMLNS_NAMESPACE || (text === 'xml') !== (uri === XML_NAMESPACE);
    this.needQualified(attribute, at);
    if (isReserved)
      this.scanner.fail(`${attribute.text}="${uri}" misuses a prefix or namespace that is XML's own`, at);
    if (text && !uri)
      this.scanner.fail(`${attribute.text} is empty; a prefix must stand for a namespace`, at);
    const prefix = this.scanner.names.prefix(text);
    this.hidden.push({ element, prefix, uri: prefix.uri });
    this.declarer = element;
    prefix.uri = uri;
    return text;
  }

  close(element: number): void {
    while (this.declarer === element) {
      const { prefix, uri } = this.hidden.pop() as (typeof this.hidden)[number];
      prefix.uri = uri;
      this.declarer = this.hidden.at(-1)?.element ?? -1;
    }
  }

  /** A name's number in the tree, for an element or an attribute with a prefix. */
  numberOf(name: WrittenName, at: number): number {
    return name.number >= 0 && name.uri === name.prefix.uri ? name.number : this.resolve(name, at);
  }

  numberOfAttribute(name: WrittenName, at: number): number {
    if (name.hasPrefix) return this.numberOf(name, at);
    if (name.plainNumber < 0) name.plainNumber = this.builder.numberOf(nameOf(name.text));
    return name.plainNumber;
  }

  /** Two prefixes may stand for one namespace. */
  refuseSynonyms(attributes: WrittenName[], at: number): void {
    const known = new Map<number, string>();
    for (const { text, uri, hasPrefix } of attributes) {
      if (!hasPrefix) continue;
      const { identity } = nameOf(text, uri);
      const other = known.get(identity);
      if (other) this.scanner.fail(`Attribute ${other} is redefined as ${text}, in the same namespace`, at);
      known.set(identity, text);
    }
  }

  private resolve(name: WrittenName, at: number): number {
    const { text, prefix } = name;
    this.needQualified(name, at);
    if (prefix.uri === undefined)
      this.scanner.fail(
        `Namespace prefix ${prefixOf(text)} on ${text} is not defined; declare it with xmlns:${prefixOf(text)}="…"`,
        at,
      );
    name.uri = prefix.uri;
    return (name.number = this.builder.numberOf(nameOf(text, prefix.uri)));
  }

  private needQualified({ text, isQualified }: WrittenName, at: number): void {
    if (!isQualified) this.scanner.fail(`"${text}" is no name: a colon must part a prefix from a name`, at);
  }
}
