import type { DeviceClass } from '../../config/model.js';
import { fixedPaths, hasSource, redirectOf, type RouteMatch } from '../../config/route-match.js';
import { escapedAgain } from '../../config/route-patterns.js';
import type { Site } from '../../server/site/site.js';
import { addressOf } from './addresses.js';
import { splitFormat } from '../../config/formats.js';
import { listSiteFormats } from '../../config/flags.js';

const MOST_REDIRECTS = 10;
/** Routes with captures may link on without end. */
const MOST_PAGES = 200_000;
const LONGEST_PATH = 1000;

/** The addresses of a build that routes answer. Each goes by its path as in a `RouteMatch`. */
export class RoutedAddresses {
  private readonly pages = new Map<string, RouteMatch>();

  constructor(
    protected readonly site: Site,
    readonly device: DeviceClass,
  ) {}

  /** The addresses of the routes that have no capture. */
  fixed(): RouteMatch[] {
    return fixedPaths(this.site.config.current().routes).flatMap(
      (path) => this.match(escapedAgain(path)) ?? [],
    );
  }

  match(escaped: string): RouteMatch | undefined {
    return this.site.router.match(`/${escaped}`, this.device);
  }

  /** The escaped path that redirects within the site lead to. Nothing, if they leave it. */
  followed(escaped: string, redirects = 0): string | undefined {
    const match = this.match(escaped);
    if (!match?.route.redirect) return escaped;
    if (redirects === MOST_REDIRECTS) return undefined;
    const target = addressOf(redirectOf(match) ?? '', match.path, this.site.mount);
    return target && this.followed(target.escaped, redirects + 1);
  }

  /** Notes a page that is to be built. It throws if no file can stand for it. */
  add(match: RouteMatch): void {
    const { path } = match;
    if (/(^|\/)\.(?!well-known\/)|^\/|\/\/|[\\\0]/.test(path) || path.length > LONGEST_PATH)
      throw new Error('No file can have this name');
    if (this.pages.size >= MOST_PAGES) throw new Error(`Routes lead to more than ${MOST_PAGES} pages`);
    this.pages.set(path, match);
  }

  /** Whether a path is another format of a route's page, though a capture would take its ending too. */
  isFormatOfPage(path: string): boolean {
    const split = splitFormat(path);
    const offered = listSiteFormats(this.site.config.current(), this.site.mount);
    return split !== undefined && offered.includes(split.format) && this.pages.has(split.stem);
  }

  get(path: string): RouteMatch | undefined {
    return this.pages.get(path);
  }
}

/** Whether a route answers its addresses by itself, in the place of any file there. */
export function replacesFiles(match: RouteMatch | undefined): match is RouteMatch {
  return match !== undefined && (hasSource(match.route) || match.route.redirect !== undefined);
}
