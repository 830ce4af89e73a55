// Which of a document's xml-stylesheet instructions counts, and where it leads.
import type { DeviceClass } from '../config/model.js';
import type { SiteFiles } from '../files/site-files.js';
import { unescaped, WEB_ROOT } from '../files/site-url.js';
import type { Embedded } from '../worker/bundle.js';
import type { Prolog } from '../xml/document.js';
import { resolveName } from '../xml/input.js';
import type { PageRequest } from './request.js';

type Link = Prolog['stylesheetLinks'][number];
type Followed =
  { stylesheets: string[]; embedded?: Embedded; byInstruction: true; forBrowsers: true } | { why: string };

/** The types that browsers took for XSLT. */
const XSLT_TYPE = /^\s*(text\/(xsl|xml)|application\/((xslt|xhtml|rss|atom)\+)?xml)\s*(;|$)/i;

export function isForCss({ type, href = '' }: Link): boolean {
  return type === undefined ? /\.css$/i.test(href) : /^\s*text\/css/i.test(type) && !/\.xslt?$/i.test(href);
}

export function linkFor({ stylesheetLinks }: Prolog, device: DeviceClass): string | undefined {
  const links = stylesheetLinks.filter((link) => !flawOf(link));
  const withMedia = (wanted: RegExp): Link | undefined =>
    links.find(({ media }) => wanted.test(media?.trim() || 'all'));
  const handheld = device === 'PC' ? undefined : withMedia(/\b(handheld|wap)\b/i);
  return (handheld ?? withMedia(/\b(all|screen)\b/i))?.href?.trim();
}

/** Nothing, unless the document seems to ask for XSLT. */
export function whyNoLink({ stylesheetLinks }: Prolog): string | undefined {
  const link = stylesheetLinks.find((one) => !isForCss(one));
  return link && `its xml-stylesheet instruction ${flawOf(link) ?? `is for media="${link.media ?? ''}"`}`;
}

function flawOf({ href, type, alternate }: Link): string | undefined {
  if (!href?.trim()) return 'has no href';
  if (alternate === 'yes') return 'is an alternate';
  if (type === undefined ? /\.xslt?$/i.test(href) : XSLT_TYPE.test(type)) return undefined;
  return `has ${type === undefined ? 'no type' : `type="${type}"`}, where a browser needs type="text/xsl"`;
}

export function follow(href: string, { path, host, download }: PageRequest, files: SiteFiles): Followed {
  const name = WEB_ROOT + path;
  const home = files.layout.isPlain ? "the site's folder" : 'stylesheets/';
  const untrusted = {
    why: `the stylesheet ${href} is not in ${home}, and the origin's are run only with --trust-upstream-stylesheets`,
  };
  const named = (stylesheet: string, embedded?: Embedded): Followed => ({
    stylesheets: [stylesheet],
    embedded,
    byInstruction: true,
    forBrowsers: true,
  });
  if (href.startsWith('#')) {
    const isTrusted = files.mount.upstream?.trustStylesheets ?? true;
    return isTrusted
      ? named(name, { id: unescaped(href.slice(1)) ?? href.slice(1), content: download })
      : untrusted;
  }

  const absolute =
    /^(https?:)?\/\//i.test(href) && URL.canParse(href, 'http://host')
      ? new URL(href, 'http://host')
      : undefined;
  const isOwn =
    absolute && [host?.toLowerCase(), files.mount.upstream?.origin.split('//')[1]].includes(absolute.host);
  const target = resolveName(files, isOwn ? absolute.pathname + absolute.search : href, files.urlOf(name));
  if (target !== undefined) {
    const stylesheet = files.runnable(target);
    return stylesheet === undefined ? untrusted : named(stylesheet);
  }
  const copy = absolute && files.ownCopy(WEB_ROOT + (unescaped(absolute.pathname.slice(1)) ?? ''));
  return copy ? named(copy) : { why: `the stylesheet ${href} is on another host; put a copy in ${home}` };
}
