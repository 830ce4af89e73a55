// Renders a text, such as a letter, an article or a finding aid, as HTML. Its vocabulary says what each element is.
import { element, type Events } from '../../engine/xml/events.js';
import { ATTRIBUTE, ELEMENT, TEXT, type Tree } from '../../engine/xml/tree.js';
import { tidy } from '../fields.js';
import { findTextFormat, Markup } from '../text/format.js';
import { createMatcher, findNodes, readAttribute } from '../text/paths.js';
import { readWords } from '../text/plain.js';
import { readDescription } from '../texts.js';
import type { ElementKind, TextFormat, Vocabulary } from '../vocabulary.js';
import { captionOfName } from '../words.js';
import { sanitizeUrl, type Surroundings } from './safe-html.js';
import {
  BREAK,
  createBox,
  isBlank,
  isBlock,
  JOIN,
  readPieces,
  SEPARATOR,
  toBlocks,
  toLine,
  trim,
  wrapInline,
  writeBlocks,
  type Box,
  type Piece,
} from './text-flow.js';
import { readable } from './values.js';

/** Where an element stands. */
interface Place {
  /** How many elements and how many sections are around it. */
  depth: number;
  sections: number;
  /** The kind of the nearest element around it that gives structure. */
  within?: ElementKind;
  isInLine?: boolean;
  isInLink?: boolean;
}

const TAGS: Partial<Record<ElementKind, string>> = {
  italic: 'em',
  bold: 'strong',
  underline: 'u',
  superscript: 'sup',
  subscript: 'sub',
  monospace: 'code',
  deleted: 'del',
};
/** Deeper elements are shown as plain text, so that no document overflows the stack. */
const DEEPEST = 80;
const WEB_PICTURE = /\.(png|jpe?g|gif|svg|webp|avif)($|\?)/i;

/** The body, without the title and by-line. Returns undefined unless a vocabulary knows the document as a text. */
export function renderText(
  tree: Tree,
  vocabularies: Vocabulary[],
  surroundings: Surroundings,
): Events | undefined {
  const format = findTextFormat(tree, vocabularies);
  return format && new TextRenderer(new Markup(tree, format), surroundings).render();
}

/** The by-line and the body, as view.xsl takes them. */
export function buildTextInfo(tree: Tree, format: TextFormat, surroundings: Surroundings): Events {
  const markup = new Markup(tree, format);
  const { authors, date } = readDescription(markup);
  const dates = /^[-\d]{4,}\/[-\d]{4,}$/.test(date ?? '') ? date?.split('/') : [date ?? ''];
  const when = dates?.map((one) =>
    readable(one, ['date'], { withTime: false, wording: surroundings.wording }),
  );
  return [
    ...[authors.join('; '), when?.join(' – ')].flatMap((text) => (text ? element('byline', {}, text) : [])),
    ...element('text', {}, new TextRenderer(markup, surroundings).render()),
  ];
}

class TextRenderer {
  private readonly tree: Tree;
  private readonly format: TextFormat;
  private readonly labelOf: (element: number) => string | undefined;
  private readonly notes: Box[] = [];
  private readonly headers: number[] = [];
  /** The elements that are shown out of their place. */
  private readonly moved = new Set<number>();
  private readonly ids = new Map<string, number>();
  /** The first box that each element gave, which a link to that element leads to. */
  private readonly boxes = new Map<number, Box>();
  private readonly references: { link: Box; target: number }[] = [];

  constructor(
    private readonly markup: Markup,
    private readonly surroundings: Surroundings,
  ) {
    const { tree, format } = markup;
    [this.tree, this.format] = [tree, format];
    this.labelOf = createMatcher(tree, format.labels ?? {});
    for (let node = 1; node < tree.size; node += 1)
      if (tree.kindOf(node) === ATTRIBUTE && tree.nameOf(node).local === 'id')
        this.ids.set(tree.valueOf(node), tree.parentOf(node));
  }

  render(): Events {
    const { tree, format, markup, notes } = this;
    const root = tree.root();
    const top: Place = { depth: 0, sections: 0, within: 'section' };
    // The page's heading has the title, so skip it in the body, unless it also holds something else, such as a note.
    const { title } = readDescription(markup);
    for (const node of findNodes(tree, root, format.title?.join(' ')))
      if (tidy(readWords(markup, node, true)) === title) this.moved.add(node);
    const abstracts = findNodes(tree, root, format.abstract);
    const lead = toBlocks(abstracts.flatMap((node) => toBlocks(this.renderElement(node, top))));
    for (const node of abstracts) this.moved.add(node);
    const body = toBlocks(this.renderElement(root, top));
    const record = this.headers.flatMap((node) => this.renderFields(node, { ...top, within: 'header' }));
    const summary = createBox('summary', [this.surroundings.wording.say('wholeRecord')]);
    const blocks = [
      ...(lead.length ? [createBox('div', lead, { class: 'abstract' })] : []),
      ...body,
      ...(notes.length ? [createBox('hr'), createBox('div', notes, { class: 'notes' })] : []),
      ...(record.length
        ? [createBox('details', [summary, ...record], body.length ? {} : { open: 'open' })]
        : []),
    ];
    for (const { link, target } of this.references) {
      const box = this.boxes.get(target);
      if (box) link.attributes.href = `#${(box.attributes.id ??= `at-${target}`)}`;
      else link.name = 'span';
    }
    return element(
      'div',
      { class: 'document' },
      writeBlocks(blocks, this.surroundings.heading === 'h2' ? 2 : 3),
    );
  }

  private renderContent(parent: number, place: Place): Piece[] {
    const { tree } = this;
    const inner = { ...place, isInLine: place.isInLine === true || this.markup.hasOwnText(parent) };
    return tree.childNodesOf(parent).flatMap((node) => {
      if (tree.kindOf(node) === TEXT) return tree.valueOf(node);
      return tree.kindOf(node) === ELEMENT ? this.renderElement(node, inner) : [];
    });
  }

  private renderElement(node: number, place: Place, kind = this.markup.kindOf(node)): Piece[] {
    if (this.moved.has(node)) return [];
    if (place.depth > DEEPEST) return [readWords(this.markup, node, true)];
    const inner = { ...place, depth: place.depth + 1 };
    const pieces = this.renderBlock(node, kind, inner) ?? this.renderInline(node, kind, inner);
    const first = pieces.find(isBlock);
    if (first && !this.boxes.has(node)) this.boxes.set(node, first);
    return pieces;
  }

  /** Returns undefined for an element that is part of a line. */
  private renderBlock(node: number, kind: ElementKind | undefined, place: Place): Piece[] | undefined {
    const { within, isInLine, sections } = place;
    const blocks = (more?: Partial<Place>): Box[] =>
      toBlocks(this.renderContent(node, { ...place, within: kind, isInLine: false, ...more }));
    const line = (): Piece[] => toLine(this.renderContent(node, { ...place, within: kind, isInLine: true }));
    const wrap = (name: string, content: Piece[], attributes = {}): Box[] =>
      content.every(isBlank) ? [] : [createBox(name, content, attributes)];
    switch (kind) {
      case undefined:
        return isInLine
          ? undefined
          : blocks({ within: /^(list|numberedList|table)$/.test(within ?? '') ? within : kind });
      case 'section':
        return blocks({ sections: sections + 1 });
      case 'block':
        return blocks();
      case 'paragraph':
        return blocks({ isInLine: true });
      case 'heading':
        if (within === 'section') return wrap('h', line()).map((box) => ({ ...box, depth: sections }));
        return wrap('p', wrapInline('strong', line()), { class: 'caption' });
      case 'quotation':
        return this.markup.hasOwnText(this.tree.parentOf(node)) && this.markup.hasOwnText(node)
          ? undefined
          : wrap('blockquote', blocks());
      case 'code': {
        const content = this.renderContent(node, { ...place, within: kind, isInLine: true });
        return wrap('pre', [
          readPieces(content)
            .replace(/^\s*\n/, '')
            .trimEnd(),
        ]);
      }
      case 'list':
      case 'numberedList':
        return gather(blocks(), 'li', kind === 'list' ? 'ul' : 'ol');
      case 'item':
        return within === 'list' || within === 'numberedList' ? wrap('li', blocks()) : blocks();
      case 'table':
        // A wide table scrolls, which a keyboard can do only if it takes the focus.
        return gather(blocks(), 'tr', 'table', { tabindex: '0' });
      case 'row':
        return within === 'table' ? wrap('tr', blocks().map(toCell)) : blocks();
      case 'cell':
      case 'headCell':
        return within === 'row' && this.isInTable(node)
          ? [createBox(kind === 'cell' ? 'td' : 'th', blocks(), this.readSpans(node))]
          : blocks();
      case 'note':
        return isInLine ? undefined : wrap('div', blocks(), { class: 'note' });
      case 'fields':
        return this.renderFields(node, place);
      case 'header':
        if (within === 'header') return this.renderFields(node, place);
        this.headers.push(node);
        return [];
      default:
        return undefined;
    }
  }

  private isInTable(cell: number): boolean {
    let above = this.tree.parentOf(this.tree.parentOf(cell));
    while (above > 0 && this.markup.kindOf(above) === undefined) above = this.tree.parentOf(above);
    return above > 0 && this.markup.kindOf(above) === 'table';
  }

  private renderInline(node: number, kind: ElementKind | undefined, outer: Place): Piece[] {
    const place = { ...outer, within: kind, isInLine: true };
    if (kind === 'note') return this.renderNote(node, place);
    if (kind === 'aside') return [];
    if (kind === 'choice') return this.renderChoice(node, place);
    if (kind === 'link') return this.renderLink(node, place);
    const content = this.renderContent(node, place);
    const enclose = (open: string, close: string): Piece[] =>
      content.some(isBlock) || content.every(isBlank) || /^\s*[\p{Pi}\p{Ps}"'»]/u.test(readPieces(content))
        ? content
        : [open, ...trim(content), close];
    switch (kind) {
      case 'inline':
        return content;
      case 'line':
      case 'break':
        return [BREAK, ...content, BREAK];
      case 'join':
        return [JOIN, ...content];
      case 'part':
        return [...(this.markup.needsComma(node) ? [JOIN, ', '] : [SEPARATOR]), ...content, SEPARATOR];
      case 'rangeEnd':
        return [' – ', ...content];
      case 'label':
        return [...wrapInline('strong', toLine(content), { class: 'label' }), ' '];
      case 'quotation':
      case 'quoted':
        return enclose('“', '”');
      case 'supplied':
        return enclose('[', ']');
      case 'gap':
        return content.every(isBlank) ? ['[…]'] : enclose('[', ']');
      case 'picture':
        return [...this.renderPicture(node, place), ' ', ...content];
      default: {
        const tag = kind && TAGS[kind];
        return tag ? wrapInline(tag, content) : [SEPARATOR, ...content, SEPARATOR];
      }
    }
  }

  /** Shows each value with a label. Headings come first, since a component's number may stand before its title. */
  private renderFields(parent: number, outer: Place): Box[] {
    const { tree, markup } = this;
    const place = { ...outer, depth: outer.depth + 1, isInLine: false };
    if (markup.hasOwnText(parent) || place.depth > DEEPEST)
      return toBlocks(this.renderElement(parent, place, 'paragraph'));
    const blocks = tree.childrenOf(parent).flatMap((node): Box[] => {
      const kind = markup.kindOf(node);
      const named = this.readAttribute(node, 'label') ?? this.labelOf(node);
      const hasChildren = tree.childrenOf(node).length > 0 && !markup.hasOwnText(node);
      const isGroup = kind === undefined || kind === 'block' || kind === 'fields';
      if (this.moved.has(node)) return [];
      if (hasChildren && isGroup && !named) return this.renderFields(node, place);
      const isValue = isGroup || kind === 'note' || (kind === 'heading' && place.within !== 'section');
      const pieces = this.renderElement(node, place, isValue ? 'paragraph' : kind);
      const normal = pieces.every(isBlank) ? this.readAttribute(node, 'date') : undefined;
      const value = toBlocks(normal ? [normal] : pieces);
      if (!value.length || (!named && !isValue && pieces.some(isBlock))) return value;
      if (value[0]?.name === 'h') return value;
      const label = (
        named?.replace(/^./, (first) => first.toUpperCase()) ?? captionOfName(tree.nameOf(node).local)
      ).replace(/[:\s]*$/, ':');
      const labelled = toBlocks([createBox('strong', [label], { class: 'label' }), ...value]);
      if (labelled[0]) labelled[0].attributes.class = 'field';
      return labelled;
    });
    return [...blocks.filter(({ name }) => name === 'h'), ...blocks.filter(({ name }) => name !== 'h')];
  }

  private renderNote(node: number, place: Place): Piece[] {
    if (!/\S/.test(this.tree.textOf(node))) return this.renderContent(node, place);
    // The note takes its number before any note inside it does.
    const note = createBox('div');
    const number = this.notes.push(note);
    const back = createBox('a', [`[${number}]`], { class: 'label', href: `#mark-${number}` });
    note.attributes.id = `note-${number}`;
    note.content = toBlocks([back, ' ', ...this.renderContent(node, { ...place, isInLink: false })]);
    this.boxes.set(node, note);
    const mark = place.isInLink
      ? `[${number}]`
      : createBox('a', [`[${number}]`], { href: `#note-${number}` });
    return [createBox('sup', [mark], { id: `mark-${number}` })];
  }

  /** The other readings are in a tooltip. */
  private renderChoice(node: number, place: Place): Piece[] {
    const { markup } = this;
    if (markup.hasOwnText(node)) return this.renderContent(node, place);
    const { shown, others } = markup.splitChoice(node);
    const reading =
      shown === undefined ? [] : this.renderElement(shown, place, markup.kindOf(shown) ?? 'inline');
    const notes = others.filter((other) => markup.kindOf(other) === 'note');
    const title = others
      .flatMap((other) => (notes.includes(other) ? [] : readWords(markup, other, true) || []))
      .join(' | ');
    return [
      ...(title ? wrapInline('span', reading.every(isBlank) ? ['°'] : reading, { title }) : reading),
      ...notes.flatMap((note) => this.renderElement(note, place)),
    ];
  }

  private renderLink(node: number, place: Place): Piece[] {
    const own = this.renderContent(node, { ...place, isInLink: true });
    const written = /^\s*https?:\S+\s*$/.exec(readPieces(own))?.[0];
    const address = this.readAttribute(node, 'address') ?? written ?? '';
    const id = (this.readAttribute(node, 'reference') ?? /^#(.*)/.exec(address)?.[1])?.split(' ')[0];
    const target = this.ids.get(id ?? address);
    const content = own.every(isBlank) ? [this.findHeading(target) ?? id ?? address] : own;
    if (place.isInLink || content.some(isBlock)) return content;
    if (id === undefined && target === undefined) {
      const href = sanitizeUrl(address, this.surroundings.base, /^(https?|mailto):$/);
      return href ? wrapInline('a', content, { href, rel: 'nofollow' }) : content;
    }
    if (target === undefined) return content;
    const pieces = wrapInline('a', content);
    for (const link of pieces)
      if (typeof link === 'object' && link.name === 'a') this.references.push({ link, target });
    return pieces;
  }

  private findHeading(target?: number): string | undefined {
    if (target === undefined) return undefined;
    const { tree, markup } = this;
    const heading = tree
      .childrenOf(target)
      .flatMap((child) => (markup.kindOf(child) === 'fields' ? tree.childrenOf(child) : child))
      .find((child) => markup.kindOf(child) === 'heading');
    return heading === undefined ? undefined : readWords(markup, heading);
  }

  /** A picture that cannot be shown becomes a link. */
  private renderPicture(node: number, { isInLink }: Place): Piece[] {
    const { base, showsPictures, wording } = this.surroundings;
    const src = sanitizeUrl(this.readAttribute(node, 'address') ?? '', base);
    if (!src) return [];
    const alt = wording.say('image');
    if (showsPictures && WEB_PICTURE.test(src)) return [createBox('img', [], { src, alt, loading: 'lazy' })];
    return [isInLink ? alt : createBox('a', [alt], { href: src, rel: 'nofollow' })];
  }

  private readSpans(cell: number): Record<string, string> {
    const spans = (['colspan', 'rowspan'] as const).map(
      (name) => [name, this.readAttribute(cell, name) ?? ''] as const,
    );
    return Object.fromEntries(spans.filter(([, span]) => /^[1-9]\d?$/.test(span)));
  }

  private readAttribute(
    node: number,
    meaning: keyof NonNullable<TextFormat['attributes']>,
  ): string | undefined {
    return readAttribute(this.tree, node, this.format.attributes?.[meaning]);
  }
}

/** Puts each run of items or rows into a list or table. Any other block, such as a caption, stays beside it. */
function gather(blocks: Box[], member: string, name: string, attributes = {}): Box[] {
  const gathered: Box[] = [];
  let open: Box | undefined;
  for (const block of blocks) {
    if (block.name !== member) open = undefined;
    else if (!open) gathered.push((open = createBox(name, [], { ...attributes })));
    (open?.content ?? gathered).push(block);
  }
  return gathered;
}

function toCell(block: Box): Box {
  return /^t[dh]$/.test(block.name) ? block : createBox('td', [block]);
}
