// Link previews load og:image with no page to resolve it against, so it must be an absolute URL.
import type { Result } from '../../engine/output/result.js';
import { attributeOf, endOfElement, isStart, start } from '../../engine/xml/events.js';
import { siteAddress, stripPathPrefix, type Mount } from '../../sources/files/mount.js';

/**
 * Makes the view's og:image absolute, or removes it if that needs the site's URL and none is configured.
 * `base` is the catalog's public URL. A request's Host is never used, because pages are cached for all visitors.
 */
export function resolvePreviewImage(result: Result, base: string | undefined, mount: Mount): Result {
  const { events } = result;
  const at = events.findIndex((event) => isStart(event) && attributeOf(event, 'property') === 'og:image');
  const meta = events[at];
  if (meta === undefined || !isStart(meta)) return result;
  const url = resolveUrl(attributeOf(meta, 'content') ?? '', base, mount);
  if (url === undefined)
    return { ...result, events: events.toSpliced(at, endOfElement(events, at) - at + 1) };
  const attributes = meta.attributes.map((one) =>
    one.name.local === 'content' ? { ...one, value: url } : one,
  );
  return { ...result, events: events.with(at, start(meta.name, attributes, meta.namespaces)) };
}

function resolveUrl(url: string, base: string | undefined, mount: Mount): string | undefined {
  // A URL that starts with "/" means the web root, with or without the site's prefix.
  const [reference, against] = /^\/(?![/\\])/.test(url)
    ? [`.${stripPathPrefix(mount.siteUrl?.basePath ?? '', url) ?? url}`, siteAddress(mount)]
    : [url, base];
  return URL.canParse(reference, against) ? new URL(reference, against).href : undefined;
}
