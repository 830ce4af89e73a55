import { htmlNameOf, VOID } from '../../../engine/output/html/vocabulary.js';
import { writeHtml } from '../../../engine/output/html/writer.js';
import { spendOnConversion } from '../../../engine/xpath/budget.js';
import { estimateLength, isRaw, type Events } from '../../../engine/xml/events.js';
import { XHTML_NAMESPACE } from '../../../engine/xml/names.js';
import { withoutControls } from '../../../engine/xml/text.js';
import { parseHtml, type ParsedNode } from './parse-html.js';

export interface HtmlElement {
  /** In lower case, if it is an HTML element. */
  name: string;
  uri: string;
  attributes: Map<string, string>;
  children: HtmlNode[];
}

export type HtmlNode = HtmlElement | string;

const SVG = 'http://www.w3.org/2000/svg';

/** Elements that a browser does not display. */
const UNSEEN = /^(head|title|meta|link|base|script|style|template|datalist|desc|metadata|defs)$/;

/** Builds a tree under a nameless root from a stylesheet's HTML. Unescaped output is parsed as a browser would. */
export function buildHtmlTree(events: Events): HtmlElement {
  spendOnConversion(() => estimateLength(events));
  if (events.some(isRaw)) {
    const html = writeHtml(events, { charset: 'UTF-8', scriptUrls: true }).toString();
    return { ...elementNamed(''), children: parseHtml(html, 'page').flatMap(fromParsed) };
  }
  const open = [elementNamed('')];
  for (const event of events) {
    const parent = open.at(-1) as HtmlElement;
    if (typeof event === 'string') parent.children.push(event);
    else if (event.kind === 'end') {
      if (parent.uri === XHTML_NAMESPACE && VOID.test(parent.name)) parent.children = [];
      open.pop();
    } else if (event.kind === 'start') {
      const { local } = event.name;
      const uri = event.name.uri || (local === 'svg' ? SVG : parent.uri === SVG ? SVG : XHTML_NAMESPACE);
      const isHtml = uri === XHTML_NAMESPACE;
      const attributes = new Map<string, string>();
      for (const { name, value } of event.attributes)
        attributes.set(isHtml ? name.qualified.toLowerCase() : name.qualified, value);
      const element = { name: isHtml ? htmlNameOf(event.name).lower : local, uri, attributes, children: [] };
      parent.children.push(element);
      open.push(element);
    }
  }
  return open[0] as HtmlElement;
}

export function elementNamed(
  name: string,
  children: HtmlNode[] = [],
  attributes: Record<string, string | undefined> = {},
): HtmlElement {
  const given = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, value] as const],
  );
  return { name, uri: XHTML_NAMESPACE, attributes: new Map(given), children };
}

export function isUnseen({ name, attributes }: HtmlElement): boolean {
  return UNSEEN.test(name) || attributes.has('hidden');
}

/** The elements of one name below an element, in document order. */
export function findAll({ children }: HtmlElement, name: string): HtmlElement[] {
  return children.flatMap((child) =>
    typeof child === 'string' ? [] : child.name === name ? [child] : findAll(child, name),
  );
}

export function shownText({ children }: HtmlElement): string {
  return children
    .map((child) => (typeof child === 'string' ? child : isUnseen(child) ? '' : shownText(child)))
    .join('');
}

export function findTitle(tree: HtmlElement): string {
  const title = findAll(tree, 'title').find(({ uri }) => uri === XHTML_NAMESPACE);
  return title ? shownText(title).replace(/\s+/g, ' ').trim() : '';
}

function fromParsed(node: ParsedNode): HtmlNode[] {
  if ('value' in node) return [withoutControls(node.value)];
  if (!('tagName' in node)) return [];
  const attributes = new Map<string, string>();
  for (const { prefix, name, value } of node.attrs)
    attributes.set(prefix ? `${prefix}:${name}` : name, withoutControls(value));
  const children = node.childNodes.flatMap(fromParsed);
  return [{ name: node.tagName, uri: node.namespaceURI, attributes, children }];
}
