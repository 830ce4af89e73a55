/**
 * XML and XSLT see each file under a made-up URL, such as file:///site/catalogs/dvdlist.xml.
 * So a real path never reaches a page, and a compiled stylesheet is valid wherever the site is put.
 */
const SITE = '/site/';

export function hrefOf(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

export function urlOf(name: string): string {
  return `file://${SITE}${hrefOf(name)}`;
}

/** The site's name for a URL, or nothing if it is remote. A root-relative URL means the web root. */
export function nameOf(url: string): string | undefined {
  try {
    const { protocol, host, pathname } = new URL(url);
    if (protocol !== 'file:' || host) return undefined;
    const path = decodeURIComponent(pathname);
    return path.startsWith(SITE) ? path.slice(SITE.length) : `catalogs${path}`;
  } catch {
    return undefined;
  }
}
