// What the view shows of an RSS or Atom feed, and of a sitemap.
import { enclosuresOf, pageOfEntry } from '../../catalog/feeds.js';
import { finderOf, tidy } from '../../catalog/fields.js';
import type { ItemRule } from '../../catalog/item-index.js';
import { element, type Events } from '../../engine/xml/events.js';
import type { Tree } from '../../engine/xml/tree.js';
import { excerptOf, paragraphsOf, proseOf, type Prose } from './prose.js';
import { safeAddress } from './safe-html.js';
import { readable } from './values.js';
import type { Wording } from '../../site/wording.js';

// Each list has its best field first.
const COVER = ['image/@href', 'image/url', 'logo', 'icon'];
const ABOUT = ['description', 'subtitle', 'tagline', 'summary'];
const DATE = ['pubDate', 'published', 'issued', 'date', 'updated', 'modified'];
const AUTHOR = ['author/name', 'creator', 'author'];
const CONTENT = ['encoded', 'content', 'description', 'summary', 'group/description'];
const PICTURE = ['image/@href', 'thumbnail/@url', 'group/thumbnail/@url'];
const AUDIO = /^audio\/|\.(mp3|m4a|ogg|oga|opus|aac|wav|flac)($|\?)/i;

/** A longer entry is folded. */
const LONGEST_OPEN = 600;
const LONGEST_EXCERPT = 240;

export class Feed {
  /** By field. To make one takes a look at every name in the document. */
  private readonly finders = new Map<string, (node: number) => number[]>();
  private readonly channel: number;
  /** Its own address, if it says. */
  private readonly self?: string;

  constructor(
    private readonly tree: Tree,
    private readonly rule: ItemRule,
    private readonly showsPictures: boolean,
    private readonly wording: Wording,
  ) {
    this.channel = this.first(tree.root(), ['channel']) ?? tree.root();
    const self = this.textOf(this.channel, ["link[@rel='self']/@href"]);
    this.self = /^https?:/.test(self) && URL.canParse(self) ? self : undefined;
  }

  about(): Events {
    const { tree, channel } = this;
    const about = this.first(channel, ABOUT);
    const cover = this.first(channel, COVER) ?? this.first(tree.root(), COVER);
    return optional({
      about: about === undefined ? '' : excerptOf(this.proseAt(about), 400),
      picture: this.addressAt(cover),
      link: this.addressAt(pageOfEntry(tree, channel)),
      self: this.self,
    });
  }

  /** `text` says how much of its text the page has room for. */
  entry(entry: number, text: 'whole' | 'folded' | 'none'): Events {
    const { tree, rule, showsPictures, wording } = this;
    const link = this.addressAt(pageOfEntry(tree, entry));
    const content = this.first(entry, rule.text === undefined ? CONTENT : [rule.text]);
    const prose = content === undefined ? { text: '', isHtml: false } : this.proseAt(content);
    const base = this.baseAt(content ?? entry, link && URL.canParse(link) ? link : this.self);
    const files = enclosuresOf(tree, entry).flatMap(({ address, type }) => {
      const url = this.addressAt(address);
      const kind =
        AUDIO.test(type) || AUDIO.test(url ?? '') ? 'audio' : type.startsWith('image/') ? 'picture' : 'file';
      return optional({ [kind]: url });
    });
    const isLong =
      text === 'folded' &&
      (excerptOf(prose, LONGEST_OPEN + 50).length > LONGEST_OPEN || prose.text.length > 4 * LONGEST_OPEN);
    return element(
      'item',
      {},
      optional({
        title: this.titleOf(entry) || excerptOf(prose, 80) || wording.say('untitled'),
        link,
        date: this.dateOf(entry, DATE),
        author: this.textOf(entry, AUTHOR).replace(/^[^\s@]+@\S+ \((.+)\)$/, '$1'),
        duration: durationOf(this.textOf(entry, ['duration'])),
        picture: this.addressAt(this.first(entry, rule.image === undefined ? PICTURE : [rule.image])),
        excerpt: isLong ? excerptOf(prose, LONGEST_EXCERPT) || wording.say('showEntry') : '',
      }),
      files,
      text !== 'none' && prose.text
        ? element('text', {}, paragraphsOf(prose, { base, showsPictures, wording, heading: 'h3' }))
        : [],
    );
  }

  /** A row of a sitemap or of its index. */
  location(row: number): Events {
    const address = this.textOf(row, ['loc']);
    const facts = {
      lastChanged: this.dateOf(row, ['lastmod']),
      changes: this.textOf(row, ['changefreq']),
      priority: this.textOf(row, ['priority']),
    };
    return element(
      'item',
      {},
      optional({ title: address || this.wording.say('noAddress'), link: safeAddress(address) }),
      Object.entries(facts).flatMap(([name, text]) =>
        element('fact', { label: this.wording.say(name) }, text),
      ),
    );
  }

  private titleOf(entry: number): string {
    const title = this.first(entry, [this.rule.title ?? 'title']);
    if (title === undefined) return '';
    const isHtml = /html/.test(this.textOf(title, ['@type']));
    return isHtml ? excerptOf(this.proseAt(title), 200) : tidy(this.tree.textOf(title));
  }

  private dateOf(node: number, fields: string[]): string {
    return readable(this.textOf(node, fields), ['date'], { withTime: false, wording: this.wording });
  }

  /** Atom says where it has HTML, and RSS may have it anywhere. */
  private proseAt(node: number): Prose {
    const isAtom = this.channel === this.tree.root();
    const isPlain = isAtom && !/html/.test(this.textOf(node, ['@type']));
    return isPlain ? { text: this.tree.textOf(node), isHtml: false } : proseOf(this.tree, node, true);
  }

  private addressAt(node?: number): string | undefined {
    return node === undefined ? undefined : safeAddress(this.tree.textOf(node), this.baseAt(node, this.self));
  }

  private baseAt(node: number, otherwise?: string): string | undefined {
    if (node <= 0) return otherwise;
    const outer = this.baseAt(this.tree.parentOf(node), otherwise);
    const own = this.textOf(node, ['@xml:base']);
    return own && URL.canParse(own, outer) ? new URL(own, outer).href : outer;
  }

  /** The first that is not blank. */
  private first(parent: number, fields: string[]): number | undefined {
    const { tree } = this;
    const hasContent = (node: number): boolean =>
      /\S/.test(tree.textOf(node)) ||
      tree.childrenOf(node).some((child) => tree.nameOf(child).local === 'div');
    for (const field of fields) {
      const find = this.finders.get(field) ?? finderOf(tree, field);
      this.finders.set(field, find);
      const found = find(parent).find(hasContent);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private textOf(parent: number, fields: string[]): string {
    const node = this.first(parent, fields);
    return node === undefined ? '' : tidy(this.tree.textOf(node));
  }
}

/** An element for each text that there is. */
function optional(texts: Record<string, string | undefined>): Events {
  return Object.entries(texts).flatMap(([name, text]) => (text ? element(name, {}, text) : []));
}

/** A podcast gives seconds, or a time as on a clock. */
function durationOf(text: string): string {
  if (!/^\d{1,6}$/.test(text)) return text;
  const [minutes, seconds] = [Math.floor(Number(text) / 60), Number(text) % 60];
  const parts = minutes < 60 ? [minutes, seconds] : [Math.floor(minutes / 60), minutes % 60, seconds];
  return parts.map((part, n) => String(part).padStart(n ? 2 : 1, '0')).join(':');
}
