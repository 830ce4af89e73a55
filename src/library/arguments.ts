// Checks the library's arguments at run time, since JavaScript callers have no type checking.
import { badArgument } from '../engine/errors.js';
import { encodeText } from '../engine/platform.js';
import type { FileContent } from '../engine/xml/input.js';
import { withoutControls } from '../engine/xml/text.js';

export type Params = Record<string, string | number | boolean | undefined>;

/** Describes a value's type for an error message, such as "a number". */
export function describeType(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const kind =
    typeof value === 'object'
      ? Object.prototype.toString.call(value).slice('[object '.length, -1)
      : typeof value;
  return `${/^[aeiou]/i.test(kind) ? 'an' : 'a'} ${kind}`;
}

export function checkObject(what: string, value: unknown): void {
  if (!/ (Object|Module)$/.test(describeType(value)))
    throw badArgument(`${what} must be an object, not ${describeType(value)}`);
}

export function checkOptions(options: unknown, known: readonly string[]): void {
  checkObject('The options', options);
  const unknown = Object.keys(options as object).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw badArgument(`There is no option "${unknown}" here; there are ${known.join(', ')}`);
}

/** Returns undefined unless the value is a string or bytes. For a string, UTF-8 overrides the XML declaration. */
export function contentOfValue(value: unknown): FileContent | undefined {
  if (typeof value === 'string') return { bytes: encodeText(value), charset: 'UTF-8' };
  if (ArrayBuffer.isView(value))
    return { bytes: new Uint8Array(value.buffer, value.byteOffset, value.byteLength) };
  return value instanceof ArrayBuffer ? { bytes: new Uint8Array(value) } : undefined;
}

export function parametersOf(params: Params = {}): Record<string, string | number | boolean> {
  checkObject('params', params);
  const given = Object.entries(params).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (!/^(string|number|boolean)$/.test(typeof value))
      throw badArgument(
        `The parameter ${name} must be a string, a number or a boolean, not ${describeType(value)}`,
      );
    return [[name, typeof value === 'string' ? withoutControls(value) : value] as const];
  });
  return Object.fromEntries(given);
}
