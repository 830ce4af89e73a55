// Cuts a card's content into pieces, and joins any run of them into well-formed WML again.
import { WORD } from '../convert/pieces.js';
import { isElement, type DeckElement, type DeckNode } from '../deck.js';

/** A deck may end after any piece. */
export interface CardPiece {
  node: DeckNode;
  /** The elements between the card and the node, outermost first. Each deck gets its own copy of them. */
  ancestors: DeckElement[];
}

/** Elements that only lay out their content. Links, rows and controls stay whole if they fit a deck. */
const LAYOUT = /^(p|fieldset|table|b|big|em|i|small|strong|u)$/;
/** Children that say what an anchor or an option does, so each copy of it needs them. */
const ACTION = /^(go|prev|refresh|onevent)$/;
/** As WORD, for text in which "$" starts a variable or an escape that must not be cut. */
const WORD_OR_VARIABLE = /\$(?:\$|\([^)]*\)|\w*)|[^$ ]{1,24} ?| /gu;

export function cutIntoPieces(nodes: DeckNode[], ancestors: DeckElement[] = []): CardPiece[] {
  return nodes.flatMap((node): CardPiece[] => {
    if (typeof node === 'string') return (node.match(WORD) ?? []).map((word) => ({ node: word, ancestors }));
    if (!isElement(node))
      return (node.source.match(WORD_OR_VARIABLE) ?? []).map((source) => ({ node: { source }, ancestors }));
    return LAYOUT.test(node.name) && node.children.length
      ? cutIntoPieces(node.children, [...ancestors, node])
      : [{ node, ancestors }];
  });
}

/** Returns the content of an element as pieces, or undefined if it has no content to distribute. */
export function openElement(element: DeckElement, ancestors: DeckElement[]): CardPiece[] | undefined {
  const content = element.children.filter((child) => !isAction(child));
  return content.length ? cutIntoPieces(content, [...ancestors, element]) : undefined;
}

export function joinPieces(pieces: CardPiece[]): DeckNode[] {
  const top: DeckNode[] = [];
  const copies = new Map<DeckElement, DeckElement>();
  for (const { node, ancestors } of pieces) {
    let siblings = top;
    for (const ancestor of ancestors) {
      let copy = copies.get(ancestor);
      if (!copy) {
        copy = { ...ancestor, children: [] };
        copies.set(ancestor, copy);
        siblings.push(copy);
      }
      siblings = copy.children;
    }
    append(siblings, node);
  }
  for (const [{ name, children }, copy] of copies)
    if (name === 'anchor' || name === 'option') copy.children.push(...children.filter(isAction));
  return top;
}

/** Adjacent texts are merged, because the size estimate counts the overhead of each one. */
function append(siblings: DeckNode[], node: DeckNode): void {
  const last = siblings.at(-1);
  if (typeof last === 'string' && typeof node === 'string') siblings[siblings.length - 1] = last + node;
  else if (typeof last === 'object' && 'source' in last && typeof node === 'object' && 'source' in node)
    siblings[siblings.length - 1] = { source: last.source + node.source };
  else siblings.push(node);
}

function isAction(node: DeckNode): boolean {
  return isElement(node) && ACTION.test(node.name);
}
