import { posix } from 'node:path';
import type { Config, DeviceClass, Rule } from '../config/model.js';
import { selectRule } from '../config/rules.js';
import type { Log } from '../log.js';
import { resolveName } from '../source/files.js';
import type { SiteFiles } from '../source/site-files.js';
import { unescaped, WEB_ROOT } from '../source/site-url.js';
import type { Prolog } from '../xml/prolog.js';
import type { Embedded } from '../xslt/modules.js';
import type { PageRequest } from './request.js';

export interface Choice {
  /** Each result feeds the next. */
  stylesheets: string[];
  /** The document named it, so a browser ran it, as XSLT 1.0. */
  forBrowser?: boolean;
  /** Given if the stylesheet is in the document itself. */
  embedded?: Embedded;
  rule?: Rule;
}

/** No stylesheet applies. `why` is for the log, if the document asked for one. */
export interface NoChoice {
  stylesheets?: undefined;
  why?: string;
  /** No rule matches, and the document names no stylesheet. */
  unmatched?: boolean;
}

/** The types that browsers took for XSLT. */
const XSLT_TYPE = /^\s*(text\/(xsl|xml)|application\/((xslt|xhtml|rss|atom)\+)?xml)\s*(;|$)/i;

/** Spaces part the names of a chain, unless there is a file of the whole name. */
export function stylesheetsOf({ stylesheet }: Rule, files: SiteFiles): string[] {
  const nameOf = (file: string): string => posix.join('stylesheets', file);
  const chain = stylesheet.split(/\s+/);
  return (chain.length > 1 && files.locate(nameOf(stylesheet)) ? [stylesheet] : chain).map(nameOf);
}

/** A rule decides; where none matches, the document's own instruction does. */
export function selectStylesheet(
  prolog: Prolog,
  request: PageRequest,
  { rules }: Config,
  files: SiteFiles,
): Choice | NoChoice {
  const rule = selectRule(rules, prolog, request.device);
  const href = rule ? undefined : linkFor(prolog, request.device);
  const forEveryone = Boolean(rule?.dtd ?? rule?.public);
  if (!rule && !href) return { unmatched: true };
  if (request.program && !forEveryone) return {};
  return rule ? { stylesheets: stylesheetsOf(rule, files), rule } : follow(href ?? '', request, files);
}

/** Tells the log why, if a document is denied the stylesheet that it names. */
export function isChosen(choice: Choice | NoChoice, path: string, log: Log): choice is Choice {
  if (!choice.stylesheets && choice.why)
    log.warn({ file: WEB_ROOT + path }, `the document is sent as it is: ${choice.why}`);
  return choice.stylesheets !== undefined;
}

function linkFor({ stylesheetLinks }: Prolog, device: DeviceClass): string | undefined {
  const links = stylesheetLinks.filter(
    ({ href, type, alternate }) =>
      href?.trim() &&
      alternate !== 'yes' &&
      (type === undefined ? /\.xslt?$/i.test(href) : XSLT_TYPE.test(type)),
  );
  const mediaOf = ({ media }: (typeof links)[number]): string => media?.trim() || 'all';
  const handheld =
    device === 'PC' ? undefined : links.find((link) => /\b(handheld|wap)\b/i.test(mediaOf(link)));
  return (handheld ?? links.find((link) => /\b(all|screen)\b/i.test(mediaOf(link))))?.href?.trim();
}

function follow(href: string, { path, host, download }: PageRequest, files: SiteFiles): Choice | NoChoice {
  const name = WEB_ROOT + path;
  const untrusted = {
    why: `the stylesheet ${href} is not in stylesheets/, and the origin's are run only with --trust-upstream-stylesheets`,
  };
  const named = (stylesheet: string): Choice => ({ stylesheets: [stylesheet], forBrowser: true });
  if (href.startsWith('#')) {
    const trusted = files.mount.upstream?.trustStylesheets ?? true;
    const embedded = { id: unescaped(href.slice(1)) ?? href.slice(1), content: download };
    return trusted ? { ...named(name), embedded } : untrusted;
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
  return copy
    ? named(copy)
    : { why: `the stylesheet ${href} is on another host; put a copy in stylesheets/` };
}
