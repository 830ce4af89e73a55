import { expandedName, prefixOf } from '../../../engine/xml/names.js';
import { NotXPath1 } from '../../../engine/xpath/parse.js';
import {
  isDeclaration,
  isXsl,
  XSL,
  xslAttribute,
  type Element,
  type Node,
} from '../../../engine/xslt/elements.js';
import { EXSLT_FUNCTIONS } from '../../../engine/xslt/library/libraries.js';
import {
  isLaterName,
  isXslt1Name,
  laterAttributes,
  unknownAttributes,
} from '../../../engine/xslt/vocabulary.js';
import { exsltFunction, extensionElement } from './extension-elements.js';
import { INSTRUCTIONS } from './instructions.js';
import { withRecovery } from './recovery.js';
import type { ModuleContext, Rewriting } from './rewriting.js';
import { translate, translatePattern, translateTemplate, type Scope } from './translate.js';
import { quoted, type Type, type Value } from './values.js';

/** What is not XSLT 1.0 is left as it is. */
export class ElementRewriting implements Rewriting {
  constructor(
    readonly element: Element,
    readonly module: ModuleContext,
    readonly parent?: ElementRewriting,
    private readonly locals: ReadonlyMap<string, Type> = new Map(),
  ) {}

  /** The element as XSLT 3.0 that does what it would in 1.0. */
  rewrite(): Node[] {
    const { element } = this;
    this.dropUndeclaredPrefixes();
    if (this.isTopLevel() && element.uri === EXSLT_FUNCTIONS && element.local === 'function')
      return [exsltFunction(this)];
    if (this.isTopLevel() && (element.uri !== XSL || this.isUnknown())) return [];
    if (this.isExtension() || this.isUnknown()) return [extensionElement(this)];

    const isLater =
      laterAttributes(element).length || (isXsl(element, 'output') && unknownAttributes(element).length);
    if ((element.uri === XSL && !isXslt1Name(element.local)) || isLater) return this.asLater();
    if (this.parent && Number(element.attributes[xslAttribute(element, 'version') ?? '']) >= 2)
      return [element];
    const attributes = {
      ...element.attributes,
      ...Object.fromEntries(unknownAttributes(element).map((key) => [key, undefined])),
    };

    if (element.uri !== XSL) return withRecovery(this, this.literal({ ...element, attributes }));
    const copy = { ...element, attributes, children: this.children() };
    return (INSTRUCTIONS[element.local]?.(this, copy) ?? [copy]).flatMap((node) => withRecovery(this, node));
  }

  /** A variable is in scope for the siblings that follow it. */
  children(nodes = this.element.children): Node[] {
    let { locals } = this;
    return nodes.flatMap((node) => {
      if (typeof node === 'string') return [node];
      const child = new ElementRewriting(node, this.module, this, locals);
      if (this.parent && isXsl(node, 'variable', 'param'))
        locals = new Map(locals).set(
          expandedName(node.attributes.name ?? '', node.namespaces),
          child.variableType(),
        );
      return child.rewrite();
    });
  }

  value(attribute: string, fallback?: string): Value | undefined {
    return this.translated(this.element.attributes[attribute] ?? fallback, translate);
  }

  expression(attribute: string, convert = ({ text }: Value): string => text): string | undefined {
    const value = this.value(attribute);
    return value ? convert(value) : this.element.attributes[attribute];
  }

  pattern(attribute: string): string | undefined {
    const text = this.element.attributes[attribute];
    return this.translated(text, translatePattern) ?? text;
  }

  templates(...attributes: string[]): Element['attributes'] {
    const texts = attributes.map((name) => [name, this.element.attributes[name]] as const);
    return Object.fromEntries(
      texts.map(([name, text]) => [name, this.translated(text, translateTemplate) ?? text]),
    );
  }

  isWithin(...instructions: string[]): boolean {
    const { parent } = this;
    return (
      parent !== undefined && (isXsl(parent.element, ...instructions) || parent.isWithin(...instructions))
    );
  }

  private translated<T>(text: string | undefined, by: (text: string, scope: Scope) => T): T | undefined {
    const { module, element, locals } = this;
    try {
      if (text === undefined) return undefined;
      const typeOf = (name: string): Type => locals.get(name) ?? 'unknown';
      return by(text, {
        ...module,
        namespaces: element.namespaces,
        typeOf,
        inCompatibilityMode: !isXsl(element, 'number'),
        variables: () => this.variables(),
      });
    } catch (error) {
      if (!(error instanceof NotXPath1)) throw error;
      return undefined;
    }
  }

  private variables(): string {
    const names = new Set([...this.module.globals, ...this.locals.keys()]);
    // A global variable cannot refer to itself, even in a function that is never called.
    const { element } = this.declaration();
    if (isXsl(element, 'variable', 'param'))
      names.delete(expandedName(element.attributes.name ?? '', element.namespaces));
    return `map{${Array.from(names, (name) => `${quoted(name)}: function() { $${name} }`).join(', ')}}`;
  }

  private variableType(): Type {
    const { element } = this;
    if (element.local === 'param' || laterAttributes(element).length) return 'unknown';
    if (element.attributes.select !== undefined) return this.value('select')?.type ?? 'unknown';
    return element.children.some((child) => typeof child !== 'string' || /[^ \t\r\n]/.test(child))
      ? 'node'
      : 'unknown';
  }

  private literal(element: Element): Element {
    const isTemplate = (key: string): boolean =>
      !isDeclaration(key) && (!key.includes(':') || element.namespaces[prefixOf(key)] !== XSL);
    const attributes = {
      ...element.attributes,
      ...this.templates(...Object.keys(element.attributes).filter(isTemplate)),
    };
    return { ...element, attributes, children: this.children() };
  }

  /** Typed content is left whole: 1.0's conversions would change its types. */
  private asLater(): Node[] {
    const { element } = this;
    if ('as' in element.attributes || element.local === 'function') return [element];
    return [{ ...element, children: this.children() }];
  }

  /** An element that no XSLT has, where 1.0 makes that an error only if it is reached. The draft 1.1 wrote files so. */
  private isUnknown(): boolean {
    const { uri, local, attributes, children } = this.element;
    if (uri !== XSL || isXslt1Name(local)) return false;
    if (isLaterName(local)) return local === 'document' && 'href' in attributes;
    return this.module.version !== 1 || children.some((child) => isXsl(child, 'fallback'));
  }

  /** libxslt lets these pass, so they are in stylesheets that work. */
  private dropUndeclaredPrefixes(): void {
    const { attributes, namespaces } = this.element;
    const key = xslAttribute(this.element, 'exclude-result-prefixes');
    const isDeclared = (prefix: string): boolean =>
      prefix === '#all' || Boolean(namespaces[prefix.replace('#default', '')]);
    if (key)
      attributes[key] = attributes[key]
        ?.match(/[^\s,]+/g)
        ?.filter(isDeclared)
        .join(' ');
  }

  private isExtension(uri = this.element.uri): boolean {
    const { attributes, namespaces } = this.element;
    const prefixes =
      attributes[xslAttribute(this.element, 'extension-element-prefixes') ?? '']?.match(/\S+/g) ?? [];
    const isListed = prefixes.some((prefix) => namespaces[prefix.replace('#default', '')] === uri);
    return uri !== XSL && (isListed || uri === EXSLT_FUNCTIONS || (this.parent?.isExtension(uri) ?? false));
  }

  private isTopLevel(): boolean {
    return this.parent !== undefined && this.parent.parent === undefined;
  }

  private declaration(): ElementRewriting {
    return this.parent && !this.isTopLevel() ? this.parent.declaration() : this;
  }
}
