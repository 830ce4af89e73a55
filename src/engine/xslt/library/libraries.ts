import { XSL } from '../elements.js';
import { DATES } from './dates.js';
import type { LibraryFunction } from './definition.js';
import { MATH } from './math.js';
import { difference, distinct, hasSameNodes, intersection, SETS } from './sets.js';
import { STRINGS, xalanTokenize } from './strings.js';

const SQL_FUNCTIONS = [
  ...(['new', 'connect', 'close', 'query', 'pquery', 'getError', 'setFeature', 'getFeature'] as const),
  ...(['addParameter', 'addParameterWithType', 'addParameterFromElement', 'clearParameters'] as const),
  ...(['enableStreamingMode', 'disableStreamingMode', 'enableCacheNodes', 'disableCacheNodes'] as const),
  ...(['enableDefaultConnectionPool', 'disableDefaultConnectionPool'] as const),
];
export type SqlFunction = (typeof SQL_FUNCTIONS)[number];

export const NODE_INFO_FUNCTIONS = ['systemId', 'publicId', 'lineNumber', 'columnNumber'] as const;
export type NodeInfoFunction = (typeof NODE_INFO_FUNCTIONS)[number];

/** Functions that the runtime implements itself, because they need its types or its compiler. */
export type Intrinsic = 'node-set' | 'object-type' | 'evaluate' | 'map' | SqlFunction | NodeInfoFunction;

const intrinsics = (names: readonly Intrinsic[]): Record<string, Intrinsic> =>
  Object.fromEntries(names.map((name) => [name, name]));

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
  [
    /^http:\/\/xml\.apache\.org\/xalan\/sql$|org\.apache\.xalan\.lib\.sql\.XConnection$/,
    intrinsics(SQL_FUNCTIONS),
  ],
  [
    /^http:\/\/xml\.apache\.org\/xalan\/NodeInfo$|org\.apache\.xalan\.lib\.NodeInfo$/,
    intrinsics(NODE_INFO_FUNCTIONS),
  ],
  [/^(urn:schemas-microsoft-com:xslt|http:\/\/xmlsoft\.org\/XSLT\/namespace)$/, { 'node-set': 'node-set' }],
];

export function builtInFunction(uri: string, local: string): LibraryFunction | Intrinsic | undefined {
  const library = BY_NAMESPACE.find(([namespace]) => namespace.test(uri))?.[1];
  return library && Object.hasOwn(library, local) ? library[local] : undefined;
}

export const SAXON_6 = 'http://icl.com/saxon';

export function isSqlFunction(known: LibraryFunction | Intrinsic): boolean {
  return SQL_FUNCTIONS.some((name) => name === known);
}

export type BuiltInElement = 'write' | 'open' | 'close' | 'document' | 'result' | 'pipeDocument';

/** What an element in an extension namespace does, if it is one of those built in. */
export function builtInElement(uri: string, local: string): BuiltInElement | undefined {
  if (/^http:\/\/xml\.apache\.org\/xalan\/redirect$|org\.apache\.xalan\.[\w.]+\.Redirect$/.test(uri))
    return (['write', 'open', 'close'] as const).find((name) => name === local);
  if (
    /^(http:\/\/xml\.apache\.org\/xalan\/|xalan:\/\/)PipeDocument$|org\.apache\.xalan\.lib\.PipeDocument$/.test(
      uri,
    )
  )
    return local === 'pipeDocument' ? local : undefined;
  if (uri === SAXON_6) return local === 'output' ? 'document' : undefined;
  if (uri === EXSLT_FUNCTIONS) return local === 'result' ? local : undefined;
  return (uri === 'http://exslt.org/common' || uri === XSL) && local === 'document' ? local : undefined;
}
