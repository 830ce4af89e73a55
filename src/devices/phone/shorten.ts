import { largestThatWorks } from '../../catalog/index/largest.js';
import type { Charset } from '../../engine/output/charset.js';
import { isElement, transliterate, type DeckElement, type DeckNode } from './deck.js';
import { compiledSize } from './deck-size.js';

/** Texts are cut shorter than this only as a last resort. It is better to drop later texts first. */
const READABLE_LENGTH = 40;
const SHOWN_ATTRIBUTE = /^(title|alt)$/;
/** Interactive elements. Their text may be cut, but they are never dropped. */
const CONTROL = /^(a|anchor|do|input|select|onevent|timer|head|template)$/;

/** Cuts text, with an ellipsis, until the deck fits. Returns undefined if its links alone are too large. */
export function shorten(deck: DeckElement, maxBytes: number, charset: Charset): DeckElement | undefined {
  const ellipsis = transliterate('…', charset);
  const fitting = (candidate: DeckElement): DeckElement | undefined =>
    compiledSize(candidate) <= maxBytes ? candidate : undefined;
  const cutTo = (length: number): DeckElement => withTextsCut(deck, length, ellipsis);
  const keeping = (length: number): DeckElement | undefined => {
    const cut = cutTo(length);
    // Every piece costs at least a byte, so no more than maxBytes of them can fit.
    return largestThatWorks(0, maxBytes, (pieces) => fitting(withFirstPieces(cut, pieces, ellipsis)));
  };
  return (
    // An error deck nearly always fits, and needs no search.
    fitting(cutTo(maxBytes)) ??
    largestThatWorks(READABLE_LENGTH, maxBytes, (length) => fitting(cutTo(length))) ??
    keeping(READABLE_LENGTH) ??
    largestThatWorks(1, READABLE_LENGTH, keeping)
  );
}

function withTextsCut(element: DeckElement, length: number, ellipsis: string): DeckElement {
  const cut = (text: string): string => {
    if (text.length <= length + ellipsis.length) return text;
    const start = text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
    return start.trimEnd() + ellipsis;
  };
  return {
    name: element.name,
    attributes: element.attributes.map(([name, value]) => [
      name,
      typeof value === 'string' && SHOWN_ATTRIBUTE.test(name) ? cut(value) : value,
    ]),
    children: element.children.map((child) => {
      if (isElement(child)) return withTextsCut(child, length, ellipsis);
      return typeof child === 'string' ? cut(child) : child;
    }),
  };
}

/** Keeps the first texts, breaks and images, and every control. An ellipsis takes the place of the rest. */
function withFirstPieces(deck: DeckElement, pieces: number, ellipsis: string): DeckElement {
  let seen = 0;
  const keep = (node: DeckNode): DeckNode[] => {
    if (isElement(node) && CONTROL.test(node.name)) return [node];
    if (isElement(node) && node.name !== 'br' && node.name !== 'img') {
      const children = node.children.flatMap(keep);
      return children.length || seen <= pieces || node.name === 'card' ? [{ ...node, children }] : [];
    }
    seen += 1;
    if (seen <= pieces) return [node];
    return seen === pieces + 1 ? [ellipsis] : [];
  };
  return { ...deck, children: deck.children.flatMap(keep) };
}
