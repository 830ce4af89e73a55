import { utf8SlicesOf } from '../../engine/platform.js';
import type { Page } from '../../pages/page.js';
import { withPageLinks } from '../../pages/page-links.js';
import type { DeviceClass } from '../../site/config/model.js';
import { hasSource, type RouteMatch } from '../../site/config/route-match.js';
import type { Site } from '../../server/pipeline/site.js';
import { addressOf, HAS_LINKS } from '../build/addresses.js';
import { RoutedAddresses } from '../build/routed.js';
import { unescaped } from '../../site/files/site-url.js';

/** The pages that routes make for one class: those that `build` would write. */
export class RoutedPages {
  /** It grows as pages are looked at. */
  readonly found: RouteMatch[] = [];
  private readonly addresses: RoutedAddresses;

  constructor(
    private readonly site: Site,
    device: DeviceClass,
  ) {
    this.addresses = new RoutedAddresses(site, device);
    for (const match of this.addresses.fixed()) this.add(match);
  }

  match(escaped: string): RouteMatch | undefined {
    return this.addresses.match(escaped);
  }

  add(match: RouteMatch | undefined): void {
    if (!match || !hasSource(match.route) || this.addresses.get(match.path)) return;
    this.addresses.add(match);
    this.found.push(match);
  }

  addLinksOf({ body, mediaType }: Page, path: string): void {
    if (!this.site.config.current().routes.length || !HAS_LINKS.test(mediaType)) return;
    withPageLinks(utf8SlicesOf(body)(), ({ url }) => {
      const address = addressOf(url, path, this.site.mount);
      const target = address && this.addresses.followed(address.escaped);
      if (target !== undefined && !this.addresses.isFormatOfPage(unescaped(target) ?? ''))
        this.add(this.match(target));
      return url;
    });
  }
}
