/**
 * XML and XSLT see each file under a made-up URL, such as file:///site/catalogs/dvdlist.xml.
 * So a real path never reaches a page, and a compiled stylesheet is valid wherever the site is put.
 */
const SITE = /^\/site\/(?=(catalogs|stylesheets|built-in)\/)/;

export const WEB_ROOT = 'catalogs/';

export const BUILT_IN_VIEW = 'built-in/view.xsl';

export function hrefOf(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

export function urlOf(name: string): string {
  return `file:///site/${hrefOf(name)}`;
}

/** The site's name for a URL, still escaped, or nothing if it is remote. A root-relative URL means the web root. */
export function escapedNameOf({ protocol, host, pathname }: URL): string | undefined {
  if (protocol !== 'file:' || host) return undefined;
  return SITE.test(pathname) ? pathname.replace(SITE, '') : WEB_ROOT + pathname.slice(1);
}

export function nameOf(url: string): string | undefined {
  const escaped = URL.canParse(url) ? escapedNameOf(new URL(url)) : undefined;
  return escaped && unescaped(escaped);
}

/** Nothing, if the escapes are not UTF-8. */
export function unescaped(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

/** The bytes of a text in which each character or escape is one. */
export function unescapedBytes(text: string): Buffer {
  return Buffer.from(
    text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );
}

/** Private sources. Only a route, and a document that is there itself, can read them. */
export const DATA = 'data/';

/** A path's last segment as a relative URL. A colon in it would read as a scheme, and an empty one as the page itself. */
export function relativeUrlOf(segment: string): string {
  return segment.replace(/^$|^[^:]*:/, './$&');
}
