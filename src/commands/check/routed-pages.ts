import { utf8SlicesOf } from '../../engine/platform.js';
import type { Page } from '../../render/page.js';
import { withPageLinks } from '../../render/page-links.js';
import type { DeviceClass } from '../../config/model.js';
import { hasSource, type RouteMatch } from '../../config/route-match.js';
import type { Site } from '../../server/site/site.js';
import { resolveLink, HAS_LINKS } from '../build/addresses.js';
import { RoutedAddresses } from '../build/routed-addresses.js';
import { percentDecode } from '../../sources/files/site-url.js';

/** Collects the pages that routes produce for one device class: the same ones that `build` would write. */
export class RoutedPages extends RoutedAddresses {
  /** The pages that have not been checked yet. */
  readonly queued: RouteMatch[] = [];

  constructor(site: Site, device: DeviceClass) {
    super(site, device);
    for (const match of this.listFixed()) this.queue(match);
  }

  queue(match: RouteMatch | undefined): void {
    if (!match || !hasSource(match.route) || this.get(match.path)) return;
    this.add(match);
    this.queued.push(match);
  }

  queueLinkedPages({ body, mediaType }: Page, path: string): void {
    if (!this.site.config.current().routes.length || !HAS_LINKS.test(mediaType)) return;
    withPageLinks(utf8SlicesOf(body)(), ({ url }) => {
      const address = resolveLink(url, path, this.site.mount);
      const target = address && this.followRedirects(address.escaped);
      if (target !== undefined && !this.isFormatOfPage(percentDecode(target) ?? ''))
        this.queue(this.match(target));
      return url;
    });
  }
}
