import { XSL } from '../elements.js';
import { DATES } from './dates.js';
import type { LibraryFunction } from './definition.js';
import { MATH } from './math.js';
import { difference, distinct, hasSameNodes, intersection, SETS } from './sets.js';
import { STRINGS, xalanTokenize } from './strings.js';

/** These are about an engine's own types or expressions, so each engine has them built in. */
export type Intrinsic = 'node-set' | 'object-type' | 'evaluate' | 'map';

export const EXSLT_FUNCTIONS = 'http://exslt.org/functions';

/** Xalan also knows each of its libraries by the name of its Java class. */
const BY_NAMESPACE: [RegExp, Record<string, LibraryFunction | Intrinsic>][] = [
  [
    /^http:\/\/exslt\.org\/common$|org\.apache\.xalan\.lib\.ExsltCommon$/,
    { 'node-set': 'node-set', 'object-type': 'object-type' },
  ],
  [/^http:\/\/exslt\.org\/math$|org\.apache\.xalan\.lib\.ExsltMath$/, MATH],
  [/^http:\/\/exslt\.org\/sets$|org\.apache\.xalan\.lib\.ExsltSets$/, SETS],
  [/^http:\/\/exslt\.org\/strings$|org\.apache\.xalan\.lib\.ExsltStrings$/, STRINGS],
  [/^http:\/\/exslt\.org\/dates-and-times$|org\.apache\.xalan\.lib\.ExsltDatetime$/, DATES],
  [
    /^http:\/\/exslt\.org\/dynamic$|org\.apache\.xalan\.lib\.ExsltDynamic$/,
    { evaluate: 'evaluate', map: 'map' },
  ],
  [
    /^http:\/\/xml\.apache\.org\/(xalan|xslt)$|org\.apache\.xalan\.(lib\.Extensions|xslt\.extensions\.Nodeset)$/,
    {
      nodeset: 'node-set',
      evaluate: 'evaluate',
      tokenize: xalanTokenize,
      distinct,
      difference,
      intersection,
      hasSameNodes,
    },
  ],
  [/^(urn:schemas-microsoft-com:xslt|http:\/\/xmlsoft\.org\/XSLT\/namespace)$/, { 'node-set': 'node-set' }],
];

export function builtInFunction(uri: string, local: string): LibraryFunction | Intrinsic | undefined {
  const library = BY_NAMESPACE.find(([namespace]) => namespace.test(uri))?.[1];
  return library && Object.hasOwn(library, local) ? library[local] : undefined;
}

export type BuiltInElement = 'write' | 'open' | 'close' | 'document' | 'result';

/** What an element in an extension namespace does, if it is one of those built in. */
export function builtInElement(uri: string, local: string): BuiltInElement | undefined {
  if (/^http:\/\/xml\.apache\.org\/xalan\/redirect$|org\.apache\.xalan\.[\w.]+\.Redirect$/.test(uri))
    return (['write', 'open', 'close'] as const).find((name) => name === local);
  if (uri === EXSLT_FUNCTIONS) return local === 'result' ? local : undefined;
  return (uri === 'http://exslt.org/common' || uri === XSL) && local === 'document' ? local : undefined;
}
