import { markupFor, XHTML_NAMESPACE, type Name, type NameMarkup } from '../../xml/names.js';
import { URL_ATTRIBUTE } from '../url.js';

export const VOID =
  /^(area|base|basefont|bgsound|br|col|embed|frame|hr|img|input|isindex|keygen|link|meta|param|source|track|wbr)$/;
export const BOOLEAN_ATTRIBUTE =
  /^(checked|compact|declare|defer|disabled|ismap|multiple|nohref|noresize|noshade|nowrap|readonly|selected)$/i;

/** HTML's parser knows the elements of these only by their local names. */
const KNOWN_NAMESPACES = [
  XHTML_NAMESPACE,
  'http://www.w3.org/2000/svg',
  'http://www.w3.org/1998/Math/MathML',
];

/** How a parser reads what is inside an element, where that is not as it reads the element itself. */
const CONTENT = {
  void: VOID,
  /** With no references and no tags. */
  code: /^(script|style|xmp)$/,
  /** As text up to the end tag, by some browsers or all. A comment there could hide that tag. */
  text: /^(title|textarea|noscript|iframe|noframes|noembed)$/,
  /** As XML, with no void or code elements. */
  foreign: /^(svg|math)$/,
  /** As HTML again, if the element is in SVG or MathML. */
  html: /^(foreignobject|desc|mi|mo|mn|ms|mtext)$/,
};

export interface HtmlName extends NameMarkup {
  name: Name;
  /** In lower case. */
  lower: string;
  content?: keyof typeof CONTENT;
  /** The parser drops a line break that comes first in it. */
  dropsFirstBreak: boolean;
  /** None of the writer's rules is about an element of this name. */
  isOrdinary: boolean;
  isUrl: boolean;
}

const SLOTS = 1024;
/** The latest of the names that share each slot. */
const known = new Array<HtmlName | undefined>(SLOTS).fill(undefined);

export function htmlNameOf(name: Name): HtmlName {
  const slot = name.index % SLOTS;
  const found = known[slot];
  return found?.name === name ? found : (known[slot] = describe(name));
}

function describe(name: Name): HtmlName {
  const { uri, local } = name;
  const written = KNOWN_NAMESPACES.includes(uri) ? local : name.qualified;
  const lower = written.toLowerCase();
  const content = (Object.keys(CONTENT) as (keyof typeof CONTENT)[]).find((kind) =>
    CONTENT[kind].test(lower),
  );
  const dropsFirstBreak = /^(pre|textarea|listing)$/.test(lower);
  return {
    name,
    lower,
    ...markupFor(written),
    content,
    dropsFirstBreak,
    isOrdinary: !uri && !content && !dropsFirstBreak && !/^(html|head)$/.test(lower),
    isUrl: URL_ATTRIBUTE.test(uri === 'http://www.w3.org/1999/xlink' ? local : written),
  };
}
