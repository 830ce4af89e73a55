import type { Namespaces } from '../../../engine/xml/names.js';
import { asBoolean, asNumber, asString, type Type, type Value } from './values.js';

/** The place of a call in a stylesheet. */
export interface Place {
  namespaces: Namespaces;
  /** The base URL of its module. */
  base: string;
  /** XPath for a map from the names of the variables in scope to functions that give their values. */
  variables(): string;
  /** The expression is evaluated from a string, where SaxonJS knows less of the stylesheet. */
  dynamic?: boolean;
}

export interface Signature {
  /** A letter for each: string, number, boolean, or any other for no conversion. "|" starts the optional ones; "+" repeats. */
  parameters: string;
  returns: Type;
  /** Given the converted arguments. Default: the XPath 3.1 function of the same name. */
  write?: (args: string[], place: Place, values: Value[]) => string;
}

export type Signatures = Record<string, Signature | undefined>;

const CONVERSIONS: Record<string, ((value: Value) => string) | undefined> = {
  s: asString,
  n: asNumber,
  b: asBoolean,
};

export function fn(parameters: string, returns: Type, write?: Signature['write']): Signature {
  return { parameters, returns, write };
}

export function writeCall(name: string, signature: Signature, values: Value[], place: Place): Value {
  const letters = signature.parameters.replace(/\W/g, '');
  const args = values.map(
    (value, n) => CONVERSIONS[letters[n] ?? letters.at(-1) ?? '']?.(value) ?? value.text,
  );
  return {
    text: signature.write?.(args, place, values) ?? `${name}(${args.join(', ')})`,
    type: signature.returns,
  };
}
