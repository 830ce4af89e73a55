/**
 * XML and XSLT see each file under a virtual URL, such as file:///site/catalogs/dvdlist.xml. That keeps real paths
 * out of pages, and keeps a compiled stylesheet valid when the site is moved.
 */
const SITE = /^\/site\/(?=(catalogs|stylesheets|built-in)\/)/;

export const WEB_ROOT = 'catalogs/';

export const BUILT_IN_VIEW = 'built-in/view.xsl';

export function encodePath(path: string): string {
  return path.replace(/[^\w./-]+/g, encodeURIComponent);
}

export function nameToUrl(name: string): string {
  return `file:///site/${encodePath(name)}`;
}

/** Returns the percent-encoded file name for a URL, or undefined if it is remote. Other paths are in the web root. */
export function toEscapedName({ protocol, host, pathname }: URL): string | undefined {
  if (protocol !== 'file:' || host) return undefined;
  return SITE.test(pathname) ? pathname.replace(SITE, '') : WEB_ROOT + pathname.slice(1);
}

export function urlToName(url: string): string | undefined {
  const escaped = URL.canParse(url) ? toEscapedName(new URL(url)) : undefined;
  return escaped && percentDecode(escaped);
}

/** Returns undefined if the percent-escapes are not valid UTF-8. */
export function percentDecode(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

/** Decodes percent-escapes to bytes, without assuming UTF-8. Every other character becomes one byte. */
export function percentDecodeBytes(text: string): Buffer {
  return Buffer.from(
    text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );
}

/** The folder of private sources. Only routes, and the documents in this folder, can read from it. */
export const DATA = 'data/';

/** Makes a relative URL of a path segment. "./" keeps a colon from meaning a scheme, and "" from meaning this page. */
export function toRelativeUrl(segment: string): string {
  return segment.replace(/^$|^[^:]*:/, './$&');
}
