import { isDeclaration, XSL, type Element } from '../tree.js';

/** The elements of XSLT 1.0 with their attributes. */
const ATTRIBUTES: Record<string, string | undefined> = {
  'apply-imports': '',
  'apply-templates': 'select mode',
  attribute: 'name namespace',
  'attribute-set': 'name use-attribute-sets',
  'call-template': 'name',
  choose: '',
  comment: '',
  copy: 'use-attribute-sets',
  'copy-of': 'select',
  'decimal-format':
    'name decimal-separator grouping-separator infinity minus-sign NaN percent per-mille zero-digit digit pattern-separator',
  element: 'name namespace use-attribute-sets',
  fallback: '',
  'for-each': 'select',
  if: 'test',
  import: 'href',
  include: 'href',
  key: 'name match use',
  message: 'terminate',
  'namespace-alias': 'stylesheet-prefix result-prefix',
  number: 'level count from value format lang letter-value grouping-separator grouping-size',
  otherwise: '',
  output:
    'method version encoding omit-xml-declaration standalone doctype-public doctype-system cdata-section-elements indent media-type',
  param: 'name select',
  'preserve-space': 'elements',
  'processing-instruction': 'name',
  sort: 'select lang data-type order case-order',
  'strip-space': 'elements',
  stylesheet: 'id version extension-element-prefixes exclude-result-prefixes',
  template: 'match name priority mode',
  text: 'disable-output-escaping',
  transform: 'id version extension-element-prefixes exclude-result-prefixes',
  'value-of': 'select disable-output-escaping',
  variable: 'name select',
  when: 'test',
  'with-param': 'name select',
};

const LATER_ELEMENT =
  /^(accept|accumulator(-rule)?|analyze-string|assert|break|catch|character-map|context-item|document|evaluate|expose|for-each-group|fork|function|global-context-item|import-schema|iterate|map(-entry)?|(non-)?matching-substring|merge(-\w+)?|mode|namespace|next-(iteration|match)|on-(completion|(non-)?empty)|output-character|override|(use-)?package|perform-sort|result-document|sequence|source-document|try|where-populated)$/;

export const EXSLT_FUNCTIONS = 'http://exslt.org/functions';

export function isXslt1Name(local: string): boolean {
  return Object.hasOwn(ATTRIBUTES, local);
}

export function isLaterName(local: string): boolean {
  return LATER_ELEMENT.test(local);
}

/** The attributes of an element that XSLT 1.0 does not give it. */
export function laterAttributes({ uri, local, attributes, namespaces }: Element): string[] {
  const known = (
    uri === XSL
      ? (ATTRIBUTES[local] ?? '')
      : 'version use-attribute-sets exclude-result-prefixes extension-element-prefixes'
  ).split(' ');
  return Object.keys(attributes).filter((key) => {
    const [name = '', prefix] = key.split(':').reverse();
    const isXslts = uri === XSL ? !prefix : prefix && namespaces[prefix] === XSL;
    return (
      isXslts &&
      !isDeclaration(key) &&
      (!known.includes(name) || (name === 'mode' && /#|\S\s+\S/.test(attributes[key] ?? '')))
    );
  });
}

/** What an element in an extension namespace does, if it is one of those built in. */
export function builtInElement(
  uri: string,
  local: string,
): 'write' | 'open' | 'close' | 'document' | 'result' | undefined {
  if (/^http:\/\/xml\.apache\.org\/xalan\/redirect$|org\.apache\.xalan\.[\w.]+\.Redirect$/.test(uri))
    return (['write', 'open', 'close'] as const).find((name) => name === local);
  if (uri === EXSLT_FUNCTIONS) return local === 'result' ? local : undefined;
  return (uri === 'http://exslt.org/common' || uri === XSL) && local === 'document' ? local : undefined;
}
