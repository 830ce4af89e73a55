// What the view shows of a catalog's items.
import { fieldsIn, finderOf, tidy } from '../../catalog/fields.js';
import { IMAGE_ADDRESS } from '../../catalog/guess/addresses.js';
import { pathIn, type ItemIndex, type ItemRule } from '../../catalog/item-index.js';
import { pairReaderOf } from '../../catalog/pairs.js';
import { captionOfField, roleOf, subjectOf, type Role } from '../../catalog/words.js';
import { isRemote } from '../../site/files/mount.js';
import { element, type Events } from '../../engine/xml/events.js';
import { ATTRIBUTE, TEXT, type Tree } from '../../engine/xml/tree.js';
import { Details } from './details.js';
import { excerptOf, paragraphsOf, proseOf, shortened } from './prose.js';
import { safeAddress } from './safe-html.js';
import { currencyOf, readable, wholeNameOf } from './values.js';
import { titleReaderOf } from './titles.js';
import type { Wording } from '../../site/wording.js';

type Finder = (item: number) => number[];

interface Fact {
  find: Finder;
  words: string[];
  role?: Role;
  attributes: Record<string, string>;
}

const LONGEST_TITLE = 200;
const LONGEST_FACT = 60;
const LONGEST_EXCERPT = 140;
const MOST_VALUES = 3;
const NUMBER = /^\D{0,4}\d[\d.,:\s]*\D{0,4}$/;

export class Records {
  private readonly titles: Finder[];
  private readonly titleOf: (item: number) => string;
  private readonly findImage: Finder;
  private readonly findText: Finder;
  private readonly facts: Fact[];

  constructor(
    private readonly tree: Tree,
    private readonly index: ItemIndex,
    rule: ItemRule,
    private readonly showsPictures: boolean,
    private readonly wording: Wording,
  ) {
    const finder = (field?: string): Finder => {
      if (field === undefined) return () => [];
      const find = finderOf(tree, pathIn(index, field));
      return (item) => find(item).filter((node) => /\S/.test(tree.textOf(node)));
    };
    this.titles = fieldsIn(rule.title ?? '.').map(finder);
    this.titleOf = titleReaderOf(tree, index, rule);
    this.findImage = finder(rule.image);
    this.findText = finder(rule.text);
    this.facts = (rule.facts ?? []).map((field) => {
      const words = subjectOf(field);
      const role = roleOf(words);
      return {
        find: finder(field),
        words,
        role,
        attributes: { label: captionOfField(field), role: role ?? '' },
      };
    });
  }

  inList(item: number): Events {
    const [text] = this.findText(item);
    const title = this.titleOf(item);
    const excerpt = text === undefined ? '' : excerptOf(proseOf(this.tree, text), LONGEST_EXCERPT);
    return element(
      'item',
      {},
      element('title', {}, shortened(title, LONGEST_TITLE)),
      this.factsOf(item),
      excerpt && excerpt !== title ? element('excerpt', {}, excerpt) : [],
    );
  }

  onItsPage(item: number): Events {
    const { tree, showsPictures, wording } = this;
    const surroundings = { showsPictures, wording, heading: 'h2' } as const;
    const title = this.titleOf(item);
    const texts = this.findText(item).slice(0, 1);
    const pictures = showsPictures ? this.pictureNodesIn(item) : [];
    const titles =
      this.titles.length === 1 && title.length <= LONGEST_TITLE
        ? this.titles.flatMap((find) => find(item).slice(0, 1))
        : [];
    const layout = this.index.naming.sheet?.headers.length ? tree.childrenOf(item, ATTRIBUTE) : [];
    const details = new Details(
      tree,
      pairReaderOf(tree, this.index.naming)(item),
      new Set([...titles, ...texts, ...pictures, ...layout]),
      surroundings,
    );
    return element(
      'item',
      {},
      element('title', {}, shortened(title, LONGEST_TITLE)),
      this.picturesAt(pictures),
      this.factsOf(item),
      texts.flatMap((text) => element('text', {}, paragraphsOf(proseOf(tree, text), surroundings))),
      details.of(item),
    );
  }

  private factsOf(item: number): Events {
    return this.facts.flatMap((fact) => {
      const text = this.textOf(fact, item).replace(/^(N\/A|null)$/i, '');
      const isNumber =
        fact.role !== 'date' && NUMBER.test(text) && (fact.role === 'price' || !/\p{L}/u.test(text));
      return element('fact', isNumber ? { ...fact.attributes, number: 'yes' } : fact.attributes, text);
    });
  }

  private textOf({ find, words, role }: Fact, item: number): string {
    const { tree } = this;
    const nodes = find(item).slice(0, role === 'price' || role === 'date' ? 1 : MOST_VALUES + 1);
    const read = (node: number): string =>
      role === 'creator'
        ? wholeNameOf(tree, node)
        : readable(tidy(tree.textOf(node)), words, { withTime: false, wording: this.wording });
    const texts = [...new Set(nodes.map(read))];
    const currency =
      role === 'price' && nodes[0] !== undefined ? currencyOf(tree, nodes[0], item) : undefined;
    const text = texts.slice(0, MOST_VALUES).join(texts.some((one) => one.includes(',')) ? '; ' : ', ');
    if (currency !== undefined) return `${text} ${tidy(tree.textOf(currency))}`;
    return shortened(texts.length > MOST_VALUES ? `${text}…` : text, LONGEST_FACT);
  }

  /** A picture beside the catalog is taken to be there if the item's first is. */
  private pictureNodesIn(item: number): number[] {
    const { tree } = this;
    const nodes = this.findImage(item);
    const hasOwn = nodes.some((node) => !isRemote(tree.textOf(node)));
    for (let node = item; node < tree.endOf(item); node += 1) {
      const kind = tree.kindOf(node);
      const value = kind === TEXT || kind === ATTRIBUTE ? tree.valueOf(node).trim() : '';
      const isPicture =
        value.length < 1000 &&
        IMAGE_ADDRESS.test(value) &&
        (isRemote(value) ? !/\s/.test(value) : hasOwn && !value.includes('\n'));
      if (isPicture) nodes.push(kind === TEXT ? tree.parentOf(node) : node);
    }
    return nodes.filter((node) => safeAddress(tree.textOf(node)));
  }

  private picturesAt(nodes: number[]): Events {
    const addresses = new Set(nodes.flatMap((node) => safeAddress(this.tree.textOf(node)) ?? []));
    return [...addresses].flatMap((address) => element('picture', {}, address));
  }
}
