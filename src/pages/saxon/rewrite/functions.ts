import { splitName } from '../../../engine/xml/names.js';
import { isLaterFunction, SAXON_NAMESPACE } from '../../../engine/xslt/vocabulary.js';
import { CORE_FUNCTIONS } from './core-functions.js';
import { builtInExtension } from './extension-functions.js';
import { fn, type Signature } from './signature.js';
import { host, lib, libName, quoted } from './values.js';

/** The functions that a stylesheet brings with it, by Q{uri}local. */
export interface OwnFunctions {
  /** Declared by xsl:function. */
  native: string[];
  /** Declared by func:function. */
  exslt: string[];
}

/** The xsl:function that a func:function becomes. It takes the context node and an array of arguments. */
export function exsltFunctionName(name: string, own: OwnFunctions): string {
  return libName('', `function-${own.exslt.indexOf(name)}`);
}

/** How to call a function. Nothing, if it belongs to a later XPath. */
export function signatureOf(name: string, own: OwnFunctions): Signature | undefined {
  const [uri, local] = splitName(name);
  if (!uri && Object.hasOwn(CORE_FUNCTIONS, local)) return CORE_FUNCTIONS[local];
  if (own.native.includes(name) || SAXON_NAMESPACE.test(uri) || (!uri && isLaterFunction(local)))
    return undefined;
  if (own.exslt.includes(name))
    return fn('|o+', 'unknown', (args) => `${exsltFunctionName(name, own)}(., [${args.join(', ')}])`);
  // Whether a script has it shows only when it is called, and until then XSLT 1.0 forbids an error.
  return (
    builtInExtension(uri, local) ??
    fn('|o+', 'unknown', (args) => lib('scripts', 'result', host('callFunction', quoted(name), ...args)))
  );
}
