// Links between the cards of one deck, which must lead to other decks once it is split.
import { URL_ATTRIBUTE } from '../../../engine/output/url.js';
import { attributeOf, isElement, type DeckElement, type WmlSource } from '../deck.js';

export class CardLinks {
  private readonly indexes = new Map<string, number>();

  /** `urlOfCard` gives the address of the deck in which a card starts. That of card 0 is the page's own. */
  constructor(
    private readonly cards: DeckElement[],
    private readonly urlOfCard: (index: number) => string,
  ) {
    for (const [index, card] of cards.entries()) {
      const id = attributeOf(card, 'id');
      if (id !== undefined && !this.indexes.has(id)) this.indexes.set(id, index);
    }
  }

  /** Whether a link names its card by a variable, so that only the phone knows where it leads. */
  hasVariableTarget(element: DeckElement): boolean {
    return this.findIds(element).some((id) => id.includes('$'));
  }

  /** The indexes of the cards that no links lead to from the first card, or from an earlier card in the result. */
  findUnlinked(shared: DeckElement[]): Set<number> {
    const findTargets = (element: DeckElement): number[] =>
      this.findIds(element).flatMap((id) => this.indexes.get(id) ?? []);
    const reached = new Set<number>();
    const visit = (starts: number[]): void => {
      const queue = new Set(starts);
      for (const index of queue) {
        if (reached.has(index)) continue;
        reached.add(index);
        for (const target of findTargets(this.cards[index] as DeckElement)) queue.add(target);
      }
    };
    visit([0, ...shared.flatMap(findTargets)]);
    const unlinked = new Set<number>();
    for (const index of this.cards.keys()) {
      if (reached.has(index)) continue;
      unlinked.add(index);
      visit([index]);
    }
    return unlinked;
  }

  /** Returns a copy in which each link to a card names that card's deck too. */
  rewrite(element: DeckElement): DeckElement {
    const attributes = element.attributes.map((attribute): DeckElement['attributes'][number] => {
      const id = this.readId(attribute);
      const index = id === undefined ? undefined : this.indexes.get(id);
      return index === undefined ? attribute : [attribute[0], `${this.urlOfCard(index)}#${id ?? ''}`];
    });
    const children = element.children.map((child) => (isElement(child) ? this.rewrite(child) : child));
    if (element.name !== 'go' || !attributeOf(element, 'href')?.startsWith('#'))
      return { ...element, attributes, children };
    // A move within a deck sends no request, so it must not start posting its fields to the server.
    return {
      ...element,
      attributes: attributes.filter(([name]) => name !== 'method'),
      children: children.filter((child) => !isElement(child) || child.name !== 'postfield'),
    };
  }

  private findIds({ attributes, children }: DeckElement): string[] {
    return [
      ...attributes.flatMap((attribute) => this.readId(attribute) ?? []),
      ...children.filter(isElement).flatMap((child) => this.findIds(child)),
    ];
  }

  /** Returns the fragment of a link to this same page. */
  private readId([name, value]: [string, string | WmlSource]): string | undefined {
    if (!URL_ATTRIBUTE.test(name)) return undefined;
    const [address, id] = (typeof value === 'string' ? value : value.source).split('#');
    return address === '' || address === this.urlOfCard(0) ? id : undefined;
  }
}
