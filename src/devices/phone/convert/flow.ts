import type { Profile } from '../../../config/model.js';
import type { Charset } from '../../../engine/output/charset.js';
import { deckUrl } from '../../../engine/output/url.js';
import { collapseSpace } from '../../../engine/xml/text.js';
import { transliterate } from '../deck.js';
import { Form, isControl } from './forms.js';
import { elementNamed, isUnseen, shownText, type HtmlElement, type HtmlNode } from './html-tree.js';
import { toReducedUrl } from './images.js';
import { deckElement, WORD, type Piece } from './pieces.js';

export const BLOCK =
  /^(address|article|aside|blockquote|body|caption|center|dd|details|dialog|dir|div|dl|dt|fieldset|figcaption|figure|footer|form|h[1-6]|header|hgroup|hr|legend|li|main|menu|nav|noscript|ol|p|pre|section|summary|table|tbody|tfoot|thead|tr|ul)$/;

const STYLES: [RegExp, string][] = [
  [/^(h[1-6]|b|strong|th|dt|legend|caption|summary)$/, 'b'],
  [/^(i|em|cite|dfn|var)$/, 'i'],
  [/^(u|ins)$/, 'u'],
  [/^small$/, 'small'],
];

/** What an element's content inherits from it. */
interface Inherited {
  style?: string;
  href?: string;
  keepsLines?: boolean;
  form?: Form;
}

/** Flattens the visible content of an HTML page into a list of pieces. */
export class Flow {
  readonly pieces: Piece[] = [];
  private readonly variables = new Set<string>();
  /** A prefix to write before the next visible piece, such as a list item's number. */
  private lead = '';

  /** `address` is the page's own URL. `pictureLabel` is the link text for a linked image that has no alt text. */
  constructor(
    private readonly profile: Profile,
    private readonly charset: Charset,
    private readonly address: string,
    private readonly pictureLabel: string,
  ) {}

  add(node: HtmlNode, outer: Inherited = {}): void {
    if (typeof node === 'string') this.addText(node, outer);
    else if (isUnseen(node)) return;
    else if (node.name === 'br') this.push({ kind: 'break' });
    else if (node.name === 'img') this.addImage(node, outer);
    else if (isControl(node)) this.addControl(node, outer);
    else this.addElement(node, outer);
  }

  /** Splits text into one piece per word. */
  wordsOf(text: string, { style, href }: Inherited = {}): Piece[] {
    const words = collapseSpace(transliterate(text, this.charset)).match(WORD) ?? [];
    return words.map((word) => ({ kind: 'text', text: word, style, href }));
  }

  private addElement(element: HtmlElement, outer: Inherited): void {
    const { name, attributes, children } = element;
    const setting: Inherited = {
      style: STYLES.find(([names]) => names.test(name))?.[1] ?? outer.style,
      href: (name === 'a' ? toDeckLink(attributes.get('href')) : undefined) ?? outer.href,
      keepsLines: outer.keepsLines === true || name === 'pre',
      form: outer.form ?? (name === 'form' ? this.formOf(element) : undefined),
    };
    const isBlock = BLOCK.test(name);
    if (isBlock) this.endParagraph();
    else if (setting.href !== outer.href) this.partFromLink(setting);
    if (/^i?frame$/.test(name))
      this.addText(attributes.get('title') ?? attributes.get('name') ?? '', {
        href: toDeckLink(attributes.get('src')),
      });
    let number = Number(attributes.get('start')) || 1;
    for (const child of children) {
      const kind = typeof child === 'string' ? '' : child.name;
      if (kind === 'li') this.lead = name === 'ol' ? `${number++}. ` : '- ';
      // A phone's screen is too narrow for columns, so each table row becomes one line.
      if (kind === 'td' || kind === 'th') this.lead ||= this.isAtStart() ? '' : ' | ';
      this.add(child, setting);
      if (/^(li|td|th)$/.test(kind) && (kind === 'li' || this.lead === ' | ')) this.lead = '';
    }
    if (setting.form !== outer.form)
      for (const piece of setting.form?.missingButton() ?? []) this.push(piece);
    if (isBlock) this.endParagraph();
  }

  /** Puts a space between adjacent links. The page's CSS separated them, and on a phone they would read as one. */
  private partFromLink({ href }: Inherited): void {
    const last = this.pieces.at(-1);
    if (last?.kind !== 'text' || !last.href || last.href === href || this.lead) return;
    if (last.text === ' ') this.pieces.pop();
    else last.text = last.text.trimEnd();
    this.pieces.push({ kind: 'text', text: ' ' });
  }

  private addText(text: string, setting: Inherited): void {
    for (const [n, line] of (setting.keepsLines ? text.split('\n') : [text]).entries()) {
      if (n) this.push({ kind: 'break' });
      for (const piece of this.wordsOf(line, setting)) {
        const last = this.pieces.at(-1);
        const followsSpace =
          this.lead !== '' ||
          this.isAtStart() ||
          last?.kind === 'break' ||
          (last?.kind === 'text' && last.text.endsWith(' '));
        if (piece.kind !== 'text' || piece.text !== ' ' || !followsSpace) this.push(piece);
      }
    }
  }

  private addImage({ attributes }: HtmlElement, setting: Inherited): void {
    const [url, text = ''] = [toReducedUrl(attributes.get('src'), this.profile), attributes.get('alt')];
    if (url === undefined) {
      // A link that holds only an image needs some text, or it would disappear.
      const label = setting.href && !attributes.has('alt') ? this.pictureLabel : '';
      this.addText(text ? ` ${text} ` : label, setting);
      return;
    }
    const image = deckElement('img', { src: deckUrl(url), alt: transliterate(text, this.charset) });
    const element = setting.href ? deckElement('a', { href: setting.href }, image) : image;
    this.push({ kind: 'element', text, element });
  }

  private addControl(control: HtmlElement, { form }: Inherited): void {
    // Outside a form, only a script could use a button, so it is not kept as a control.
    if (!form && control.name === 'button') this.addText(shownText(control), {});
    else if (form ?? control.attributes.get('type') !== 'submit')
      for (const piece of (form ?? this.formOf(elementNamed('form', [control]))).piecesOf(control))
        this.push(piece);
  }

  private formOf(element: HtmlElement): Form {
    return new Form(element, this.address, this.charset, (name) => {
      const plain = name.replace(/\W/g, '').replace(/^\d*/, '').slice(0, 20) || 'field';
      const variable = this.variables.has(plain) ? `${plain}_${this.variables.size}` : plain;
      this.variables.add(variable);
      return variable;
    });
  }

  private push(piece: Piece): void {
    if (piece.kind === 'break' && this.isAtStart()) return;
    if (this.lead) this.pieces.push({ kind: 'text', text: this.lead });
    this.lead = '';
    this.pieces.push(piece);
  }

  private endParagraph(): void {
    if (this.lead === ' | ') this.lead = '';
    if (!this.isAtStart()) this.pieces.push({ kind: 'paragraph' });
  }

  private isAtStart(): boolean {
    return (this.pieces.at(-1)?.kind ?? 'paragraph') === 'paragraph';
  }
}

/** Drops the fragment, because the converted deck has no card for it to lead to. */
function toDeckLink(href: string | undefined): string | undefined {
  return deckUrl(href?.replace(/#.*/s, '') ?? '') || undefined;
}
