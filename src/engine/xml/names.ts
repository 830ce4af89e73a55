import { Spelling } from './spelling.js';

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

/** The name of an element, an attribute or an instruction. Each is made once in a thread. */
export interface Name {
  uri: string;
  prefix: string;
  local: string;
  /** As written, with its prefix. */
  qualified: string;
  /** For `nameAt`. */
  index: number;
  /** The same for names that differ only in their prefix. */
  identity: number;
  /** Made when it is first written. */
  markup: NameMarkup | undefined;
}

/** A name as part of a start tag, as an end tag, and before an attribute's value. */
export type NameMarkup = Record<'opening' | 'closing' | 'beforeValue', Spelling>;

/** Prefixes in scope. The default namespace has the empty one. */
export type Namespaces = Readonly<Record<string, string | undefined>>;

const byUri = new Map<string, Map<string, Name>>();
const all: Name[] = [];

export function nameOf(qualified: string, uri = ''): Name {
  let names = byUri.get(uri);
  if (!names) byUri.set(uri, (names = new Map<string, Name>()));
  let name = names.get(qualified);
  if (!name) {
    const [prefix, local] = [prefixOf(qualified), localName(qualified)];
    const identity = prefix ? nameOf(local, uri).identity : all.length;
    name = { uri, prefix, local, qualified, index: all.length, identity, markup: undefined };
    names.set(qualified, name);
    all.push(name);
  }
  return name;
}

export function markupOf(name: Name): NameMarkup {
  return (name.markup ??= markupFor(name.qualified));
}

export function markupFor(name: string): NameMarkup {
  return {
    opening: new Spelling(`<${name}`),
    closing: new Spelling(`</${name}>`),
    beforeValue: new Spelling(` ${name}="`),
  };
}

export function nameAt(index: number): Name {
  return all[index] as Name;
}

export function countOfNames(): number {
  return all.length;
}

/** Whatever holds an index or an identity must be dropped with them. */
export function forgetNames(): void {
  byUri.clear();
  all.length = 0;
}

export function prefixOf(name: string): string {
  return name.slice(0, Math.max(0, name.indexOf(':')));
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** What is in scope outside the root. With no prototype, "constructor" is a prefix like any other. */
export const NO_NAMESPACES: Namespaces = Object.assign(Object.create(null) as Namespaces, {
  xml: XML_NAMESPACE,
});

export function withNamespace(scope: Namespaces, prefix: string, uri: string): Namespaces {
  return Object.assign(Object.create(null) as Namespaces, scope, { [prefix]: uri });
}

/** A name as Q{uri}local. One with no prefix is in no namespace. */
export function expandedName(name: string, namespaces: Namespaces): string {
  const prefix = prefixOf(name.trim());
  return `Q{${(prefix && namespaces[prefix]) ?? ''}}${localName(name.trim())}`;
}

export function splitName(expanded: string): [uri: string, local: string] {
  const end = expanded.lastIndexOf('}');
  return [expanded.slice('Q{'.length, end), expanded.slice(end + 1)];
}

const NAME_START =
  'A-Za-z_\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c-\\u200d\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}';
const NAME_REST = `\\u0300-\\u036f${NAME_START}\\d.\\xb7\\u203f\\u2040\\-`;
const PLAIN_NAME = `[${NAME_START}][${NAME_REST}]*`;
const QUALIFIED_NAME = new RegExp(`^${PLAIN_NAME}(:${PLAIN_NAME})?$`, 'u');
const NAME = new RegExp(`^[:${NAME_START}][${NAME_REST}:]*$`, 'u');

/** XML 1.0, section 2.3. It may have colons anywhere. */
export function isName(text: string): boolean {
  return NAME.test(text);
}

export function isQualifiedName(text: string): boolean {
  return QUALIFIED_NAME.test(text);
}
