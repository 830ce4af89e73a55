import { NONE, start, type Attribute, type Binding, type Start } from './events.js';
import { nameOf, NO_NAMESPACES, withNamespace, XML_NAMESPACE, type Namespaces } from './names.js';

/** Follows the open elements of some events, and works out which namespaces each must declare. */
export class NamespaceScope {
  private scope = NO_NAMESPACES;
  private hasDefault = false;
  private readonly outer: Namespaces[] = [];

  /** The tag with just the declarations that it needs, and with a prefix that is right for each attribute. */
  open(tag: Start): Start {
    this.outer.push(this.scope);
    const isPlain = !this.hasDefault && !tag.name.uri && !tag.namespaces.length;
    return isPlain && !(tag.attributes.length && tag.attributes.some(hasNamespace))
      ? tag
      : this.declared(tag);
  }

  close(): void {
    const scope = this.outer.pop() ?? NO_NAMESPACES;
    if (scope !== this.scope) this.enter(scope);
  }

  private declared({ name, attributes, namespaces }: Start): Start {
    const declarations: Binding[] = [];
    const bind = (binding: Binding): void => {
      if ((this.scope[binding.prefix] ?? '') === binding.uri) return;
      declarations.push(binding);
      this.enter(withNamespace(this.scope, binding.prefix, binding.uri));
    };
    for (const binding of namespaces)
      if (binding.prefix !== name.prefix || binding.uri === name.uri) bind(binding);
    bind(name);
    if (!attributes.some(hasNamespace))
      return start(name, attributes, declarations.length ? declarations : NONE);

    const taken = new Set([name.prefix, ...namespaces.map(({ prefix }) => prefix)]);
    const prefixed = attributes.map((attribute): Attribute => {
      const { uri, local } = attribute.name;
      if (!uri) return attribute;
      const prefix = this.prefixFor(attribute.name, taken);
      taken.add(prefix);
      bind({ prefix, uri });
      return { name: nameOf(`${prefix}:${local}`, uri), value: attribute.value };
    });
    return start(name, prefixed, declarations);
  }

  private prefixFor({ prefix, uri }: Binding, taken: Set<string>): string {
    if (uri === XML_NAMESPACE) return 'xml';
    const isUsable = prefix !== '' && prefix !== 'xml' && prefix !== 'xmlns';
    if (isUsable && (this.scope[prefix] === uri || !taken.has(prefix))) return prefix;
    const known = Object.keys(this.scope).find((other) => other && this.scope[other] === uri);
    if (known) return known;
    let n = 0;
    while (`ns${n}` in this.scope) n += 1;
    return `ns${n}`;
  }

  private enter(scope: Namespaces): void {
    this.scope = scope;
    this.hasDefault = Boolean(scope['']);
  }
}

function hasNamespace({ name }: Attribute): boolean {
  return name.uri !== '';
}
