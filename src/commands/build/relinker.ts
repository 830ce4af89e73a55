import { isUtf8 } from 'node:buffer';
import { DEVICE_CLASSES } from '../../config/model.js';
import { faultOf } from '../../engine/errors.js';
import { withPageLinks, type Link } from '../../render/page-links.js';
import { depthIn, pagingParametersOf, readPageQuery, type PageQuery } from '../../render/page-query.js';
import { POLYFILL_PATH } from '../../render/polyfill.js';
import { Query, withoutParameters } from '../../render/query.js';
import { addressOf, isNotFoundPage, linkBetween, linkFromRoot, type Address } from './addresses.js';
import { MOST_OPEN_QUERIES, staticQuery } from './variants.js';
import { lookUp } from '../../catalog/values/language-tags.js';
import type { Build } from './build.js';

/** A document that becomes a page. */
export interface PageKind {
  mediaType: string;
  isDefaultView: boolean;
  isFeed: boolean;
  hasParts: boolean;
  /** The original is HTML or is packed, so no forwarder can be put in it. */
  isUnforwardable: boolean;
  /** The XML is not copied: a route makes the page, or the document is for="all". */
  hasNoOriginal: boolean;
}

/** Makes the links of one page lead to files, by relative addresses. In a copied file, only links to pages change. */
export class Relinker {
  /** What the page's links are relative to. Nothing, if that is on another host. */
  private base?: string;
  private readonly isCopy: boolean;

  constructor(
    private readonly build: Build,
    private readonly path: string,
    private readonly pageQuery: PageQuery,
    private readonly warn: (cause: string) => void,
  ) {
    this.base = path;
    this.isCopy = !build.pages.has(path);
  }

  /** A link to `canonical` stays absolute. */
  async relinked(markup: string, canonical?: string): Promise<string> {
    const keyOf = ({ use, url }: Link): string => `${use} ${url}`;
    const links = new Map<string, Link>();
    withPageLinks(markup, (link) => (links.set(keyOf(link), link), link.url));
    const changed = new Map<string, string>();
    for (const [key, link] of links) {
      const url = link.url === canonical ? undefined : await this.urlFor(link);
      if (url !== undefined && url !== link.url) changed.set(key, url);
    }
    return changed.size ? withPageLinks(markup, (link) => changed.get(keyOf(link)) ?? link.url) : markup;
  }

  /** Nothing, if the link is to stay. */
  async urlFor({ url, use }: Link): Promise<string | undefined> {
    const { base, build, isCopy } = this;
    if (base === undefined) return undefined;
    const address = addressOf(decoded(url), base, build.site.mount);
    if (use === 'base') this.base = address?.path;
    if (!address) return undefined;
    if (use === 'base') return isCopy ? undefined : linkBetween(base, address.path);

    const path = await build.pathAt(address);
    if (address.path.startsWith('-/') && address.path !== POLYFILL_PATH)
      this.warn(`The link to /${address.path} needs a server`);
    const isAnywhere = isNotFoundPage(this.path);
    const linkTo = (to: string): string =>
      isAnywhere ? linkFromRoot(build.site.mount, to) : linkBetween(base, to);
    if (path === undefined)
      return isAnywhere && !isCopy ? linkTo(address.path) + address.search + address.hash : undefined;
    const found = await this.fileFor(path, address, use).catch((error: unknown) => {
      this.warn(`The link ${url} leads nowhere: ${faultOf(error).cause}`);
      return undefined;
    });
    if (found) return linkTo(found.path) + found.search + address.hash;
    const isFromRoot = /^\s*\/(?!\/)/.test(url);
    if (isCopy && isFromRoot && !build.site.mount.siteUrl)
      this.warn('It is copied, so its links that start with / work only at the root of a host');
    return !isCopy && (isFromRoot || isAnywhere || path !== address.path)
      ? linkTo(path) + address.search + address.hash
      : undefined;
  }

  /** With the rest of the query, which the page's scripts may read. Nothing, if the link is to a file that is copied. */
  private async fileFor(
    path: string,
    { search }: Address,
    use: Link['use'],
  ): Promise<Pick<Address, 'path' | 'search'> | undefined> {
    const { build } = this;
    const asked = new Query(search);
    const { languages } = build;
    const query = languages.length ? asked.without('lang') : asked;
    const [lang] = lookUp(asked.texts('lang'), languages);
    const page = build.pages.get(path);
    if (!page) {
      const depth = this.isCopy ? undefined : depthIn(query, path);
      return depth && { path: build.imageFile(path, depth), search: '' };
    }
    // The list of catalogs has no original.
    if (
      path &&
      !page.hasNoOriginal &&
      (query.has('raw') || query.texts('as').includes('xml') || this.meansXml(use, path, page))
    )
      return undefined;
    if (use === 'form') this.warn('A form needs a server; it will show the first page whatever is typed');
    const schema = query.isEmpty ? {} : await build.querySchema(path);
    const pageQuery = readPageQuery(query, schema, build.site.limits.maxQueryLength);
    const isOpenEnded = pageQuery.query !== undefined || pageQuery.params !== undefined;
    const isBuilt = !isOpenEnded || build.openQueries.admit(path, pageQuery);
    if (!isBuilt)
      this.warn(
        `Links lead to over ${MOST_OPEN_QUERIES} searches or parameter values of /${path}; the rest need a server`,
      );
    const hasParts = page.hasParts || schema.pages;
    const ours = [
      ...pagingParametersOf(schema, query),
      ...(schema.params ?? []),
      ...(hasParts ? ['part'] : []),
      ...(languages.length ? ['lang'] : []),
      ...(query.validChoice('profile', DEVICE_CLASSES) ? ['profile'] : []),
    ];
    const wanted = staticQuery(
      isBuilt ? pageQuery : { ...pageQuery, query: undefined, params: undefined },
      path === this.path ? this.pageQuery : {},
    );
    return {
      path: build.pageFile(
        path,
        { ...wanted, lang: lang === languages[0] ? undefined : lang },
        (hasParts && query.position('part', 1)) || 1,
      ),
      search: withoutParameters(search, ours),
    };
  }

  /** A link that promises XML is there to subscribe to, unless it leads from one feed on to another. */
  private meansXml(use: Link['use'], path: string, { isDefaultView }: PageKind): boolean {
    if (use === 'xml') return path === this.path || !this.build.pages.get(this.path)?.isFeed;
    return use === 'resource' || (use === 'frame' && isDefaultView);
  }
}

/** Markup is read a byte at a time, and an address in it may be UTF-8. */
function decoded(url: string): string {
  if (!/^[\0-\xff]*$/.test(url)) return url;
  const bytes = Buffer.from(url, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : url;
}
