import type { DeckElement } from '../deck.js';

/** The smallest part of a converted page. A deck may end after any one. */
export type Piece =
  | { kind: 'paragraph' }
  | { kind: 'break' }
  | { kind: 'text'; text: string; style?: string; href?: string }
  /** `text` replaces the element if that is too large for any deck. */
  | { kind: 'element'; element: DeckElement; text: string }
  /** Neighbours with the same `select` make one list. */
  | { kind: 'option'; select: DeckElement; element: DeckElement; text: string };

/** A word of up to 24 characters, so that a longer one can be divided between two decks. */
export const WORD = /[^ ]{1,24} ?| /gu;

export function deckElement(
  name: string,
  attributes: Record<string, DeckElement['attributes'][number][1] | undefined> = {},
  ...children: DeckElement['children']
): DeckElement {
  const given = Object.entries(attributes).flatMap(([key, value]): DeckElement['attributes'] =>
    value === undefined ? [] : [[key, value]],
  );
  return { name, attributes: given, children };
}
