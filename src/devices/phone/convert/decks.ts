import type { Profile } from '../../../site/config/model.js';
import { publicError } from '../../../engine/errors.js';
import { largestThatWorks } from '../../../catalog/largest.js';
import type { Charset } from '../../../engine/output/charset.js';
import { deckUrl } from '../../../engine/output/url.js';
import { isElement, transliterate, type DeckElement } from '../deck.js';
import { compiledSize } from '../deck-size.js';
import { Flow } from './flow.js';
import { titleOf, type HtmlElement } from './html-tree.js';
import { deckElement, type Piece } from './pieces.js';
import type { Wording } from '../../../site/wording.js';

export interface Parting {
  profile: Profile;
  charset: Charset;
  wording: Wording;
  /** The address of a part, from 1. Without it there can be only one. */
  partUrl?: (part: number) => string;
}

interface Labels {
  title?: string;
  more: string;
  back: string;
}

const LONGEST_TITLE = 30;

/** An HTML page as WML, in as many decks as it takes for each to fit. */
export function decksOf(tree: HtmlElement, { profile, charset, wording, partUrl }: Parting): DeckElement[] {
  const flow = new Flow(profile, charset, partUrl?.(1) ?? '', wording.say('image'));
  flow.add(tree);
  const { pieces } = flow;
  while (pieces.at(-1)?.kind === 'paragraph') pieces.pop();
  const title =
    Array.from(transliterate(titleOf(tree), charset))
      .slice(0, LONGEST_TITLE)
      .join('') || undefined;
  const say = (name: string): string => transliterate(wording.say(name), charset);
  const labels = { title, more: say('more'), back: say('back') };
  if (!partUrl) return [deckOf(pieces, labels)];

  const decks: DeckElement[] = [];
  let guess = profile.MaxDeckBytes >> 3;
  for (let from = 0; from < pieces.length || !decks.length;) {
    const next = deckUrl(partUrl(decks.length + 2));
    const fitting = (count: number): { deck: DeckElement; count: number } | undefined => {
      const deck = deckOf(
        pieces.slice(from, from + count),
        labels,
        from + count < pieces.length ? next : undefined,
      );
      return compiledSize(deck) <= profile.MaxDeckBytes ? { deck, count } : undefined;
    };
    // Every other piece costs at least a byte.
    const most = Math.min(pieces.length - from, 2 * profile.MaxDeckBytes);
    const full =
      (most < 4 * guess ? fitting(most) : undefined) ??
      largestThatWorks(1, Math.min(most, 4 * guess + 8), fitting);
    if (!full) {
      pieces.splice(from, 1, ...simplified(pieces[from], flow, profile));
      continue;
    }
    const tidier = full.count < most ? fitting(endOfParagraph(pieces, from, full.count)) : undefined;
    const { deck, count } = tidier ?? full;
    decks.push(deck);
    guess = Math.max(guess, count);
    for (from += count; pieces[from]?.kind === 'paragraph';) from += 1;
  }
  return decks;
}

/** A deck ends with a paragraph, unless that would leave much of it empty. */
function endOfParagraph(pieces: Piece[], from: number, count: number): number {
  const end = pieces.slice(from, from + count + 1).findLastIndex(({ kind }) => kind === 'paragraph');
  return end >= 0.6 * count ? end : count;
}

/** A piece that fits no deck keeps its text, and gives up the rest. */
function simplified(piece: Piece | undefined, flow: Flow, { MaxDeckBytes }: Profile): Piece[] {
  if (piece?.kind === 'element' || piece?.kind === 'option') return flow.wordsOf(` ${piece.text} `);
  if (piece?.kind === 'text' && (piece.href ?? piece.style)) return [{ kind: 'text', text: piece.text }];
  const characters = piece?.kind === 'text' ? Array.from(piece.text) : [];
  if (characters.length > 1) return characters.map((text) => ({ kind: 'text', text }));
  throw publicError(
    'deck-too-large',
    `The links of this deck alone are over ${MaxDeckBytes} bytes (MaxDeckBytes).`,
  );
}

function deckOf(pieces: Piece[], labels: Labels, next?: string): DeckElement {
  const paragraphs = [deckElement('p')];
  for (const [n, piece] of pieces.entries()) {
    const { children } = paragraphs.at(-1) as DeckElement;
    if (piece.kind === 'paragraph') paragraphs.push(deckElement('p'));
    else if (continues(piece, pieces[n - 1])) extend(children, piece);
    else children.push(nodeOf(piece));
  }
  const more =
    next === undefined ? [] : [deckElement('p', {}, deckElement('a', { href: next }, labels.more))];
  const back = deckElement('do', { type: 'prev', label: labels.back }, deckElement('prev'));
  return deckElement(
    'wml',
    {},
    deckElement(
      'card',
      { title: labels.title },
      ...paragraphs.filter(({ children }) => children.length),
      ...more,
      back,
    ),
  );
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
function nodeOf(piece: Piece): DeckElement['children'][number] {
  if (piece.kind === 'element') return piece.element;
  if (piece.kind === 'option') return { ...piece.select, children: [piece.element] };
  if (piece.kind !== 'text') return deckElement('br');
  if (piece.href) return deckElement('a', { href: piece.href }, piece.text);
  return piece.style ? deckElement(piece.style, {}, piece.text) : piece.text;
}
