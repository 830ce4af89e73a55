/**
 * What an expression is known to give. An integer is a number that prints the same in every XPath,
 * and `node` is exactly one node.
 */
export type Type = 'string' | 'number' | 'integer' | 'boolean' | 'node' | 'nodes' | 'unknown';

/** XPath 3.1 that can be an operand without more parentheses. */
export interface Value {
  text: string;
  type: Type;
}

const LIBRARY = 'urn:trifold:lib:';

/** A call to a function in assets/lib/MODULE.xsl. */
export function lib(module: string, name: string, ...args: string[]): string {
  return `${libName(module, name)}(${args.join(', ')})`;
}

export function libName(module: string, name: string): string {
  return `Q{${LIBRARY}${module}}${name}`;
}

/** The modules of assets/lib/ that some XSLT calls on. */
export function librariesUsedBy(text: string): string[] {
  return [...new Set(Array.from(text.matchAll(/urn:trifold:lib:([a-z]+)/g), ([, module = '']) => module))];
}

/** A call to a function in host.ts. */
export function host(name: string, ...args: string[]): string {
  return `Q{http://saxonica.com/ns/globalJS}trifold(${[quoted(name), ...args].join(', ')})`;
}

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function isNodes({ type }: Value): boolean {
  return type === 'node' || type === 'nodes';
}

export function isNumber({ type }: Value): boolean {
  return type === 'number' || type === 'integer';
}

export function asString({ text, type }: Value): string {
  if (type === 'string') return text;
  if (type === 'nodes') return `string((${text})[1])`;
  return type === 'number' || type === 'unknown' ? lib('core', 'string', text) : `string(${text})`;
}

/** Always an xs:double, so that dividing by zero is no error. */
export function asNumber({ text, type }: Value): string {
  if (type === 'number') return text;
  if (type === 'integer' && /^\d+$/.test(text)) return `${text}e0`;
  return type === 'integer' || type === 'boolean' ? `number(${text})` : lib('core', 'number', text);
}

export function asBoolean({ text, type }: Value): string {
  return type === 'boolean' ? text : `boolean(${text})`;
}

/** A number for each node of a node-set, or the one number of anything else. */
export function asNumbers(value: Value): string {
  if (value.type === 'integer') return value.text;
  return value.type === 'nodes' || value.type === 'unknown'
    ? `(${value.text} ! ${lib('core', 'number', '.')})`
    : asNumber(value);
}
