import { expandedName } from '../../../engine/xml/names.js';
import { XSL } from '../../../engine/xslt/elements.js';
import { fn, type Place, type Signature, type Signatures } from './signature.js';
import { asString, host, isNodes, lib, quoted, type Value } from './values.js';

/** XPath for the Q{uri}local of a name, worked out now if it is a literal. */
function nameIn(text: string, { namespaces }: Place): string {
  const literal = /^'([^']*)'$/.exec(text)?.[1];
  if (literal !== undefined) return quoted(expandedName(literal, namespaces));
  return `string(${host('expandName', text, quoted(JSON.stringify(namespaces)))})`;
}

/** A string for each node of a node-set, or the one string of anything else. */
export function asStrings(value: Value): string {
  if (value.type === 'unknown') return `(${value.text} ! ${lib('core', 'string', '.')})`;
  return isNodes(value) ? value.text : asString(value);
}

const ofFirstNode = (name: string): Signature =>
  fn('|o', 'string', ([nodes]) => `${name}(${nodes === undefined ? '' : `(${nodes})[1]`})`);

/** The host knows the extensions, and leaves XSLT's own names to SaxonJS. */
const available = (kind: string): Signature =>
  fn('s', 'boolean', ([name = ''], place) => {
    const own = place.dynamic ? 'false()' : `${kind}-available(${name})`;
    return `(${host(`${kind}Available`, nameIn(name, place))}, ${own})[1]`;
  });

/** The functions of XPath 1.0 and XSLT 1.0. */
export const CORE_FUNCTIONS: Signatures = {
  last: fn('', 'integer'),
  position: fn('', 'integer'),
  count: fn('o', 'integer'),
  id: fn('o', 'nodes', (_, __, values) => lib('ids', 'id', ...values.map(asStrings), '.')),
  'local-name': ofFirstNode('local-name'),
  name: ofFirstNode('name'),
  'namespace-uri': fn('|o', 'string', ([nodes = '.']) => `string(namespace-uri((${nodes})[1]))`),
  string: fn('|s', 'string', ([text = 'string()']) => text),
  concat: fn('ss+', 'string'),
  'starts-with': fn('ss', 'boolean'),
  contains: fn('ss', 'boolean'),
  'substring-before': fn('ss', 'string'),
  'substring-after': fn('ss', 'string'),
  substring: fn('sn|n', 'string'),
  'string-length': fn('|s', 'integer'),
  'normalize-space': fn('|s', 'string'),
  translate: fn('sss', 'string'),
  boolean: fn('b', 'boolean', ([test = '']) => test),
  not: fn('o', 'boolean'),
  true: fn('', 'boolean'),
  false: fn('', 'boolean'),
  lang: fn('s', 'boolean'),
  number: fn('|n', 'number', ([number = lib('core', 'number', '.')]) => number),
  sum: fn('o', 'number', ([nodes = '']) => `sum(${nodes} ! ${lib('core', 'number', '.')}, 0e0)`),
  floor: fn('n', 'number'),
  ceiling: fn('n', 'number'),
  round: fn('n', 'number'),

  document: fn('o|o', 'nodes', ([references = '', from = '()'], { base }) => {
    const names = /^('[^']+'|"[^"]+")$/.test(references)
      ? `string(${host('noteLiteral', references)})`
      : references;
    return lib('documents', 'document', names, from, quoted(base));
  }),
  key: fn('so', 'nodes', ([name = ''], place, values) => {
    const wanted = values.slice(1).map(asStrings).join();
    return place.dynamic
      ? lib('dynamic', 'key', nameIn(name, place), wanted, '.')
      : `key(${name}, ${wanted})`;
  }),
  'format-number': fn('ns|s', 'string', ([number = '', picture = '', name], place) => {
    return `string(${host('formatNumber', number, picture, name === undefined ? "''" : nameIn(name, place))})`;
  }),
  current: fn('', 'node', (_, { dynamic }) => (dynamic ? '$trifold-current' : 'current()')),
  'unparsed-entity-uri': fn(
    's',
    'string',
    ([name = '']) => `string(${host('unparsedEntityUri', name, 'string(base-uri(/))')})`,
  ),
  'generate-id': ofFirstNode('generate-id'),
  'system-property': fn('s', 'string', ([name = ''], place) => {
    const own = place.dynamic ? "''" : `system-property(${name})`;
    return `(if (${nameIn(name, place)} = 'Q{${XSL}}version') then '1.0' else ${own})`;
  }),
  'function-available': available('function'),
  'element-available': available('element'),
};
