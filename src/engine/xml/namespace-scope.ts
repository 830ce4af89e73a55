import { NONE, start, type Attribute, type Binding, type Start } from './events.js';
import { nameOf, XML_NAMESPACE } from './names.js';

/** Follows the open elements of some events, and works out which namespaces each must declare. */
export class NamespaceScope {
  /** The namespace of each prefix that is in scope. */
  private readonly uris = new Map([['xml', XML_NAMESPACE]]);
  private hasDefault = false;
  private depth = 0;
  /** What each declaration of the open elements has replaced, innermost last. */
  private readonly replaced: { depth: number; prefix: string; uri: string | undefined }[] = [];
  /** The depth of the innermost open element that has a declaration. */
  private declarerDepth = 0;

  /** The tag with just the declarations that it needs, and with a prefix that is right for each attribute. */
  open(tag: Start): Start {
    this.depth += 1;
    const isPlain = !this.hasDefault && !tag.name.uri && !tag.namespaces.length;
    return isPlain && !(tag.attributes.length && tag.attributes.some(hasNamespace))
      ? tag
      : this.declared(tag);
  }

  close(): void {
    while (this.declarerDepth === this.depth && this.depth) {
      const { prefix, uri } = this.replaced.pop() as (typeof this.replaced)[number];
      this.set(prefix, uri);
      this.declarerDepth = this.replaced.at(-1)?.depth ?? 0;
    }
    this.depth -= 1;
  }

  private declared({ name, attributes, namespaces }: Start): Start {
    const declarations: Binding[] = [];
    for (const binding of namespaces)
      if (binding.prefix !== name.prefix || binding.uri === name.uri) this.bind(binding, declarations);
    this.bind(name, declarations);
    if (!attributes.some(hasNamespace))
      return start(name, attributes, declarations.length ? declarations : NONE);

    const taken = new Set([name.prefix, ...namespaces.map(({ prefix }) => prefix)]);
    const prefixed = attributes.map((attribute): Attribute => {
      const { uri, local } = attribute.name;
      if (!uri) return attribute;
      const prefix = this.prefixFor(attribute.name, taken);
      taken.add(prefix);
      this.bind({ prefix, uri }, declarations);
      return { name: nameOf(`${prefix}:${local}`, uri), value: attribute.value };
    });
    return start(name, prefixed, declarations);
  }

  private prefixFor({ prefix, uri }: Binding, taken: Set<string>): string {
    if (uri === XML_NAMESPACE) return 'xml';
    const isUsable = prefix !== '' && prefix !== 'xml' && prefix !== 'xmlns';
    if (isUsable && (this.uris.get(prefix) === uri || !taken.has(prefix))) return prefix;
    const known = [...this.uris.keys()].find((other) => other && this.uris.get(other) === uri);
    if (known) return known;
    let n = 0;
    while (this.uris.has(`ns${n}`)) n += 1;
    return `ns${n}`;
  }

  /** Brings a binding into scope, and adds it to `declarations` if it was not in scope before. */
  private bind(binding: Binding, declarations: Binding[]): void {
    const { prefix, uri } = binding;
    const outer = this.uris.get(prefix);
    if ((outer ?? '') === uri) return;
    declarations.push(binding);
    this.replaced.push({ depth: this.depth, prefix, uri: outer });
    this.declarerDepth = this.depth;
    this.set(prefix, uri);
  }

  private set(prefix: string, uri: string | undefined): void {
    if (uri === undefined) this.uris.delete(prefix);
    else this.uris.set(prefix, uri);
    if (!prefix) this.hasDefault = Boolean(uri);
  }
}

function hasNamespace({ name }: Attribute): boolean {
  return name.uri !== '';
}
