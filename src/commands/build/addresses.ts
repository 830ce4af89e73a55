import { posix } from 'node:path';
import { ownPathOf, under, type Mount } from '../../sources/files/mount.js';
import { hrefOf, unescaped } from '../../sources/files/site-url.js';

/** A folder of its own, so that a link that climbs out of the site can be told. */
const ROOT = 'http://site/root/';

/** The types of result whose links are followed. Others, such as JSON and feeds, are for programs, and keep their bytes. */
export const HAS_LINKS = /html|wml|svg/;

/** Where a link leads within the site. */
export interface Address {
  /** From the web root. */
  path: string;
  /** The path as the link has it, with its escapes. */
  escaped: string;
  search: string;
  hash: string;
}

/** Nothing, if a link leaves the site or stays on its page. `from` is a path from the web root. */
export function addressOf(link: string, from: string, mount: Mount): Address | undefined {
  const written = ownPathOf(mount, link) ?? link.trim();
  const url = (written.startsWith('/') && under(mount.siteUrl?.basePath ?? '', written)) || written;
  if (/^([a-z][\w+.-]*:|[/\\]{2}|#|$)/i.test(url)) return undefined;
  const { href, pathname, search, hash } = url.startsWith('/')
    ? new URL(`.${url}`, ROOT)
    : new URL(url, ROOT + hrefOf(from));
  const escaped = pathname.slice('/root/'.length);
  const path = href.startsWith(ROOT) ? unescaped(escaped) : undefined;
  return path === undefined ? undefined : { path, escaped, search, hash };
}

/** The relative URL of one path from another. */
export function linkBetween(from: string, to: string): string {
  const folder = from.slice(0, from.lastIndexOf('/') + 1);
  const way = hrefOf(posix.relative(`/${folder}`, `/${to}`));
  return !to || to.endsWith('/') ? `${way || '.'}/` : way;
}

/** A static host shows this page at every missing address, so no link in it can be relative. */
export function isNotFoundPage(path: string): boolean {
  return /^404\.(xml|html)$/.test(path);
}

export function linkFromRoot({ siteUrl }: Mount, to: string): string {
  return `${siteUrl?.basePath ?? ''}/${hrefOf(to)}`;
}
