// Builds the XML that describes an RSS or Atom feed, or a sitemap, to view.xsl.
import type { Guess } from '../guess/catalog.js';
import { IMAGE_ADDRESS } from '../guess/roles.js';
import type { ItemRule } from '../index/item-index.js';
import { makeExcerpt, shortened } from '../values/prose.js';
import type { Records } from '../records.js';
import { element, type Events } from '../../engine/xml/events.js';
import { renderParagraphs } from './paragraphs.js';
import { sanitizeUrl } from './safe-html.js';
import { readable } from './values.js';
import type { Wording } from '../../common/wording.js';

/** The fields of a sitemap's rows, keyed by the name of their label in assets/words/. */
export const SITEMAP_FACTS = { lastChanged: 'lastmod', changes: 'changefreq', priority: 'priority' };

const AUDIO = /^audio\/|\.(mp3|m4a|ogg|oga|opus|aac|wav|flac)($|\?)/i;

/** An entry with more characters than this is collapsed behind an excerpt. */
const LONGEST_OPEN = 600;
const LONGEST_EXCERPT = 240;
const LONGEST_TITLE = 300;

export class Feed {
  /** The feed's own URL, if it states one. */
  private readonly self?: string;

  constructor(
    private readonly records: Records,
    private readonly format: NonNullable<Guess['format']>,
    private readonly rule: ItemRule,
    private readonly showsPictures: boolean,
    private readonly wording: Wording,
  ) {
    const self = this.textOf(format.self, records.tree.root());
    this.self = /^https?:/.test(self) && URL.canParse(self) ? self : undefined;
  }

  about(): Events {
    const { records, format } = this;
    const root = records.tree.root();
    const [about] = records.find(format.about, root);
    return toElements({
      about: about && makeExcerpt(records.proseAt(about), 400),
      picture: this.addressIn(format.logo, root),
      link: this.addressIn(format.website, root),
      self: this.self,
    });
  }

  /** `text` says how much of the entry's text the page has room for. */
  entry(entry: number, text: 'whole' | 'folded' | 'none'): Events {
    const { records, format, rule, showsPictures, wording } = this;
    const link = this.addressIn(format.link, entry);
    const [content] = records.find(rule.text, entry);
    const prose = content ? records.proseAt(content) : { text: '', isHtml: false };
    // Atom wraps XHTML content in a div, which may have its own xml:base.
    const [inner = content?.node ?? entry] = content ? records.tree.childrenOf(content.node) : [];
    const base = this.baseAt(inner, link && URL.canParse(link) ? link : this.self);
    const isLong =
      text === 'folded' &&
      (makeExcerpt(prose, LONGEST_OPEN + 50).length > LONGEST_OPEN || prose.text.length > 4 * LONGEST_OPEN);
    return element(
      'item',
      {},
      toElements({
        title:
          shortened(records.titleOf(entry), LONGEST_TITLE) ||
          makeExcerpt(prose, 80) ||
          wording.say('untitled'),
        link,
        date: this.dateOf(format.date, entry),
        author: this.textOf(format.author, entry).replace(/^[^\s@]+@\S+ \((.+)\)$/, '$1'),
        duration: formatDuration(this.textOf(format.duration, entry)),
        picture: this.addressIn(rule.image, entry),
        excerpt: isLong ? makeExcerpt(prose, LONGEST_EXCERPT) || wording.say('showEntry') : '',
        preview: text === 'whole' ? makeExcerpt(prose, LONGEST_EXCERPT) : '',
      }),
      records.find(format.attachment, entry).flatMap(({ node }) => this.attachmentAt(node)),
      text !== 'none' && prose.text
        ? element('text', {}, renderParagraphs(prose, { base, showsPictures, wording, heading: 'h3' }))
        : [],
    );
  }

  /** A row of a sitemap or of its index. */
  location(row: number): Events {
    const address = this.textOf(this.format.link, row);
    return element(
      'item',
      {},
      toElements({ title: address || this.wording.say('noAddress'), link: sanitizeUrl(address) }),
      Object.entries(SITEMAP_FACTS).flatMap(([name, field]) => {
        const value = name === 'lastChanged' ? this.dateOf(field, row) : this.textOf(field, row);
        return element('fact', { label: this.wording.say(name) }, value);
      }),
    );
  }

  private attachmentAt(node: number): Events {
    const url = this.addressAt(node) ?? '';
    const type = this.textOf('@type|@medium', this.records.tree.parentOf(node));
    if (AUDIO.test(type) || AUDIO.test(url)) return toElements({ audio: url });
    return toElements(type.startsWith('image') || IMAGE_ADDRESS.test(url) ? { picture: url } : { file: url });
  }

  private dateOf(field: string | undefined, node: number): string {
    return readable(this.textOf(field, node), ['date'], { withTime: false, wording: this.wording });
  }

  private addressIn(field: string | undefined, node: number): string | undefined {
    const [found] = this.records.find(field, node);
    return found && this.addressAt(found.node);
  }

  private addressAt(node: number): string | undefined {
    return sanitizeUrl(this.records.tree.textOf(node), this.baseAt(node, this.self));
  }

  /** Resolves xml:base at a node. The result stays relative if the feed does not state its own URL. */
  private baseAt(node: number, otherwise?: string): string | undefined {
    if (node <= 0) return otherwise;
    const outer = this.baseAt(this.records.tree.parentOf(node), otherwise);
    const own = this.textOf('@xml:base', node);
    return (own && sanitizeUrl(own, outer)) || outer;
  }

  private textOf(field: string | undefined, node: number): string {
    return this.records.textsOf(field, node)[0] ?? '';
  }
}

/** Makes an element for each text that is not empty. */
function toElements(texts: Record<string, string | undefined>): Events {
  return Object.entries(texts).flatMap(([name, text]) => (text ? element(name, {}, text) : []));
}

/** Podcasts give a duration in seconds or as h:mm:ss. This converts the first to the second. */
function formatDuration(text: string): string {
  if (!/^\d{1,6}$/.test(text)) return text;
  const [minutes, seconds] = [Math.floor(Number(text) / 60), Number(text) % 60];
  const parts = minutes < 60 ? [minutes, seconds] : [Math.floor(minutes / 60), minutes % 60, seconds];
  return parts.map((part, n) => String(part).padStart(n ? 2 : 1, '0')).join(':');
}
