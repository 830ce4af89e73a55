// Splits a stylesheet's own deck into several that each fit the phone.
import { deckUrl } from '../../../engine/output/url.js';
import { createNavigation, type Navigation, type SplitOptions } from '../convert/decks.js';
import { attributeOf, isElement, type DeckElement, type DeckNode } from '../deck.js';
import { deckTooLarge, packIntoDecks } from '../packing.js';
import { CardLinks } from './card-links.js';
import { cutIntoPieces, joinPieces, openElement, type CardPiece } from './pieces.js';

/** One card, and everything besides its content that is needed to build its decks. */
interface CardJob {
  card: DeckElement;
  /** The original deck without its cards: its head and template. */
  frame: DeckElement;
  maxBytes: number;
  navigation: Navigation;
  /** Returns the URL for the "more" link of the card's deck at `index`, or undefined if it needs none. */
  urlAfter: (index: number, isLast: boolean) => string | undefined;
}

/**
 * Returns the first part of every card, and then all the continuations. Card N is therefore always in part N, so the
 * URLs of links, and their sizes, are known before splitting.
 */
export function splitDeck(
  deck: DeckElement,
  { profile, charset, wording, partUrl }: Required<SplitOptions>,
): DeckElement[] {
  const maxBytes = profile.MaxDeckBytes;
  const urlAt = (index: number): string => deckUrl(partUrl(index + 1));
  const cards = findChildren(deck, 'card');
  const links = new CardLinks(cards, urlAt);
  if (!cards.length || links.hasVariableTarget(deck)) throw deckTooLarge(maxBytes);
  const shared = deck.children.filter(isElement).filter(({ name }) => name !== 'card');
  const unlinked = links.findUnlinked(shared);
  const frame = links.rewrite({ ...deck, children: shared });
  const navigation = createNavigation(wording, charset);

  const starts: DeckElement[] = [];
  const continuations: DeckElement[] = [];
  for (const [n, card] of cards.entries()) {
    const urlAfter = (index: number, isLast: boolean): string | undefined => {
      if (!isLast) return urlAt(cards.length + continuations.length + index);
      return unlinked.has(n + 1) ? urlAt(n + 1) : undefined;
    };
    const decks = splitCard({ card: links.rewrite(card), frame, maxBytes, navigation, urlAfter });
    for (const [index, part] of decks.entries()) (index ? continuations : starts).push(part);
  }
  return starts.concat(continuations);
}

function splitCard({ card, frame, maxBytes, navigation, urlAfter }: CardJob): DeckElement[] {
  const events = findChildren(card, 'onevent');
  const timers = findChildren(card, 'timer');
  const keys = findChildren(card, 'do');
  const content = card.children.filter(
    (child) => !isElement(child) || !/^(onevent|timer|do)$/.test(child.name),
  );
  const allKeys = [...keys, ...findChildren(frame, 'template').flatMap((one) => findChildren(one, 'do'))];
  const hasKeyFor = (task: string): boolean => allKeys.some((key) => findChildren(key, task).length > 0);
  const hasBackKey = hasKeyFor('prev') || allKeys.some((key) => attributeOf(key, 'type') === 'prev');

  return packIntoDecks(cutIntoPieces(content), {
    maxBytes,
    buildDeck(pieces, index, isLast) {
      // Entering the card must reset its variables only once, and its timer must wait until all has been shown.
      const applies = (setting = ''): boolean =>
        setting === 'ontimer' ? isLast : index === 0 || !/^(newcontext|onenter\w+)$/.test(setting);
      const children = [
        ...events.filter((event) => applies(attributeOf(event, 'type'))),
        ...(isLast ? timers : []),
        ...keys,
        ...joinPieces(pieces),
        ...navigation.more(urlAfter(index, isLast)),
        ...(index && !hasBackKey ? [navigation.back] : []),
      ];
      const attributes = card.attributes.filter(([name]) => applies(name));
      return { ...frame, children: [...frame.children, { ...card, attributes, children }] };
    },
    breakUp: (piece) => breakUp(piece, hasKeyFor('go')),
    startsParagraph: (piece, previous) =>
      piece.ancestors[0] !== previous.ancestors[0] || isBreak(previous.node),
  });
}

function breakUp({ node, ancestors }: CardPiece, hasSubmitKey: boolean): CardPiece[] | undefined {
  if (!isElement(node)) return undefined;
  return node.name === 'select' && !canSplitList(node, hasSubmitKey)
    ? undefined
    : openElement(node, ancestors);
}

/**
 * A phone resets a list's variable when it shows options that lack the chosen value. So a list is split only if
 * a choice can be acted on in its own deck, by the option or by a soft key, and is not stored as a position.
 */
function canSplitList(select: DeckElement, hasSubmitKey: boolean): boolean {
  if (attributeOf(select, 'multiple') === 'true' || attributeOf(select, 'iname')) return false;
  const actsOnPick = (element: DeckElement): boolean =>
    element.name === 'option'
      ? attributeOf(element, 'onpick') !== undefined || findChildren(element, 'onevent').length > 0
      : element.children.filter(isElement).every(actsOnPick);
  return hasSubmitKey || !attributeOf(select, 'name') || actsOnPick(select);
}

function isBreak(node: DeckNode): boolean {
  return isElement(node) && node.name === 'br';
}

function findChildren({ children }: DeckElement, name: string): DeckElement[] {
  return children.filter(isElement).filter((child) => child.name === name);
}
