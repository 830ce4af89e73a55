// Distributes content over decks that fit a phone. Converted HTML and a stylesheet's own WML both use it.
import { largestThatWorks } from '../../catalog/index/largest.js';
import { publicError, type TrifoldError } from '../../engine/errors.js';
import type { DeckElement } from './deck.js';
import { compiledSize } from './deck-size.js';

interface Packing<Piece> {
  maxBytes: number;
  /** Builds the deck at `index`, counted from 0. Every deck but the last needs a link to the next. */
  buildDeck(pieces: Piece[], index: number, isLast: boolean): DeckElement;
  /** Replaces a piece that fits no deck with smaller ones. Returns undefined if there are none. */
  breakUp(piece: Piece): Piece[] | undefined;
  startsParagraph(piece: Piece, previous: Piece): boolean;
}

/** A deck ends early at a paragraph break only if it still holds this share of the pieces that would fit. */
const LEAST_FILL = 0.6;

/** Fills one deck after another. Throws `deck-too-large` if a piece can neither fit nor be broken up. */
export function packIntoDecks<Piece>(content: Piece[], packing: Packing<Piece>): DeckElement[] {
  const { maxBytes } = packing;
  const decks: DeckElement[] = [];
  let pieces = content;
  let guess = maxBytes >> 3;
  for (let from = 0; from < pieces.length || !decks.length;) {
    const tryCount = (count: number): { deck: DeckElement; count: number } | undefined => {
      const to = from + count;
      const deck = packing.buildDeck(pieces.slice(from, to), decks.length, to >= pieces.length);
      return compiledSize(deck) <= maxBytes ? { deck, count } : undefined;
    };
    // At least every second piece costs a byte, which limits how many can fit.
    const most = Math.min(pieces.length - from, 2 * maxBytes);
    const full =
      (most < 4 * guess ? tryCount(most) : undefined) ??
      largestThatWorks(1, Math.min(most, 4 * guess + 8), tryCount);
    if (!full) {
      const piece = pieces[from];
      const smaller = piece === undefined ? undefined : packing.breakUp(piece);
      if (!smaller) throw deckTooLarge(maxBytes);
      pieces = smaller.concat(pieces.slice(from + 1));
      from = 0;
      continue;
    }
    const paragraphEnd = pieces
      .slice(from, from + full.count + 1)
      .findLastIndex((piece, n, run) => n > 0 && packing.startsParagraph(piece, run[n - 1] as Piece));
    const endsEarly = full.count < most && paragraphEnd >= LEAST_FILL * full.count;
    const { deck, count } = (endsEarly ? tryCount(paragraphEnd) : undefined) ?? full;
    decks.push(deck);
    guess = Math.max(guess, count);
    from += count;
  }
  return decks;
}

export function deckTooLarge(maxBytes: number): TrifoldError {
  return publicError(
    'deck-too-large',
    `This deck is over ${maxBytes} bytes (MaxDeckBytes), and its links or controls cannot be split to fit.`,
  );
}
