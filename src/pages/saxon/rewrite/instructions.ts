import { instruction, isXsl, selfAndDescendants, type Element } from '../../../engine/xslt/elements.js';
import { asStrings } from './core-functions.js';
import { numbering } from './numbering.js';
import type { Rewriting } from './rewriting.js';
import { asNumber, asString, host, isNodes, lib, libName } from './values.js';

/** `element` has its children rewritten already. */
type Rewrite = (at: Rewriting, element: Element) => Element[];

const withAttributes =
  (changes: (at: Rewriting) => Element['attributes']): Rewrite =>
  (at, element) => [{ ...element, attributes: { ...element.attributes, ...changes(at) } }];

const selecting = withAttributes((at) => ({ select: at.expression('select') }));
const testing = withAttributes((at) => ({ test: at.expression('test') }));
const naming = withAttributes((at) => at.templates('name', 'namespace'));

/** SaxonJS forgets disable-output-escaping in a variable. Marks around the text are copied with it. */
const unescaping: Rewrite = (at, element) => {
  const { 'disable-output-escaping': disabled, ...attributes } = element.attributes;
  const text = { ...element, attributes };
  if (disabled?.trim() !== 'yes' || at.isWithin('attribute', 'comment', 'processing-instruction'))
    return [text];
  const mark = (side: string): Element =>
    instruction('processing-instruction', { name: `{${host('rawMark')}}` }, [side]);
  return [mark('from'), text, mark('to')];
};

/** Where content is more than text nodes, SaxonJS's 1.0 mode would keep only the first part. */
function asOneText(element: Element): Element {
  const [, ...inside] = selfAndDescendants(element);
  if (
    inside.every((part) =>
      isXsl(part, 'text', 'value-of', 'number', 'if', 'choose', 'when', 'otherwise', 'for-each', 'sort'),
    )
  )
    return element;
  const name = libName('', 'text');
  const content = instruction('variable', { name, as: 'item()*' }, element.children);
  return {
    ...element,
    children: [content, instruction('value-of', { select: `string-join($${name} ! string())` })],
  };
}

/** What differs between XSLT 1.0 and 3.0, for each instruction that has a difference or an expression. */
export const INSTRUCTIONS: Record<string, Rewrite | undefined> = {
  'apply-templates': selecting,
  'for-each': selecting,
  variable: selecting,
  param: selecting,
  'with-param': selecting,
  if: testing,
  when: testing,
  element: naming,
  attribute: (at, element) => naming(at, asOneText(element)),
  'processing-instruction': (at, element) => naming(at, asOneText(element)),
  comment: (_, element) => [asOneText(element)],
  text: unescaping,
  number: (at, element) => [numbering(at, element)],

  'value-of': (at, element) =>
    unescaping(at, {
      ...element,
      attributes: { ...element.attributes, select: at.expression('select', asString) },
    }),

  // XSLT 3.0 would put a space between two values that are copied one after the other.
  'copy-of': withAttributes((at) => ({
    select: at.expression('select', (value) =>
      isNodes(value) ? value.text : lib('common', 'node-set', value.text),
    ),
  })),

  template: withAttributes((at) => {
    const match = at.pattern('match');
    return match === undefined ? { mode: undefined, priority: undefined } : { match };
  }),

  key: withAttributes((at) => ({ match: at.pattern('match'), use: at.expression('use', asStrings) })),

  sort: withAttributes((at) => {
    const {
      'data-type': type = 'text',
      lang = 'en',
      ...rest
    } = at.templates('data-type', 'lang', 'order', 'case-order');
    const key = at.value('select', '.');
    const select = key
      ? type.trim() === 'number'
        ? asNumber(key)
        : `normalize-space(${asString(key)})`
      : at.element.attributes.select;
    // Xalan sorts as a dictionary does, blind to indentation. SaxonJS needs a language for that.
    return { ...rest, select, lang, 'data-type': /^[\w.-]+:/.test(type) ? 'text' : type };
  }),
};
