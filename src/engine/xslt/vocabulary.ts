import { prefixOf } from '../xml/names.js';
import { isDeclaration, XSL, type Element } from './elements.js';

/** What an attribute holds. */
export type Content = 'expression' | 'pattern' | 'template' | 'name' | 'text';

const MARKS: Record<string, Content | undefined> = {
  '=': 'expression',
  '~': 'pattern',
  '{': 'template',
  '#': 'name',
};

/** The elements of XSLT 1.0 with their attributes. A mark before one tells what it holds, and "!" that it is required. */
const ELEMENTS = {
  'apply-imports': '',
  'apply-templates': '=select #mode',
  attribute: '{name! {namespace',
  'attribute-set': '#name! use-attribute-sets',
  'call-template': '#name!',
  choose: '',
  comment: '',
  copy: 'use-attribute-sets',
  'copy-of': '=select!',
  'decimal-format':
    '#name decimal-separator grouping-separator infinity minus-sign NaN percent per-mille zero-digit digit pattern-separator',
  element: '{name! {namespace use-attribute-sets',
  fallback: '',
  'for-each': '=select!',
  if: '=test!',
  import: 'href!',
  include: 'href!',
  key: '#name! ~match! =use!',
  message: 'terminate',
  'namespace-alias': 'stylesheet-prefix! result-prefix!',
  number: 'level ~count ~from =value {format {lang {letter-value {grouping-separator {grouping-size',
  otherwise: '',
  output:
    'method version encoding omit-xml-declaration standalone doctype-public doctype-system cdata-section-elements indent media-type',
  param: '#name! =select',
  'preserve-space': 'elements!',
  'processing-instruction': '{name!',
  sort: '=select {lang {data-type {order {case-order',
  'strip-space': 'elements!',
  stylesheet: 'id version extension-element-prefixes exclude-result-prefixes',
  template: '~match #name priority #mode',
  text: 'disable-output-escaping',
  transform: 'id version extension-element-prefixes exclude-result-prefixes',
  'value-of': '=select! disable-output-escaping',
  variable: '#name! =select',
  when: '=test!',
  'with-param': '#name! =select',
};

/** What each attribute holds, for each element of XSLT 1.0 by its local name. */
export const ATTRIBUTE_RULES = new Map(
  Object.entries(ELEMENTS).map(([local, attributes]) => {
    const rules = Array.from(
      attributes.matchAll(/([=~{#]?)([\w-]+)/g),
      ([, mark = '', name = '']) => [name, MARKS[mark] ?? 'text'] as const,
    );
    return [local, new Map<string, Content>(rules)];
  }),
);

export const REQUIRED_ATTRIBUTES = new Map<string, string[]>(
  Object.entries(ELEMENTS).map(([local, attributes]) => [local, attributes.match(/[\w-]+(?=!)/g) ?? []]),
);

const ON_LITERAL_ELEMENTS =
  /^(version|use-attribute-sets|exclude-result-prefixes|extension-element-prefixes)$/;

export const LATER_ELEMENT =
  /^(accept|accumulator(-rule)?|analyze-string|assert|break|catch|character-map|context-item|document|evaluate|expose|for-each-group|fork|function|global-context-item|import-schema|iterate|map(-entry)?|(non-)?matching-substring|merge(-\w+)?|mode|namespace|next-(iteration|match)|on-(completion|(non-)?empty)|output-character|override|(use-)?package|perform-sort|result-document|sequence|source-document|try|where-populated)$/;

/** The attributes that XSLT 2.0 or 3.0 allows on any element, and after the bar on the elements that are named. */
const LATER_ATTRIBUTE =
  /^(\S+ (_.*|version|expand-text|use-when|xpath-default-namespace|default-(collation|mode|validation)|(inherit|copy)-namespaces|validation)|(variable|(with-)?param|template) (as|required|tunnel|static|visibility)|(attribute|comment|processing-instruction|message|copy|number) select|(value-of|attribute) separator|(sort|key) (collation|stable|composite)|number (ordinal|start-at)|message error-code|decimal-format exponent-separator|output (name|use-character-maps|normalization-form|item-separator|parameter-document))$/;

/** Keywords and node tests count too, where XPath 1.0 would read them as a call. */
export const LATER_FUNCTION = new RegExp(
  `^(${`abs accumulator-(after|before) adjust-(date|dateTime|time)-to-timezone analyze-string apply available-(environment-variables|system-properties) avg base-uri
  codepoint-equal codepoints-to-string collation-key (uri-)?collection compare contains-token copy-of current-(date|dateTime|time|group|grouping-key|merge-group|merge-key|output-uri)
  data dateTime (years?|months?|days?|hours|minutes|seconds|timezone)-from-(date|dateTime|time|duration) deep-equal default-(collation|language) distinct-values doc doc-available document-uri
  element-with-id empty encode-for-uri ends-with environment-variable error escape-html-uri exactly-one exists filter fold-(left|right) for-each(-pair)? format-(date|dateTime|integer|time)
  function-(arity|lookup|name) has-children head idref implicit-timezone in-scope-prefixes index-of (inner|outer)most insert-before iri-to-uri json-(doc|to-xml) load-xquery-module
  (local-name|namespace-uri|prefix)-from-QName (lower|upper)-case matches max min namespace-uri-for-prefix nilled node-name normalize-unicode one-or-more parse-(ietf-date|json|xml|xml-fragment) path
  QName random-number-generator regex-group remove replace resolve-(QName|uri) reverse root round-half-to-even serialize snapshot sort static-base-uri stream-available string-(join|to-codepoints)
  subsequence tail tokenize trace transform type-available unordered unparsed-entity-public-id unparsed-text(-available|-lines)? xml-to-json zero-or-one
  if return then else in satisfies element attribute document-node namespace-node`.replace(/\s+/g, '|')})$`,
);

/** SaxonJS has the functions in these itself. */
export const SAXON_NAMESPACE =
  /^http:\/\/(www\.w3\.org\/(2005\/xpath-functions|2001\/XMLSchema)|saxonica\.com\/ns\/|saxon\.sf\.net\/)/;

/** The keys of the attributes that are XSLT's, and that 1.0 does not give the element. */
export function unknownAttributes({ uri, local, attributes, namespaces }: Element): string[] {
  const rules = ATTRIBUTE_RULES.get(local);
  return Object.keys(attributes).filter((key) => {
    if (uri === XSL) return !rules?.has(key) && !prefixOf(key) && !isDeclaration(key);
    const prefix = prefixOf(key);
    return (
      prefix !== '' && namespaces[prefix] === XSL && !ON_LITERAL_ELEMENTS.test(key.slice(prefix.length + 1))
    );
  });
}

/** An element's attributes that mean something in a later XSLT. */
export function laterAttributes(element: Element, unknown = unknownAttributes(element)): string[] {
  const { uri, local, attributes } = element;
  const later = unknown.filter((key) =>
    LATER_ATTRIBUTE.test(`${uri === XSL ? local : '*'} ${key.replace(/^.*:/, '')}`),
  );
  return uri === XSL && /#|\S\s+\S/.test(attributes.mode ?? '') ? [...later, 'mode'] : later;
}
