// Reduces HTML to what WAP 2 phones support: the subset that XHTML Mobile Profile 1.0 and XHTML Basic 1.1 share.
import type { Profile } from '../../../config/model.js';
import { BLOCK } from './flow.js';
import {
  elementNamed,
  findAll,
  isUnseen,
  shownText,
  findTitle,
  type HtmlElement,
  type HtmlNode,
} from './html-tree.js';
import { toReducedUrl } from './images.js';

const PHRASE = /^(abbr|acronym|b|big|cite|code|dfn|em|i|kbd|q|samp|small|span|strong|var)$/;
const HOLDS_INLINE = /^(p|h[1-6]|address)$/;
const INPUT_TYPE = /^(text|password|checkbox|radio|submit|reset|hidden)$/;

/** The kinds of element that enclose a node. Links, forms and tables cannot be nested in their own kind. */
interface Within {
  /** Only text and inline elements may be here. */
  inline?: boolean;
  link?: boolean;
  form?: boolean;
  table?: boolean;
}

export function asMobile(tree: HtmlElement, profile: Profile): HtmlElement {
  const sheets = findAll(tree, 'link')
    .filter(({ attributes }) => attributes.get('rel')?.toLowerCase() === 'stylesheet')
    .map(({ attributes }) =>
      elementNamed('link', [], { rel: 'stylesheet', type: 'text/css', href: attributes.get('href') }),
    );
  const head = elementNamed('head', [elementNamed('title', [findTitle(tree)]), ...sheets]);
  const body = elementNamed('body', [elementNamed('div', new Conversion(profile).contentOf(tree, {}))], {
    class: findAll(tree, 'body')[0]?.attributes.get('class'),
  });
  const lang = /^[a-z]+(-[a-z\d]+)*$/i.exec(findAll(tree, 'html')[0]?.attributes.get('lang') ?? '')?.[0];
  return elementNamed('html', [head, body], { 'xml:lang': lang });
}

class Conversion {
  private readonly ids = new Set<string>();

  constructor(private readonly profile: Profile) {}

  contentOf({ children }: HtmlElement, within: Within): HtmlNode[] {
    const isLink = (node?: HtmlNode): boolean =>
      typeof node === 'object' && node.name === 'a' && node.attributes.has('href');
    // Put a space between adjacent links, because a phone may ignore the CSS that separated them.
    return children.flatMap((child, n) => [
      ...(isLink(child) && isLink(children[n - 1]) ? [' '] : []),
      ...this.converted(child, within),
    ]);
  }

  private converted(node: HtmlNode, within: Within): HtmlNode[] {
    if (typeof node === 'string') return [node];
    if (isUnseen(node)) return [];
    const inline = this.inline(node, within);
    if (inline) return inline;
    if (!BLOCK.test(node.name) || node.name === 'body')
      return [...this.contentOf(node, within), ...(/^t[dh]$/.test(node.name) ? [' '] : [])];
    return within.inline ? [...this.contentOf(node, within), elementNamed('br')] : this.block(node, within);
  }

  /** Returns undefined if the node is not an inline element that phones support. */
  private inline(node: HtmlElement, within: Within): HtmlNode[] | undefined {
    const { name, attributes } = node;
    const get = (key: string): string | undefined => attributes.get(key);
    const flag = (key: string): string | undefined => (attributes.has(key) ? key : undefined);
    if (name === 'br') return [elementNamed(name)];
    if (name === 'a' && !within.link) {
      const content = this.contentOf(node, { ...within, inline: true, link: true });
      return [this.like(node, name, content, { href: get('href') })];
    }
    if (PHRASE.test(name)) return [this.like(node, name, this.contentOf(node, { ...within, inline: true }))];
    if (name === 'img') {
      const src = toReducedUrl(get('src'), this.profile);
      return [src ? this.like(node, name, [], { src, alt: get('alt') ?? '' }) : (get('alt') ?? '')];
    }
    if (name === 'textarea')
      return [this.like(node, name, [shownText(node)], { name: get('name'), rows: '3', cols: '20' })];
    if (name === 'select') {
      const options = findAll(node, 'option').map((option) =>
        elementNamed('option', [shownText(option)], {
          value: option.attributes.get('value'),
          selected: option.attributes.has('selected') ? 'selected' : undefined,
        }),
      );
      return options.length
        ? [this.like(node, name, options, { name: get('name'), multiple: flag('multiple') })]
        : [];
    }
    const type =
      get('type')?.toLowerCase().replace('image', 'submit') ?? (name === 'button' ? 'submit' : 'text');
    if (name === 'button' && type === 'submit')
      return [this.like(node, 'input', [], { type, value: shownText(node).trim() })];
    if (name !== 'input') return undefined;
    const own = {
      type: INPUT_TYPE.test(type) ? type : 'text',
      name: get('name'),
      value: get('value'),
      checked: flag('checked'),
      maxlength: get('maxlength'),
      size: get('size'),
    };
    return /^(button|file)$/.test(type) ? [] : [this.like(node, name, [], own)];
  }

  private block(node: HtmlElement, within: Within): HtmlNode[] {
    const { name, attributes } = node;
    // XHTML Basic does not allow <hr> in a table cell.
    if (name === 'hr') return [elementNamed(within.table ? 'br' : name)];
    if (HOLDS_INLINE.test(name))
      return [this.like(node, name, this.contentOf(node, { ...within, inline: true }))];
    if (name === 'pre' && !findAll(node, 'a').length) return [this.like(node, name, [shownText(node)])];
    if (name === 'blockquote')
      return [this.like(node, name, [elementNamed('div', this.contentOf(node, within))])];
    if (name === 'form' && !within.form) {
      const method = attributes.get('method')?.toLowerCase() === 'post' ? 'post' : undefined;
      const content = elementNamed('div', this.contentOf(node, { ...within, form: true }));
      return [this.like(node, name, [content], { action: attributes.get('action') ?? '', method })];
    }
    const members = /^[uod]l$/.test(name)
      ? this.members(node, within)
      : name === 'table' && !within.table
        ? this.rows(node, { ...within, table: true })
        : undefined;
    if (members) return members.length ? [this.like(node, name, members)] : [];
    return [this.like(node, 'div', this.contentOf(node, within))];
  }

  /** Converts a list's children. Any that is not a list item is wrapped in one. */
  private members(list: HtmlElement, within: Within): HtmlNode[] {
    return shownChildren(list).map((child) => {
      const usual = list.name === 'dl' ? 'dd' : 'li';
      if (typeof child === 'string' || !(list.name === 'dl' ? /^d[td]$/ : /^li$/).test(child.name))
        return elementNamed(usual, this.converted(child, within));
      return this.like(child, child.name, this.contentOf(child, { ...within, inline: child.name === 'dt' }));
    });
  }

  private rows(table: HtmlElement, within: Within): HtmlNode[] {
    const cellOf = (node: HtmlNode): HtmlNode => {
      if (typeof node === 'string' || !/^t[dh]$/.test(node.name))
        return elementNamed('td', this.converted(node, within));
      const span = (key: string): string | undefined => /^\d+$/.exec(node.attributes.get(key) ?? '')?.[0];
      return this.like(node, node.name, this.contentOf(node, within), {
        colspan: span('colspan'),
        rowspan: span('rowspan'),
      });
    };
    return shownChildren(table).flatMap((child) => {
      const name = typeof child === 'string' ? '' : child.name;
      if (/^col(group)?$/.test(name)) return [];
      if (/^t(head|body|foot)$/.test(name)) return this.rows(child as HtmlElement, within);
      const cells = (name === 'tr' ? shownChildren(child as HtmlElement) : [child]).map(cellOf);
      return cells.length ? [elementNamed('tr', cells)] : [];
    });
  }

  /** Creates an element with the id, class and title of the original. An invalid or repeated id is dropped. */
  private like(
    { attributes }: HtmlElement,
    name: string,
    children: HtmlNode[],
    own: Record<string, string | undefined> = {},
  ): HtmlElement {
    const id = /^[a-z_][\w.-]*$/i.exec(attributes.get('id') ?? '')?.[0];
    const isNew = id !== undefined && this.ids.size < this.ids.add(id).size;
    return elementNamed(name, children, {
      id: isNew ? id : undefined,
      class: attributes.get('class'),
      title: attributes.get('title'),
      ...own,
    });
  }
}

function shownChildren({ children }: HtmlElement): HtmlNode[] {
  return children.filter((child) =>
    typeof child === 'string' ? /[^ \t\r\n]/.test(child) : !isUnseen(child),
  );
}
