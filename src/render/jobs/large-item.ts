import { attributeOf, isElement, type DeckElement } from '../../devices/phone/deck.js';
import { shorten } from '../../devices/phone/shorten.js';
import type { Result } from '../../engine/output/result.js';
import { percentDecode } from '../../sources/files/site-url.js';
import { chooseDeckCharset, serializeDeck, parseDeck, serializeToFit, type Delivery } from '../content.js';
import type { Content } from '../page.js';

/**
 * Splits an item that is too large for one deck. A list entry (`listedKey` is its key) that links to the item's own
 * page is shortened instead, since the full text is one link away and "Next" then stays on the first deck.
 */
export function fitLargeItem(result: Result, delivery: Delivery, listedKey?: string): Content {
  const deck = parseDeck(result, delivery);
  const charset = chooseDeckCharset(delivery);
  const shortened =
    deck &&
    listedKey &&
    linksToItem(deck, listedKey) &&
    shorten(deck, delivery.profile.MaxDeckBytes, charset);
  return shortened ? serializeDeck(shortened, charset) : serializeToFit(result, delivery);
}

/** A link to an item has the query parameter `item` or, with a route, the item's key as a path segment. */
function linksToItem(element: DeckElement, key: string): boolean {
  const [path = '', query = ''] = (attributeOf(element, 'href') ?? '').split('?');
  return (
    new URLSearchParams(query).has('item') ||
    path.split('/').some((segment) => percentDecode(segment) === key) ||
    element.children.some((child) => isElement(child) && linksToItem(child, key))
  );
}
