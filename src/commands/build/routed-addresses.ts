import type { DeviceClass } from '../../config/model.js';
import { listFixedPaths, hasSource, buildRedirectUrl, type RouteMatch } from '../../config/route-match.js';
import { MAX_REDIRECTS } from '../../config/redirect-loops.js';
import { encodeMatchedPath } from '../../config/route-patterns.js';
import type { Site } from '../../server/site/site.js';
import { resolveLink } from './addresses.js';
import { splitFormat } from '../../config/formats.js';
import { listSiteFormats } from '../../config/flags.js';

/** Routes with path parameters can link to an endless number of pages. */
const MAX_PAGES = 200_000;
const MAX_PATH_LENGTH = 1000;

/** Tracks the pages of a build that come from routes, by the `path` of their `RouteMatch`. */
export class RoutedAddresses {
  private readonly pages = new Map<string, RouteMatch>();

  constructor(
    protected readonly site: Site,
    readonly device: DeviceClass,
  ) {}

  /** Lists the matches of the routes that have no path parameters. */
  listFixed(): RouteMatch[] {
    return listFixedPaths(this.site.config.current().routes).flatMap(
      (path) => this.match(encodeMatchedPath(path)) ?? [],
    );
  }

  match(escaped: string): RouteMatch | undefined {
    return this.site.router.match(`/${escaped}`, this.device);
  }

  /**
   * Follows the routes' redirects, and returns the final escaped path. Returns undefined if they leave the site or
   * loop.
   */
  followRedirects(escaped: string, redirects = 0): string | undefined {
    const match = this.match(escaped);
    if (!match?.route.redirect) return escaped;
    if (redirects === MAX_REDIRECTS) return undefined;
    const target = resolveLink(buildRedirectUrl(match) ?? '', match.path, this.site.mount);
    return target && this.followRedirects(target.escaped, redirects + 1);
  }

  /** Records a page to build. Throws if its path is not a safe file name, or if there are too many pages. */
  add(match: RouteMatch): void {
    const { path } = match;
    if (/(^|\/)\.(?!well-known\/)|^\/|\/\/|[\\\0]/.test(path) || path.length > MAX_PATH_LENGTH)
      throw new Error("This URL cannot be a file's name, so it is not built");
    if (this.pages.size >= MAX_PAGES)
      throw new Error(
        `Routes lead to more than ${MAX_PAGES} pages; look for links that make new URLs without end`,
      );
    this.pages.set(path, match);
  }

  /**
   * Whether a path such as a/1.json is a format of the page a/1, although a route's parameter would match "1.json" too.
   */
  isFormatOfPage(path: string): boolean {
    const split = splitFormat(path);
    const offered = listSiteFormats(this.site.config.current(), this.site.mount);
    return split !== undefined && offered.includes(split.format) && this.pages.has(split.stem);
  }

  get(path: string): RouteMatch | undefined {
    return this.pages.get(path);
  }
}

/** Whether a route has its own source or redirect, and so hides any file at the same path. */
export function replacesFiles(match: RouteMatch | undefined): match is RouteMatch {
  return match !== undefined && (hasSource(match.route) || match.route.redirect !== undefined);
}
