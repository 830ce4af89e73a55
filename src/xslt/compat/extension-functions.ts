import { fn, hosted, type Signature, type Signatures } from './signature.js';
import { host, isNodes, lib, quoted, type Type } from './values.js';

const inLibrary = (module: string, name: string, parameters: string, returns: Type): Signature =>
  fn(parameters, returns, (args) => lib(module, name, ...args));

const nodeSet = fn('o', 'nodes', ([text = ''], _, values) =>
  values.every(isNodes) ? text : lib('common', 'node-set', text),
);
const evaluate = fn('s', 'unknown', ([text = ''], place) => {
  const { namespaces, base } = place;
  return lib(
    'dynamic',
    'evaluate',
    text,
    '.',
    place.variables(),
    quoted(JSON.stringify({ namespaces, base })),
  );
});
const difference = fn('oo', 'nodes', (args) => `(${args.join(' except ')})`);
const intersection = fn('oo', 'nodes', (args) => `(${args.join(' intersect ')})`);
const distinct = inLibrary('sets', 'distinct', 'o', 'nodes');
const WHITESPACE = "' \t\r\n'";

const each = (names: string, signatureOf: (name: string) => Signature): Signatures =>
  Object.fromEntries(names.split(' ').map((name) => [name, signatureOf(name)]));

const COMMON: Signatures = {
  'node-set': nodeSet,
  'object-type': fn('o', 'string', ([text = ''], _, [value]) =>
    value?.type === 'nodes' ? "'node-set'" : lib('common', 'object-type', text),
  ),
};

const MATH: Signatures = {
  ...each('min max', (name) => inLibrary('math', name, 'o', 'number')),
  ...each('lowest highest', (name) => inLibrary('math', name, 'o', 'nodes')),
  ...each('abs sqrt log exp sin cos tan asin acos atan', (name) => hosted(`math:${name}`, 'n', 'number')),
  ...each('power atan2', (name) => hosted(`math:${name}`, 'nn', 'number')),
  constant: hosted('math:constant', 'sn', 'number'),
  random: hosted('math:random', '', 'number'),
};

const SETS: Signatures = {
  difference,
  intersection,
  distinct,
  'has-same-node': fn('oo', 'boolean', (args) => `exists(${args.join(' intersect ')})`),
  ...each('leading trailing', (name) => inLibrary('sets', name, 'oo', 'nodes')),
};

const STRINGS: Signatures = {
  tokenize: fn('s|s', 'nodes', ([text = '', delimiters = WHITESPACE]) =>
    lib('strings', 'tokenize', text, delimiters),
  ),
  split: fn('s|s', 'nodes', ([text = '', separator = "' '"]) => lib('strings', 'split', text, separator)),
  replace: inLibrary('strings', 'replace', 'soo', 'nodes'),
  concat: fn('o', 'string', ([nodes = '']) => `string-join(${nodes} ! string())`),
  padding: hosted('str:padding', 'n|s', 'string'),
  align: hosted('str:align', 'ss|s', 'string'),
  'encode-uri': hosted('str:encode-uri', 'sb|s', 'string'),
  'decode-uri': hosted('str:decode-uri', 's|s', 'string'),
};

const DATES: Signatures = {
  ...each('date time month-name month-abbreviation day-name day-abbreviation', (name) =>
    hosted(`date:${name}`, '|s', 'string'),
  ),
  ...each(
    'year month-in-year week-in-year week-in-month day-in-year day-in-month day-of-week-in-month day-in-week hour-in-day minute-in-hour second-in-minute seconds',
    (name) => hosted(`date:${name}`, '|s', 'number'),
  ),
  ...each('add add-duration difference format-date', (name) => hosted(`date:${name}`, 'ss', 'string')),
  'date-time': hosted('date:date-time', '', 'string'),
  'leap-year': hosted('date:leap-year', '|s', 'unknown'),
  duration: hosted('date:duration', '|n', 'string'),
  sum: fn(
    'o',
    'string',
    ([nodes = '']) => `string(${host('date:sum', `string-join(${nodes} ! string(), ' ')`)})`,
  ),
};

const XALAN: Signatures = {
  nodeset: nodeSet,
  evaluate,
  distinct,
  difference,
  intersection,
  hasSameNodes: inLibrary('sets', 'same', 'oo', 'boolean'),
  tokenize: fn('s|s', 'nodes', ([text = '', delimiters = WHITESPACE]) =>
    lib('strings', 'words', text, delimiters),
  ),
};

/** Xalan also knows each of its libraries by the name of its Java class. */
const BY_NAMESPACE: [RegExp, Signatures][] = [
  [/^http:\/\/exslt\.org\/common$|org\.apache\.xalan\.lib\.ExsltCommon$/, COMMON],
  [/^http:\/\/exslt\.org\/math$|org\.apache\.xalan\.lib\.ExsltMath$/, MATH],
  [/^http:\/\/exslt\.org\/sets$|org\.apache\.xalan\.lib\.ExsltSets$/, SETS],
  [/^http:\/\/exslt\.org\/strings$|org\.apache\.xalan\.lib\.ExsltStrings$/, STRINGS],
  [/^http:\/\/exslt\.org\/dates-and-times$|org\.apache\.xalan\.lib\.ExsltDatetime$/, DATES],
  [/^http:\/\/exslt\.org\/dynamic$|org\.apache\.xalan\.lib\.ExsltDynamic$/, { evaluate }],
  [
    /^http:\/\/xml\.apache\.org\/(xalan|xslt)$|org\.apache\.xalan\.(lib\.Extensions|xslt\.extensions\.Nodeset)$/,
    XALAN,
  ],
  [/^urn:schemas-microsoft-com:xslt$/, { 'node-set': nodeSet }],
];

export function builtInExtension(uri: string, local: string): Signature | undefined {
  const library = BY_NAMESPACE.find(([namespace]) => namespace.test(uri))?.[1];
  return library && Object.hasOwn(library, local) ? library[local] : undefined;
}
