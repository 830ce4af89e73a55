import { instruction, isXsl, XSL, type Element, type Node } from '../../../engine/xslt/elements.js';
import { block, type Rewriting } from './rewriting.js';
import { lib, libName, quoted } from './values.js';

const CONTENT = libName('', 'content');
const BAD_NAME = '*:XTDE0820 *:XTDE0830 *:XTDE0850 *:XTDE0855 *:XTDE0860 *:XTDE0890 *:FORG0001 *:FONS0004';

/** The element so that it leaves out what cannot be written, as Xalan does, and does not fail. */
export function withRecovery(at: Rewriting, element: Element): Node[] {
  if (!at.module.recover) return [element];
  const { attributes, children } = element;
  if (isXsl(element, 'attribute', 'processing-instruction'))
    return at.isWithin('attribute-set') ? [element] : [attempt(withLateName(element), [])];
  if (isXsl(element, 'element')) {
    const [variable, sequence] = filtered(children, 'in-element');
    const whole = attempt(withLateName({ ...element, children: [sequence] }), [
      filtered([], 'in-document')[1],
    ]);
    return [block(element, variable, whole)];
  }
  if (element.uri !== XSL || isXsl(element, 'copy'))
    return [{ ...element, children: filtered(children, 'in-element') }];

  const makesDocument =
    isXsl(element, 'variable', 'param', 'with-param') ||
    (isXsl(element, 'template') && attributes.match === '/');
  if (!makesDocument || children.every((child) => typeof child === 'string')) return [element];
  const parameters = children.filter((child) => isXsl(child, 'param'));
  const body = children.filter((child) => !isXsl(child, 'param'));
  return [{ ...element, children: [...parameters, ...filtered(body, 'in-document')] }];
}

function filtered(content: Node[], filter: string): [variable: Element, sequence: Element] {
  return [
    instruction('variable', { name: CONTENT, as: 'item()*' }, content),
    instruction('sequence', { select: lib('recovery', filter, `$${CONTENT}`) }),
  ];
}

function attempt(element: Element, otherwise: Node[]): Element {
  return instruction('try', {}, [element, instruction('catch', { errors: BAD_NAME }, otherwise)]);
}

/** The compiler would refuse a bad name that it can see. */
function withLateName(element: Element): Element {
  const { name = '' } = element.attributes;
  return /[{}]/.test(name)
    ? element
    : { ...element, attributes: { ...element.attributes, name: `{string(${quoted(name)})}` } };
}
