import { CHOICES, type ColorDepth } from '../config/model.js';
import { faultOf } from '../errors.js';
import type { PageQuery } from '../page/page-query.js';
import { POLYFILL_PATH } from '../page/polyfill.js';
import { Query } from '../page/query.js';
import { addressOf, linkBetween, type Address } from './addresses.js';
import { withPageLinks, type Link } from './page-links.js';
import { staticQuery } from './variants.js';

/** What the links of a page can lead to. Each file that is asked for here gets built. */
export interface Targets {
  /** The path that a requested one means. Nothing, if there is no such file. */
  route(path: string): Promise<string | undefined>;
  isPage(path: string): boolean;
  pageQueryOf(path: string, query: Query): Promise<PageQuery>;
  pageFile(path: string, pageQuery: PageQuery, part: number): string;
  imageFile(path: string, depth: ColorDepth): string;
}

/** Makes the links of one page lead to files, by relative addresses. */
export class Relinker {
  /** What the page's links are relative to. Nothing, if that is on another host. */
  private base?: string;

  constructor(
    private readonly targets: Targets,
    private readonly path: string,
    private readonly pageQuery: PageQuery,
    private readonly warn: (cause: string) => void,
  ) {
    this.base = path;
  }

  async relinked(markup: string): Promise<string> {
    const keyOf = ({ use, url }: Link): string => `${use} ${url}`;
    const links = new Map<string, Link>();
    withPageLinks(markup, (link) => (links.set(keyOf(link), link), link.url));
    const changed = new Map<string, string>();
    for (const [key, link] of links) {
      const url = await this.urlFor(link);
      if (url !== undefined && url !== link.url) changed.set(key, url);
    }
    return changed.size ? withPageLinks(markup, (link) => changed.get(keyOf(link)) ?? link.url) : markup;
  }

  /** Nothing, if the link is to stay. */
  private async urlFor({ url, use }: Link): Promise<string | undefined> {
    const { base } = this;
    if (base === undefined) return undefined;
    const address = addressOf(url, base);
    if (use === 'base') this.base = address?.path;
    if (!address) return undefined;
    if (use === 'base') return linkBetween(base, address.path);

    const path = await this.targets.route(address.path);
    if (address.path.startsWith('-/') && address.path !== POLYFILL_PATH)
      this.warn(`The link to /${address.path} needs a server`);
    if (path === undefined) return undefined;
    const file = await this.fileFor(path, address, use).catch((error: unknown) => {
      this.warn(`The link ${url} leads nowhere: ${faultOf(error).cause}`);
      return undefined;
    });
    if (file !== undefined) return linkBetween(base, file) + address.hash;
    const isRightAlready = path === address.path && !url.trim().startsWith('/');
    return isRightAlready ? undefined : linkBetween(base, path) + address.search + address.hash;
  }

  /** Nothing, if the link is to a file that is copied. */
  private async fileFor(path: string, { search }: Address, use: Link['use']): Promise<string | undefined> {
    const { targets } = this;
    const query = new Query(search);
    if (!targets.isPage(path)) {
      const depth = query.choice('depth', CHOICES.ColorDepth);
      return depth && targets.imageFile(path, depth);
    }
    // The list of catalogs has no original.
    if (path && (use === 'resource' || query.has('raw'))) return undefined;
    if (use === 'form') this.warn('A form needs a server; it will show the first page whatever is typed');
    const pageQuery = query.isEmpty ? {} : await targets.pageQueryOf(path, query);
    if (pageQuery.query !== undefined)
      this.warn('A link to a search needs a server; it will show the whole list');
    if (pageQuery.params)
      this.warn(
        `A link with ?${Object.keys(pageQuery.params).join(', ?')} needs a server; it will show the page without`,
      );
    return targets.pageFile(
      path,
      staticQuery(pageQuery, path === this.path ? this.pageQuery : {}),
      query.position('part', 1) ?? 1,
    );
  }
}
