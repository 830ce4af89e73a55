import type { Profile } from '../../../config/model.js';
import type { Charset } from '../../../engine/output/charset.js';
import { deckUrl } from '../../../engine/output/url.js';
import { isElement, transliterate, type DeckElement } from '../deck.js';
import { packIntoDecks } from '../packing.js';
import { Flow } from './flow.js';
import { findTitle, type HtmlElement } from './html-tree.js';
import { deckElement, type Piece } from './pieces.js';
import type { Wording } from '../../../common/wording.js';

export interface SplitOptions {
  profile: Profile;
  charset: Charset;
  wording: Wording;
  /** Returns the URL of a part, counted from 1. Without it, the page is not split. */
  partUrl?: (part: number) => string;
}

/** The elements that lead from one deck of a split page to the others. */
export interface Navigation {
  /** Returns a paragraph with a link to `next`, or no elements if there is no next deck. */
  more: (next?: string) => DeckElement[];
  back: DeckElement;
}

const LONGEST_TITLE = 30;

/** Converts an HTML page to WML, split into as many decks as it takes for each to fit the phone. */
export function buildDecks(
  tree: HtmlElement,
  { profile, charset, wording, partUrl }: SplitOptions,
): DeckElement[] {
  const flow = new Flow(profile, charset, partUrl?.(1) ?? '', wording.say('image'));
  flow.add(tree);
  const { pieces } = flow;
  while (pieces.at(-1)?.kind === 'paragraph') pieces.pop();
  const characters = Array.from(transliterate(findTitle(tree), charset));
  const title = characters.slice(0, LONGEST_TITLE).join('') || undefined;
  const { more, back } = createNavigation(wording, charset);
  const buildDeck = (run: Piece[], next?: string): DeckElement =>
    deckElement('wml', {}, deckElement('card', { title }, ...buildParagraphs(run), ...more(next), back));
  if (!partUrl) return [buildDeck(pieces)];

  return packIntoDecks(pieces, {
    maxBytes: profile.MaxDeckBytes,
    buildDeck: (run, index, isLast) => buildDeck(run, isLast ? undefined : deckUrl(partUrl(index + 2))),
    breakUp: (piece) => simplify(piece, flow),
    startsParagraph: (_, previous) => previous.kind === 'paragraph',
  });
}

/** Reduces a piece that is too large for any deck to plain text, and plain text to single characters. */
function simplify(piece: Piece, flow: Flow): Piece[] | undefined {
  if (piece.kind === 'element' || piece.kind === 'option') return flow.wordsOf(` ${piece.text} `);
  if (piece.kind !== 'text') return undefined;
  if (piece.href ?? piece.style) return [{ kind: 'text', text: piece.text }];
  const characters = Array.from(piece.text);
  return characters.length > 1 ? characters.map((text) => ({ kind: 'text', text })) : undefined;
}

export function createNavigation(wording: Wording, charset: Charset): Navigation {
  const more = transliterate(wording.say('more'), charset);
  const back = transliterate(wording.say('back'), charset);
  return {
    more: (href) => (href === undefined ? [] : [deckElement('p', {}, deckElement('a', { href }, more))]),
    back: deckElement('do', { type: 'prev', label: back }, deckElement('prev')),
  };
}

function buildParagraphs(pieces: Piece[]): DeckElement[] {
  const paragraphs = [deckElement('p')];
  for (const [n, piece] of pieces.entries()) {
    const { children } = paragraphs.at(-1) as DeckElement;
    if (piece.kind === 'paragraph') paragraphs.push(deckElement('p'));
    else if (continues(piece, pieces[n - 1])) extend(children, piece);
    else children.push(toDeckNode(piece));
  }
  return paragraphs.filter(({ children }) => children.length);
}

function continues(piece: Piece, before: Piece | undefined): boolean {
  if (piece.kind === 'option') return before?.kind === 'option' && before.select === piece.select;
  return (
    piece.kind === 'text' &&
    before?.kind === 'text' &&
    before.href === piece.href &&
    (piece.href !== undefined || before.style === piece.style)
  );
}

function extend(siblings: DeckElement['children'], piece: Piece): void {
  const last = siblings.at(-1) ?? '';
  const nodes = isElement(last) ? last.children : siblings;
  if (piece.kind === 'option') nodes.push(piece.element);
  else if (piece.kind === 'text') nodes.push((nodes.pop() as string) + piece.text);
}

/** WML allows no emphasis inside a link. */
function toDeckNode(piece: Piece): DeckElement['children'][number] {
  if (piece.kind === 'element') return piece.element;
  if (piece.kind === 'option') return { ...piece.select, children: [piece.element] };
  if (piece.kind !== 'text') return deckElement('br');
  if (piece.href) return deckElement('a', { href: piece.href }, piece.text);
  return piece.style ? deckElement(piece.style, {}, piece.text) : piece.text;
}
