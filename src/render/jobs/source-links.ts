import { withLinks } from '../../engine/output/links.js';
import type { Events } from '../../engine/xml/events.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { percentDecode, WEB_ROOT } from '../../sources/files/site-url.js';

/** The folders of a catalog and of its route: percent-encoded, relative to the web root, and empty or ending in "/". */
export interface Folders {
  source: string;
  page: string;
}

const PICTURE_ATTRIBUTE = /src(set)?$|^(poster|background)$/;

/**
 * A catalog's links are relative to its folder, but a route may show it in another. This rewrites each link that
 * finds a file only from the catalog's folder. An origin's files cannot be checked, so there it rewrites image
 * links.
 */
export function withSourceLinks(events: Events, folders: Folders, files: SiteFiles): Events {
  const finds = (link: string, folder: string): boolean => {
    const base = `http://site/${folder}`;
    const path = URL.canParse(link, base) ? percentDecode(new URL(link, base).pathname.slice(1)) : undefined;
    return path !== undefined && files.locate(WEB_ROOT + path) !== undefined;
  };
  const isRelativeToSource = (link: string, attribute: string): boolean => {
    if (/^\s*([a-z][\w+.-]*:|[/?#\\]|$)/i.test(link)) return false;
    if (files.mount.upstream) return PICTURE_ATTRIBUTE.test(attribute) && !link.startsWith('.');
    return !finds(link, folders.page) && finds(link, folders.source);
  };
  const prefix = '../'.repeat(folders.page.split('/').length - 1) + folders.source;
  return withLinks(events, (link, attribute) =>
    isRelativeToSource(link, attribute) ? prefix + link.trim() : link,
  );
}
