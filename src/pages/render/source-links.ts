import { URL_ATTRIBUTE } from '../../engine/output/url.js';
import { isStart, start, type Events } from '../../engine/xml/events.js';
import type { SiteFiles } from '../../site/files/site-files.js';
import { unescaped, WEB_ROOT } from '../../site/files/site-url.js';

/** The folders of a catalog and of the route that shows it. Each is escaped, from the web root, and empty or ends in "/". */
export interface Folders {
  source: string;
  page: string;
}

/**
 * A catalog's relative links are from its own folder, and a route may show it in another. A link is changed if it finds
 * a file from the catalog's folder, and none from the page's. At an origin, where files cannot be looked for, pictures are changed.
 */
export function withSourceLinks(events: Events, folders: Folders, files: SiteFiles): Events {
  const finds = (link: string, folder: string): boolean => {
    const base = `http://site/${folder}`;
    const path = URL.canParse(link, base) ? unescaped(new URL(link, base).pathname.slice(1)) : undefined;
    return path !== undefined && files.locate(WEB_ROOT + path) !== undefined;
  };
  const isSources = (name: string, link: string): boolean => {
    if (!URL_ATTRIBUTE.test(name) || /^\s*([a-z][\w+.-]*:|[/?#\\]|$)/i.test(link)) return false;
    if (files.mount.upstream) return name === 'src' && !link.startsWith('.');
    return !finds(link, folders.page) && finds(link, folders.source);
  };
  const way = '../'.repeat(folders.page.split('/').length - 1) + folders.source;
  return events.map((event) => {
    if (!isStart(event) || !event.attributes.length) return event;
    const attributes = event.attributes.map(({ name, value }) => ({
      name,
      value: isSources(name.local, value) ? way + value.trim() : value,
    }));
    return start(event.name, attributes, event.namespaces);
  });
}
