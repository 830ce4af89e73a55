import type { ElementContent, Properties } from 'hast';
import type * as HastToMdast from 'hast-util-to-mdast';
import type * as Gfm from 'mdast-util-gfm';
import type * as MdastToMarkdown from 'mdast-util-to-markdown';
import { BLOCK } from '../../devices/phone/convert/flow.js';
import {
  findAll,
  isUnseen,
  shownText,
  type HtmlElement,
  type HtmlNode,
} from '../../devices/phone/convert/html-tree.js';
import { onDemand } from '../../engine/on-demand.js';
import { isScriptUrl } from '../../engine/output/url.js';
import { FORMATS } from '../../config/formats.js';
import type { Content } from '../page.js';
import { selectMainContent } from './main-content.js';

const hastToMdast = onDemand('hast-util-to-mdast') as () => typeof HastToMdast;
const mdastToMarkdown = onDemand('mdast-util-to-markdown') as () => typeof MdastToMarkdown;
const gfm = onDemand('mdast-util-gfm') as () => typeof Gfm;

/** Form controls cannot be used in Markdown, and drawings have no text. */
const LEFT_OUT = /^(input|select|textarea|button|svg|canvas)$/;
const PART_OF_TABLE = /^(thead|tbody|tfoot|tr|td|th|caption)$/;
/** Block elements that hast-util-to-mdast would drop or merge with their neighbours, so they become a <div>. */
const PLAIN_BLOCK = /^(details|menu|noframes)$/;
const MAX_SPAN = 100;

/** Converts an HTML page to GitHub Flavored Markdown, escaping any text that would be read as markup. */
export function convertToMarkdown(page: HtmlElement): Content {
  const children = childrenToHast(selectMainContent(page), 'flow');
  const tree = hastToMdast().toMdast({ type: 'root', children });
  const text = mdastToMarkdown().toMarkdown(tree, {
    bullet: '-',
    resourceLink: true,
    extensions: [gfm().gfmToMarkdown({ tablePipeAlign: false })],
  });
  return { mediaType: FORMATS.markdown.mediaType, charset: 'UTF-8', body: Buffer.from(text) };
}

/** 'line' is inside a cell or heading, where Markdown allows no blocks. 'layout' is inside a table used for layout. */
type Place = 'flow' | 'line' | 'layout';

function childrenToHast({ children }: HtmlElement, place: Place): ElementContent[] {
  return children.flatMap((child, n) => {
    const before = children[n - 1];
    // Adjacent links were separated only by CSS, so they need a space between them.
    const touches = [before, child].every((node) => typeof node === 'object' && node.name === 'a');
    return [...(touches ? [space()] : []), ...toHast(child, place)];
  });
}

function toHast(node: HtmlNode, place: Place): ElementContent[] {
  if (typeof node === 'string') return [{ type: 'text', value: node }];
  const { name } = node;
  if (isUnseen(node) || LEFT_OUT.test(name)) return [];
  if (place === 'line' && (BLOCK.test(name) || /^(br|td|th)$/.test(name)))
    return [space(), ...childrenToHast(node, place), space()];
  if (name === 'table' ? isLayout(node) : place === 'layout' && PART_OF_TABLE.test(name))
    return [{ type: 'element', tagName: 'div', properties: {}, children: childrenToHast(node, 'layout') }];
  const inner = /^(t[dh]|h[1-6])$/.test(name) ? 'line' : name === 'table' ? 'flow' : place;
  const children = childrenToHast(node, inner);
  const properties = readProperties(node);
  if (name === 'img' && properties.src === undefined) return children;
  const isEmptyLink = name === 'a' && !shownText(node).trim() && !findAll(node, 'img').length;
  if (isEmptyLink || (name === 'a' && properties.href === undefined)) return children;
  const tagName = PLAIN_BLOCK.test(name) ? 'div' : name === 'math' ? 'span' : name;
  // Markdown's tables have no caption, so it becomes a paragraph above.
  const captions = (name === 'table' ? findAll(node, 'caption') : []).flatMap((caption) =>
    toHast({ ...caption, name: 'p' }, 'flow'),
  );
  return [...captions, { type: 'element', tagName, properties, children }];
}

function readProperties({ attributes }: HtmlElement): Properties {
  const address = (name: string): string | undefined => {
    const url = attributes.get(name)?.trim();
    return url === undefined || isScriptUrl(url) ? undefined : url;
  };
  const number = (name: string): number | undefined =>
    Math.min(Number(attributes.get(name)), MAX_SPAN) || undefined;
  return {
    href: address('href'),
    src: address('src'),
    alt: attributes.get('alt'),
    // A class such as language-js names the language of a code block.
    className: attributes.get('class')?.match(/(?<!\S)language-[\w+#.-]+/g) ?? undefined,
    start: attributes.get('start'),
    colSpan: number('colspan'),
    rowSpan: number('rowspan'),
  };
}

function isLayout(table: HtmlElement): boolean {
  return ['table', 'h1', 'h2', 'h3', 'pre'].some((name) => findAll(table, name).length > 0);
}

function space(): ElementContent {
  return { type: 'text', value: ' ' };
}
