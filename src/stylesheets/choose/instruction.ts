// Finds the stylesheet that a document's xml-stylesheet instruction refers to.
import { posix } from 'node:path';
import { parseAbsoluteUrl } from '../../sources/files/mount.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import {
  DATA,
  encodePath,
  percentDecode,
  percentDecodeBytes,
  WEB_ROOT,
} from '../../sources/files/site-url.js';
import { toDownload, type Download } from '../../sources/origin/copy.js';
import type { Embedded } from '../load/bundle.js';
import { resolveName } from '../../engine/xml/input.js';
import type { Choice, ChoiceInput } from './choice.js';
import { isRouted, toDocument } from '../../sources/source.js';

export function resolveInstruction(
  href: string,
  { source, host }: ChoiceInput,
  files: SiteFiles,
): Choice | { why: string; isElsewhere?: true } {
  const { name } = toDocument(source);
  const home = files.layout.isPlain ? "the site's folder" : 'stylesheets/';
  const untrusted = {
    why: `the stylesheet ${href} is not in ${home}, and the origin's are run only with --trust-upstream-stylesheets`,
  };
  const named = (stylesheet: string, embedded?: Embedded): Choice => ({
    stylesheets: [stylesheet],
    embedded,
    byInstruction: true,
    audience: 'browsers',
  });
  const { upstream } = files.mount;
  // A remote document may name one of the site's stylesheets, but may not supply its own.
  if (!name.startsWith(WEB_ROOT) && !name.startsWith(DATA)) {
    const copy = files.findLocalCopy(WEB_ROOT + posix.basename(href.replace(/[?#].*/s, '')));
    return copy ? named(copy) : untrusted;
  }
  if (/^(#|data:)/i.test(href)) {
    if (upstream && !upstream.trustStylesheets) return untrusted;
    const id = percentDecode(href.slice(1)) ?? href.slice(1);
    return named(name, href.startsWith('#') ? { id } : { content: decodeDataUrl(href) });
  }

  const absolute = parseAbsoluteUrl(href);
  const isOwn = absolute && [host?.toLowerCase(), upstream?.origin.split('//')[1]].includes(absolute.host);
  const written = isOwn ? absolute.pathname + absolute.search : (absolute?.href ?? href);
  const target = resolveName(files, written, files.urlOf(name));
  const stylesheet =
    target === undefined
      ? absolute && files.findLocalCopy(WEB_ROOT + (percentDecode(absolute.pathname.slice(1)) ?? ''))
      : files.findRunnableStylesheet(target);
  const isSettled =
    upstream !== undefined || (stylesheet !== undefined && files.locate(stylesheet) !== undefined);
  const others = isSettled ? [] : listFallbackNames(href, isRouted(source) ? '' : source.path);
  // Report a missing stylesheet under the path that a browser would have requested.
  const missing = stylesheet?.startsWith(`${WEB_ROOT}site/`) ? others[0] : undefined;
  const found = others.find((one) => files.locate(one)) ?? missing ?? stylesheet;
  if (found !== undefined) return named(found);
  return target === undefined
    ? { why: `the stylesheet ${href} is on another host; put a copy in ${home}`, isElsewhere: true }
    : untrusted;
}

/** The path that a browser would request, ignoring "//" and an extra "..", and then a copy beside the document. */
function listFallbackNames(href: string, path: string): string[] {
  const base = `http://own/${encodePath(path)}`;
  if (!URL.canParse(href, base)) return [];
  const { host, pathname } = new URL(href, base);
  const segments = (percentDecode(pathname) ?? '').split(/[/\\]+/);
  const beside = posix.join(WEB_ROOT, posix.dirname(path), segments.at(-1) ?? '');
  return host === 'own' ? [WEB_ROOT + segments.slice(1).join('/'), beside] : [beside];
}

function decodeDataUrl(url: string): Download {
  const [, type = '', escaped = ''] = /^([^,]*),([^#]*)/.exec(url) ?? [];
  const bytes = percentDecodeBytes(Buffer.from(escaped).toString('latin1'));
  return toDownload(
    new Uint8Array(/;\s*base64\s*$/i.test(type) ? Buffer.from(bytes.toString(), 'base64') : bytes),
  );
}
