import { posix } from 'node:path';
import { isFeedOrSitemap } from '../catalog/feeds.js';
import type { Config, Rule } from '../config/model.js';
import { audienceOf, isFallback, matches, selectRule } from '../config/rules.js';
import { INDEX_STYLESHEET } from '../files/catalog-list.js';
import { isDocument, type SiteFiles } from '../files/site-files.js';
import { BUILT_IN_VIEW, WEB_ROOT } from '../files/site-url.js';
import type { Log } from '../log.js';
import type { Embedded } from '../worker/bundle.js';
import type { Prolog } from '../xml/document.js';
import type { DialectName } from '../xslt/libxslt/dialect.js';
import { follow, isForCss, linkFor, whyNoLink } from './instruction.js';
import type { PageRequest } from './request.js';

export interface Choice {
  /** Each result feeds the next. */
  stylesheets: string[];
  /** The document named it, so a browser ran it, as XSLT 1.0. */
  byInstruction?: boolean;
  dialect?: DialectName;
  isDefaultView?: boolean;
  /** Given if the stylesheet is in the document itself. */
  embedded?: Embedded;
  rule?: Rule;
  /** The rule gives the items, but its stylesheet is not the one in use. */
  isOverruled?: boolean;
  /** A program would get the XML. */
  forBrowsers?: boolean;
}

/** No stylesheet applies. */
export interface NoChoice {
  stylesheets?: undefined;
  /** For the log, if the document asked for a stylesheet. */
  why?: string;
  /** No rule matches, and the document names no stylesheet. */
  unmatched?: boolean;
}

/** At an origin any address may give a catalog, but these endings are for XML of other kinds. */
const OTHER_XML = /^[^?]*\.(rss|atom|rdf|opml|xht(ml)?|xsd|xslt?|svg|wml|wsdl|kml|gpx)(\?|$)/i;

/** Spaces part the names of a chain, unless there is a file of the whole name. */
export function stylesheetsOf({ stylesheet }: Rule, files: SiteFiles): string[] {
  if (!stylesheet) return [BUILT_IN_VIEW];
  const folder = files.layout.stylesheets === undefined ? WEB_ROOT : 'stylesheets';
  const nameOf = (file: string): string =>
    file === 'trifold:view.xsl' ? BUILT_IN_VIEW : posix.join(folder, file);
  const chain = stylesheet.split(/\s+/);
  return (chain.length > 1 && files.locate(nameOf(stylesheet)) ? [stylesheet] : chain).map(nameOf);
}

/** A rule that names the document decides; then the document's own instruction; then a rule with root="*". */
export function selectStylesheet(
  prolog: Prolog,
  request: PageRequest,
  { rules }: Config,
  files: SiteFiles,
): Choice | NoChoice {
  const { path, device } = request;
  const program = request.program && !(request.crawler && !isFeedOrSitemap(prolog));
  const named = selectRule(
    rules.filter((rule) => !isFallback(rule)),
    prolog,
    device,
  );
  if (request.stylesheet !== undefined) {
    const rule = { ...named, stylesheet: request.stylesheet };
    return { stylesheets: stylesheetsOf(rule, files), rule, isOverruled: true };
  }
  // The list of catalogs has no original to send.
  if (!path && !files.mount.upstream)
    return named && named.for !== 'none'
      ? { stylesheets: stylesheetsOf(named, files), rule: named }
      : { stylesheets: [INDEX_STYLESHEET] };

  const href = linkFor(prolog, device);
  if (!named && href) return program ? {} : follow(href, request, files);
  const fallback = selectRule(rules.filter(isFallback), prolog, device);
  const rule = named ?? (mayFallBack(prolog, request, files) ? fallback : undefined);
  if (!rule) return { unmatched: !fallback && isDocument(path), why: whyNoLink(prolog) };

  const audience = audienceOf(rule);
  if (audience === 'none') return { why: href && 'its rule says for="none"' };
  if (program && audience === 'browsers') return {};
  const stylesheets = stylesheetsOf(rule, files);
  const isDefaultView = !named && stylesheets.join() === BUILT_IN_VIEW;
  if (isDefaultView && request.withoutView) return { why: whyNoLink(prolog) };
  return { stylesheets, rule, forBrowsers: audience === 'browsers', isDefaultView };
}

/** Whether a file that does not end in ".xml" is a page for anyone. */
export function isClaimed(prolog: Prolog, { rules }: Config): boolean {
  return (
    prolog.stylesheetLinks.some((link) => !isForCss(link)) ||
    rules.some((rule) => !isFallback(rule) && matches(rule, prolog))
  );
}

/** Tells the log why, if a browser is denied the stylesheet that a document names. */
export function isChosen(
  choice: Choice | NoChoice,
  { path, program }: PageRequest,
  log: Log,
): choice is Choice {
  if (!choice.stylesheets && choice.why && !program)
    log.warn({ file: WEB_ROOT + path }, `the document is sent as it is: ${choice.why}`);
  return choice.stylesheets !== undefined;
}

/** What a browser can show by itself is left to it. */
function mayFallBack(
  { rootName, stylesheetLinks }: Prolog,
  { path, device }: PageRequest,
  files: SiteFiles,
): boolean {
  const isCatalog = files.mount.upstream
    ? !OTHER_XML.test(path)
    : isDocument(path) || path === files.layout.onlyDocument;
  return (
    isCatalog && !/^(html|svg|wml)$/.test(rootName) && (device === 'PHONE' || !stylesheetLinks.some(isForCss))
  );
}
