import { posix } from 'node:path';
import { toOwnPath, stripPathPrefix, type Mount } from '../../sources/files/mount.js';
import { encodePath, percentDecode } from '../../sources/files/site-url.js';

/** A dummy base URL. It has a folder in its path, so that a link that leaves the site with ".." can be detected. */
const ROOT = 'http://site/root/';

/** The media types whose links are followed. Others, such as JSON and feeds, are read by programs and left unchanged. */
export const HAS_LINKS = /html|wml|svg/;

/** Where a link leads within the site. */
export interface Address {
  /** The unescaped path, relative to the web root. */
  path: string;
  /** The same path, still percent-encoded. */
  escaped: string;
  search: string;
  hash: string;
}

/** Resolves a link on the page at the path `from`. Returns undefined if it leaves the site or stays on that page. */
export function resolveLink(link: string, from: string, mount: Mount): Address | undefined {
  const written = toOwnPath(mount, link) ?? link.trim();
  const url = (written.startsWith('/') && stripPathPrefix(mount.siteUrl?.basePath ?? '', written)) || written;
  if (/^([a-z][\w+.-]*:|[/\\]{2}|#|$)/i.test(url)) return undefined;
  const { href, pathname, search, hash } = url.startsWith('/')
    ? new URL(`.${url}`, ROOT)
    : new URL(url, ROOT + encodePath(from));
  const escaped = pathname.slice('/root/'.length);
  const path = href.startsWith(ROOT) ? percentDecode(escaped) : undefined;
  return path === undefined ? undefined : { path, escaped, search, hash };
}

/** The relative URL of one path from another. */
export function linkBetween(from: string, to: string): string {
  const folder = from.slice(0, from.lastIndexOf('/') + 1);
  const way = encodePath(posix.relative(`/${folder}`, `/${to}`));
  return !to || to.endsWith('/') ? `${way || '.'}/` : way;
}

/** A static host shows the 404 page at every missing URL, so none of its links can be relative. */
export function isNotFoundPage(path: string): boolean {
  return /^404\.(xml|html)$/.test(path);
}

export function linkFromRoot({ siteUrl }: Mount, to: string): string {
  return `${siteUrl?.basePath ?? ''}/${encodePath(to)}`;
}
