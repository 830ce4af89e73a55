// Builds the XML that describes each item to view.xsl, for a list or for the item's own page.
import { parseFields } from '../fields.js';
import { IMAGE_ADDRESS } from '../guess/roles.js';
import { pictureAddress, splitPictures } from '../images.js';
import type { ItemRule } from '../index/item-index.js';
import { findUnit } from '../values/price-terms.js';
import { findPrice, listInactiveSaleNodes, listPrices, type Price } from '../values/prices.js';
import { makeExcerpt, shortened } from '../values/prose.js';
import { getCaption, findMeaning, type Found, type Records } from '../records.js';
import { findRole, findSubject, type Role } from '../words.js';
import { isRemote } from '../../sources/files/mount.js';
import { element, type Events } from '../../engine/xml/events.js';
import { ATTRIBUTE, TEXT } from '../../engine/xml/tree.js';
import type { Excerpt } from '../../sources/collection.js';
import { describeFile, writeExcerpt, type ItemFile } from './collection.js';
import { Details } from './details.js';
import { renderParagraphs } from './paragraphs.js';
import { sanitizeUrl } from './safe-html.js';
import { readable, readAmount, readFullName } from './values.js';
import type { Wording } from '../../common/wording.js';

interface Fact {
  field: string;
  label: string;
  words: string[];
  role?: Role;
}

/** What only an item of a collection has. `href` is its own page, from the web root. */
interface OfCollection {
  href?: string;
  excerpt?: Excerpt;
  file?: ItemFile;
}

const LONGEST_TITLE = 200;
const LONGEST_FACT = 60;
const LONGEST_EXCERPT = 140;
const LONGEST_PREVIEW = 200;
const MOST_VALUES = 3;
const NUMBER = /^\D{0,4}\d[\d.,:\s]*\D{0,4}$/;

export class Cards {
  private readonly facts: Fact[];

  constructor(
    private readonly records: Records,
    private readonly rule: ItemRule,
    private readonly showsPictures: boolean,
    private readonly wording: Wording,
  ) {
    const { legend } = records;
    this.facts = (rule.facts ?? []).map((field) => {
      const isDate = findMeaning(legend, field)?.type === 'date';
      const words = field === rule.price ? ['price'] : isDate ? ['date'] : findSubject(field);
      return { field, label: getCaption(legend, field), words, role: findRole(words) };
    });
  }

  inList(item: number, { href, excerpt: hit }: OfCollection = {}): Events {
    const title = this.records.nameOf(item);
    const excerpt = this.excerptOf(item, LONGEST_EXCERPT);
    return element(
      'item',
      href ? { href } : {},
      element('title', {}, shortened(title, LONGEST_TITLE)),
      this.picturesAt(this.showsPictures ? this.imagesOf(item).slice(0, 1) : [], 1),
      this.factsOf(item),
      hit ? writeExcerpt(hit) : excerpt && excerpt !== title ? element('excerpt', {}, excerpt) : [],
    );
  }

  onItsPage(item: number, { href, file }: OfCollection = {}): Events {
    const { records, rule, showsPictures, wording } = this;
    const { tree, legend } = records;
    const surroundings = { showsPictures, wording, heading: 'h2' } as const;
    const title = records.nameOf(item);
    const texts = records.find(rule.text, item).slice(0, 1);
    const pictures = showsPictures ? this.pictureNodesIn(item) : [];
    const isWholeTitle = parseFields(rule.title ?? '.').length === 1 && title.length <= LONGEST_TITLE;
    const titles = isWholeTitle ? records.find(rule.title ?? '.', item).slice(0, 1) : [];
    const own = file && describeFile(file, surroundings);
    const layout =
      href !== undefined || legend.naming.sheet?.headers.length ? tree.childrenOf(item, ATTRIBUTE) : [];
    const placed = [...titles, ...texts].map(({ node }) => node);
    const shown = new Set([...placed, ...pictures, ...layout, ...listInactiveSaleNodes(records, item)]);
    const facts = this.facts.flatMap((fact) => {
      const text = this.textOf(fact, item);
      return text && fact.role === 'price' && fact.field !== rule.price
        ? `${fact.label} ${text}`
        : text || [];
    });
    return element(
      'item',
      href ? { href } : {},
      element('title', {}, shortened(title, LONGEST_TITLE)),
      element('preview', {}, this.excerptOf(item, LONGEST_PREVIEW) || facts.join(' · ')),
      this.picturesAt(pictures),
      this.factsOf(item),
      texts.flatMap((text) => element('text', {}, renderParagraphs(records.proseAt(text), surroundings))),
      this.renderOtherPrices(item),
      own?.text ? element('text', {}, own.text) : [],
      own?.fields ?? new Details(records, item, shown, surroundings).events(),
    );
  }

  /** Lists an item's several prices, if its vocabulary keeps them out of the details. */
  private renderOtherPrices(item: number): Events {
    const { legend } = this.records;
    const { onlyLabelled, prices } = legend.reading ?? {};
    if (!onlyLabelled || !prices || prices.priceType || findMeaning(legend, prices.price)?.label) return [];
    const texts = new Set(listPrices(this.records, item).map((price) => this.describePrice(price, item)));
    const values = [...texts].flatMap((text) => element('value', {}, text));
    return texts.size > 1 ? element('field', { label: getCaption(legend, prices.price) }, values) : [];
  }

  private excerptOf(item: number, length: number): string {
    const [text] = this.records.find(this.rule.text, item);
    return text ? makeExcerpt(this.records.proseAt(text), length) : '';
  }

  /** Only the selling price gets role="price". Any other amount is always shown with its label. */
  private factsOf(item: number): Events {
    return this.facts.flatMap((fact) => {
      const { field, label, role = '' } = fact;
      const text = this.textOf(fact, item);
      const isNumber = role !== 'date' && NUMBER.test(text) && (role === 'price' || !/\p{L}/u.test(text));
      const isPaid = field === this.rule.price;
      const price = isPaid ? findPrice(this.records, item, field) : undefined;
      const before = price?.before;
      const attributes = {
        label,
        ...(role === 'price' && !isPaid ? { role: '', amount: 'yes' } : { role }),
        ...(isNumber && { number: 'yes' }),
        ...(before && { before: this.amountAt(before, item) }),
        ...(price && !this.isRepeatedInDetails(price, text, item) && { derived: 'yes' }),
      };
      return element('fact', attributes, text);
    });
  }

  /** Whether the item's details already show the price as exactly this text, so a short page need not repeat it. */
  private isRepeatedInDetails({ paid }: Price, text: string, item: number): boolean {
    const { records, rule, wording } = this;
    const isListed =
      !records.legend.reading?.onlyLabelled && records.find(rule.price, item)[0]?.node === paid.node;
    return isListed && text === readable(records.textAt(paid), ['price'], { withTime: false, wording });
  }

  private textOf({ field, words, role }: Fact, item: number): string {
    const { records, wording } = this;
    if (role === 'price') {
      const price = findPrice(records, item, field);
      return price ? this.describePrice(price, item) : '';
    }
    const read = (found: Found): string => {
      if (role === 'creator') return readFullName(records, found);
      const value = readable(records.textAt(found), words, { withTime: false, wording });
      return /^-?[\d.,\s]+$/.test(value) ? `${value} ${findUnit(records, found.node, item)}`.trim() : value;
    };
    const all = records.find(field, item).slice(0, role === 'date' ? 1 : MOST_VALUES + 1);
    const texts = [...new Set(all.map(read))].filter((text) => !/^(N\/A|null|)$/i.test(text));
    const text = texts.slice(0, MOST_VALUES).join(texts.some((one) => one.includes(',')) ? '; ' : ', ');
    return shortened(texts.length > MOST_VALUES ? `${text}…` : text, LONGEST_FACT);
  }

  private describePrice({ paid, isLowest }: Price, item: number): string {
    const amount = this.amountAt(paid, item);
    return isLowest ? this.wording.say('fromPrice', amount) : amount;
  }

  private amountAt(found: Found, item: number): string {
    return shortened(readAmount(this.records, found, item, this.wording), LONGEST_TITLE);
  }

  private imagesOf(item: number): number[] {
    return this.records.find(this.rule.image, item).map(({ node }) => node);
  }

  /** Local images are included only if the rule's image field is local too, since only that field was checked to exist. */
  private pictureNodesIn(item: number): number[] {
    const { tree } = this.records;
    const nodes = this.imagesOf(item);
    const hasOwn = nodes.some((node) => !isRemote(tree.textOf(node)));
    for (let node = item; node < tree.endOf(item); node += 1) {
      const kind = tree.kindOf(node);
      const value = kind === TEXT || kind === ATTRIBUTE ? tree.valueOf(node).trim() : '';
      const isPicture = splitPictures(value).every(
        (one) =>
          one.length < 1000 &&
          IMAGE_ADDRESS.test(one) &&
          (isRemote(one) ? !/\s/.test(one) : hasOwn && !/[\n<]/.test(one)),
      );
      if (isPicture) nodes.push(kind === TEXT ? tree.parentOf(node) : node);
    }
    return nodes.filter((node) => sanitizeUrl(tree.textOf(node)));
  }

  private picturesAt(nodes: number[], most = Infinity): Events {
    const written = nodes.flatMap((node) => splitPictures(this.records.tree.textOf(node)));
    const addresses = new Set(written.flatMap((one) => sanitizeUrl(pictureAddress(one)) ?? []));
    return [...addresses].slice(0, most).flatMap((address) => element('picture', {}, address));
  }
}
