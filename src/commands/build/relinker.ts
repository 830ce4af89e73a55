import { isUtf8 } from 'node:buffer';
import { DEVICE_CLASSES } from '../../config/model.js';
import { faultOf } from '../../engine/errors.js';
import { withPageLinks, type Link } from '../../render/page-links.js';
import {
  readColorDepth,
  listPagingParameters,
  readPageQuery,
  type PageQuery,
} from '../../render/page-query.js';
import { POLYFILL_PATH } from '../../render/polyfill.js';
import { Query, withoutParameters } from '../../render/query.js';
import { resolveLink, isNotFoundPage, linkBetween, linkFromRoot, type Address } from './addresses.js';
import { MAX_OPEN_QUERIES, toStaticQuery } from './variants.js';
import { lookUp } from '../../catalog/values/language-tags.js';
import type { Build } from './build.js';

/** What a build knows about a document that becomes a page. */
export interface PageKind {
  mediaType: string;
  isDefaultView: boolean;
  isFeed: boolean;
  hasParts: boolean;
  /** Set if the source is HTML or gzipped, so the forwarding script cannot be inserted. */
  isUnforwardable: boolean;
  /** Set if the XML is not copied to the output, because a route makes the page or the document is for="all". */
  hasNoOriginal: boolean;
}

/**
 * Rewrites one page's links as relative URLs of built files, and asks the build for each file that is needed. In a file
 * that is only copied, just the links to pages change.
 */
export class Relinker {
  /** The path that links are resolved against. Undefined after a <base> that points outside the site. */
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

  /** Rewrites the links in the markup, except that a link to `canonical` stays absolute. */
  async rewriteLinks(markup: string, canonical?: string): Promise<string> {
    const toKey = ({ use, url }: Link): string => `${use} ${url}`;
    const links = new Map<string, Link>();
    withPageLinks(markup, (link) => (links.set(toKey(link), link), link.url));
    const changed = new Map<string, string>();
    for (const [key, link] of links) {
      const url = link.url === canonical ? undefined : await this.rewriteUrl(link);
      if (url !== undefined && url !== link.url) changed.set(key, url);
    }
    return changed.size ? withPageLinks(markup, (link) => changed.get(toKey(link)) ?? link.url) : markup;
  }

  /** Returns a link's new URL, or undefined to leave it unchanged. */
  async rewriteUrl({ url, use }: Link): Promise<string | undefined> {
    const { base, build, isCopy } = this;
    if (base === undefined) return undefined;
    const address = resolveLink(decodeUtf8(url), base, build.site.mount);
    if (use === 'base') this.base = address?.path;
    if (!address) return undefined;
    if (use === 'base') return isCopy ? undefined : linkBetween(base, address.path);

    const path = await build.resolvePath(address);
    if (address.path.startsWith('-/') && address.path !== POLYFILL_PATH)
      this.warn(`The link to /${address.path} needs a server, and will not work in the build`);
    const isShownAtAnyUrl = isNotFoundPage(this.path);
    const linkTo = (to: string): string =>
      isShownAtAnyUrl ? linkFromRoot(build.site.mount, to) : linkBetween(base, to);
    if (path === undefined)
      return isShownAtAnyUrl && !isCopy ? linkTo(address.path) + address.search + address.hash : undefined;
    const found = await this.findBuiltFile(path, address, use).catch((error: unknown) => {
      this.warn(`The link ${url} leads nowhere: ${faultOf(error).cause}`);
      return undefined;
    });
    if (found) return linkTo(found.path) + found.search + address.hash;
    const isFromRoot = /^\s*\/(?!\/)/.test(url);
    if (isCopy && isFromRoot && !build.site.mount.siteUrl)
      this.warn(
        'Its links that start with / work only at the root of a host; make them relative to use it under a prefix',
      );
    return !isCopy && (isFromRoot || isShownAtAnyUrl || path !== address.path)
      ? linkTo(path) + address.search + address.hash
      : undefined;
  }

  /**
   * Returns the built file for a link, with the query parameters that are not Trifold's, since the page's scripts may
   * read them. Returns undefined if the link is to a copied file.
   */
  private async findBuiltFile(
    path: string,
    { search }: Address,
    use: Link['use'],
  ): Promise<Pick<Address, 'path' | 'search'> | undefined> {
    const { build } = this;
    const asked = new Query(search);
    const { languages } = build;
    const taken = build.listRouteParameters(path).filter((name) => asked.has(name));
    if (taken.length) this.warn(`The parameter ${taken.join(', ')} in a link to /${path} needs a server`);
    const query = [...taken, ...(languages.length ? ['lang'] : [])].reduce(
      (rest, name) => rest.without(name),
      asked,
    );
    const [lang] = lookUp(asked.texts('lang'), languages);
    const page = build.pages.get(path);
    if (!page) {
      const depth = this.isCopy || build.routedFiles.has(path) ? undefined : readColorDepth(query, path);
      return depth && { path: build.claimImageFile(path, depth), search: '' };
    }
    // An empty path is the generated list of catalogs, which has no XML file to link to.
    if (
      path &&
      !page.hasNoOriginal &&
      (query.has('raw') || query.texts('as').includes('xml') || this.linksToXml(use, path, page))
    )
      return undefined;
    if (use === 'form') this.warn('A form needs a server; it will show the first page whatever is typed');
    const schema = query.isEmpty ? {} : await build.querySchema(path);
    const pageQuery = readPageQuery(query, schema, build.site.limits.maxQueryLength);
    const isOpenEnded = pageQuery.query !== undefined || pageQuery.params !== undefined;
    const isBuilt = !isOpenEnded || build.openQueries.admit(path, pageQuery);
    if (!isBuilt)
      this.warn(
        `Links lead to over ${MAX_OPEN_QUERIES} searches or parameter values of /${path}; the rest need a server`,
      );
    const hasParts = page.hasParts || schema.pages;
    const ours = [
      ...listPagingParameters(schema, query),
      ...(schema.params ?? []),
      ...(hasParts ? ['part'] : []),
      ...(languages.length ? ['lang'] : []),
      ...(query.validChoice('profile', DEVICE_CLASSES) ? ['profile'] : []),
    ];
    const wanted = toStaticQuery(
      isBuilt ? pageQuery : { ...pageQuery, query: undefined, params: undefined },
      path === this.path ? this.pageQuery : {},
    );
    return {
      path: build.claimPageFile(
        path,
        { ...wanted, lang: lang === languages[0] ? undefined : lang },
        (hasParts && query.position('part', 1)) || 1,
      ),
      search: withoutParameters(search, ours),
    };
  }

  /** Whether a link is for the XML and not the page. One with an XML type is, except from one feed to another. */
  private linksToXml(use: Link['use'], path: string, { isDefaultView }: PageKind): boolean {
    if (use === 'xml') return path === this.path || !this.build.pages.get(this.path)?.isFeed;
    return use === 'resource' || (use === 'frame' && isDefaultView);
  }
}

/** Markup is decoded as Latin-1 to preserve its bytes, so a URL in UTF-8 must be decoded again. */
function decodeUtf8(url: string): string {
  if (!/^[\0-\xff]*$/.test(url)) return url;
  const bytes = Buffer.from(url, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : url;
}
