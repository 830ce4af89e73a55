import { posix } from 'node:path';
import { isFeedOrSitemap } from '../../catalog/feeds.js';
import type { Config, Route, Rule } from '../../site/config/model.js';
import { audienceOf, fallbackRule, isFallback, matches, namingRule } from '../../site/config/rules.js';
import { INDEX_STYLESHEET, isFolderPath } from '../../site/files/catalog-list.js';
import { isDocument, type SiteFiles } from '../../site/files/site-files.js';
import { BUILT_IN_VIEW, WEB_ROOT } from '../../site/files/site-url.js';
import type { Prolog } from '../../engine/xml/document.js';
import { follow, isForCss, linkFor, whyNoLink } from './instruction.js';
import type { Choice, Client } from './plan.js';
import { isPackedDocument } from '../../site/files/gzip.js';

/** All that has a say in the choice of a stylesheet, beside the configuration and the site's files. */
export interface Occasion extends Pick<
  Client,
  'device' | 'isProgram' | 'isCrawler' | 'previewsItem' | 'host'
> {
  path: string;
  /** Given for a route's own source. */
  name?: string;
  /** Given if a form of the document in some language is read. */
  form?: string;
  prolog: Prolog;
  isListed?: boolean;
  withoutView?: boolean;
  stylesheet?: string;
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

export const SHOWN_BY_BROWSERS = /^(html|svg|wml)$/;

export function isView({ stylesheets }: Pick<Choice, 'stylesheets'>): boolean {
  return stylesheets.length === 1 && stylesheets[0] === BUILT_IN_VIEW;
}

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
export function selectStylesheet(request: Occasion, { rules }: Config, files: SiteFiles): Choice | NoChoice {
  const { path, device, prolog } = request;
  const wantsData = request.isProgram && !(request.isCrawler && !isFeedOrSitemap(prolog));
  const named = namingRule(rules, prolog, device);
  if (request.stylesheet !== undefined) {
    const rule = { ...named, stylesheet: request.stylesheet };
    return { stylesheets: stylesheetsOf(rule, files), rule, isOverruled: true };
  }
  // The list of catalogs has no original to send.
  if (isFolderPath(path) && !files.mount.upstream)
    return named && named.for !== 'none'
      ? { stylesheets: stylesheetsOf(named, files), rule: named }
      : { stylesheets: [INDEX_STYLESHEET] };

  const href = linkFor(prolog, device);
  const fallback = fallbackRule(rules, prolog, device);
  if (!named && href) return wantsData ? {} : byInstruction(href, fallback, request, files);
  const rule = named ?? (mayFallBack(request, files) ? fallback : undefined);
  if (!rule) return { unmatched: !fallback && isDocument(path), why: whyNoLink(prolog) };

  const audience = audienceOf(rule);
  if (audience === 'none') return { why: href && 'its rule says for="none"' };
  const stylesheets = stylesheetsOf(rule, files);
  if (wantsData && audience === 'browsers' && !(request.previewsItem && isView({ stylesheets }))) return {};
  const isDefaultView = !named && isView({ stylesheets });
  if (isDefaultView && request.withoutView) return { why: whyNoLink(prolog) };
  return { stylesheets, rule, forBrowsers: audience === 'browsers', isDefaultView };
}

/** A browser could not load a feed's stylesheet either, if that is missing or on another host. */
function byInstruction(
  href: string,
  fallback: Rule | undefined,
  request: Occasion,
  files: SiteFiles,
): Choice | NoChoice {
  const followed = follow(href, request, files);
  const hasView = fallback && !fallback.stylesheet && fallback.for !== 'none' && !request.withoutView;
  if (!hasView || !isFeedOrSitemap(request.prolog)) return followed;
  const isMissing =
    'stylesheets' in followed &&
    !files.mount.upstream &&
    !followed.embedded &&
    !files.locate(followed.stylesheets[0] ?? '');
  const why = isMissing
    ? `the stylesheet ${href} is missing`
    : 'isElsewhere' in followed
      ? followed.why
      : undefined;
  return why
    ? { stylesheets: [BUILT_IN_VIEW], rule: fallback, forBrowsers: true, isDefaultView: true, why }
    : followed;
}

/** A route's own stylesheet decides; then the rules, the instruction and the built-in view. Its settings overrule a rule's. */
export function selectForRoute(
  { rule: own }: Route,
  request: Occasion,
  config: Config,
  files: SiteFiles,
): Choice | NoChoice {
  const { name, prolog, device } = request;
  const given = Object.entries(own).filter(([, value]) => value !== undefined && value !== '');
  const over = (rule?: Rule): Rule => ({
    stylesheet: '',
    ...rule,
    ...Object.fromEntries(given),
    parameters: { ...rule?.parameters, ...own.parameters },
  });
  const rules = config.rules.filter((rule) => rule.for !== 'none');
  const named = namingRule(rules, prolog, device);
  const byRule = (rule?: Rule): Choice => ({
    stylesheets: stylesheetsOf(over(rule), files),
    rule: over(rule),
    isOverruled: true,
  });
  if (name === undefined) {
    const forBrowsers = own.for === 'browsers';
    if (own.for === 'none' || (forBrowsers && request.isProgram)) return {};
    if (own.stylesheet && !SHOWN_BY_BROWSERS.test(prolog.rootName)) return { ...byRule(named), forBrowsers };
    const isProgram = request.isProgram && own.for !== 'all';
    const usual = selectStylesheet({ ...request, isProgram }, config, files);
    return usual.stylesheets ? { ...usual, rule: over(usual.rule), isOverruled: true } : usual;
  }
  if (own.stylesheet || named) return byRule(named);
  const href = linkFor(prolog, device);
  const followed = href && follow(href, request, files);
  return followed && 'stylesheets' in followed
    ? { ...followed, rule: over(), isOverruled: true, forBrowsers: false }
    : byRule(fallbackRule(rules, prolog, device));
}

/** Whether a file that does not end in ".xml" is a page for anyone. */
export function isClaimed(prolog: Prolog, { rules }: Config): boolean {
  return (
    prolog.stylesheetLinks.some((link) => !isForCss(link)) ||
    rules.some((rule) => !isFallback(rule) && matches(rule, prolog))
  );
}

/** What a browser can show by itself is left to it. */
function mayFallBack({ path, form, isListed, device, prolog }: Occasion, files: SiteFiles): boolean {
  const { rootName, stylesheetLinks } = prolog;
  const isCatalog = files.mount.upstream
    ? !OTHER_XML.test(path)
    : isDocument(path) ||
      isListed === true ||
      isPackedDocument(path) ||
      /\.xml\.[\w-]+$/i.test(form ?? '') ||
      path === files.layout.onlyDocument;
  return (
    isCatalog && !SHOWN_BY_BROWSERS.test(rootName) && (device === 'PHONE' || !stylesheetLinks.some(isForCss))
  );
}
