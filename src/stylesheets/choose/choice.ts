// Chooses a document's stylesheet: by its DTD or its root element, by its own xml-stylesheet instruction, or by its route.
import { posix } from 'node:path';
import { isFeedOrSitemap } from '../../catalog/feeds.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { Embedded } from '../load/bundle.js';
import { toCollectionRule } from '../../config/collection-patterns.js';
import type { Config, DeviceClass, Route, Rule } from '../../config/model.js';
import { isForAll } from '../../config/route-match.js';
import {
  getAudience,
  findFallbackRule,
  isFallback,
  matchesRule,
  findRuleByDoctypeOrRoot,
} from '../../config/rules.js';
import { builtInVocabularies } from '../../config/vocabularies.js';
import { INDEX_STYLESHEET, LIST_PROLOG } from '../../sources/files/catalog-list.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { BUILT_IN_VIEW, WEB_ROOT } from '../../sources/files/site-url.js';
import { isForCss, selectStylesheetHref, whyNoLink } from '../../engine/xml/stylesheet-links.js';
import { resolveInstruction } from './instruction.js';
import { isRouted, type Source } from '../../sources/source.js';

export interface Choice {
  /** A chain, in which each output is the next input. It is empty for an HTML file, which is only converted. */
  stylesheets: string[];
  /** Who gets the page. With "browsers", a program gets the XML. With "all", nobody does unless `formats` lists it. */
  audience: 'all' | 'browsers';
  /** The document named the stylesheet, so it was written for a browser's XSLT 1.0. */
  byInstruction?: boolean;
  /** The choice is the built-in view, and only because nothing else applies. */
  isDefaultView?: boolean;
  /** Set if the stylesheet is inside the document. */
  embedded?: Embedded;
  rule?: Rule;
  /** A route or a caller has overridden parts of `rule`, so it differs from the configuration. */
  isOverruled?: boolean;
  /** The stylesheets write the plan's format themselves. */
  makesFormat?: boolean;
  /** Set for JSON whose items have no page, because the page lists the result of a chain and not the document. */
  lacksItemPages?: boolean;
  /** The reason to log, if this is not the stylesheet that the document named. */
  why?: string;
}

/** No stylesheet applies, so the document is sent as it is. */
export interface NoChoice {
  stylesheets?: undefined;
  /** The reason to log, if the document named a stylesheet. */
  why?: string;
  /** No rule matches, and the document names no stylesheet. */
  unmatched?: boolean;
}

/** The inputs of the choice, besides the configuration and the site's files. */
export interface ChoiceInput {
  source: Source;
  prolog: Prolog;
  device: DeviceClass;
  host?: string;
  /** The stylesheet passed to `sendXml`, which overrides the rules and the document's instruction. */
  stylesheet?: string;
  /** False with --view off. */
  hasView: boolean;
}

/** The root elements of XML that a browser or a phone shows by itself. */
export const SHOWN_BY_BROWSERS = /^(html|svg|wml)$/;

export function chooseStylesheet(occasion: ChoiceInput, config: Config, files: SiteFiles): Choice | NoChoice {
  const { source, prolog, device, stylesheet } = occasion;
  if (source.kind === 'collection') return chooseForCollection(occasion, files);
  if (source.route) return chooseForRoute(source.route.route, occasion, config, files);
  if (stylesheet === undefined) return chooseByRules(occasion, config, files);
  const rule = { ...findRuleByDoctypeOrRoot(config.rules, prolog, device), stylesheet };
  return { stylesheets: listStylesheets(rule, files), rule, audience: 'all', isOverruled: true };
}

/** A collection gets its route's stylesheet, or else the built-in view. Rules are for documents, and do not apply. */
function chooseForCollection({ source: { route } }: ChoiceInput, files: SiteFiles): Choice {
  const rule = toCollectionRule(route?.route.rule ?? { stylesheet: '' });
  const audience = route && isForAll(route.route) ? 'all' : 'browsers';
  return { stylesheets: listStylesheets(rule, files), rule, audience, isOverruled: true };
}

/** In order: a rule for the document's DTD or root, its xml-stylesheet instruction, then a rule with root="*". */
function chooseByRules(occasion: ChoiceInput, { rules }: Config, files: SiteFiles): Choice | NoChoice {
  const { source, prolog, device, hasView } = occasion;
  const named = findRuleByDoctypeOrRoot(rules, prolog, device);
  if (source.kind === 'folder') {
    const rule = named?.for === 'none' ? undefined : named;
    const stylesheets = rule ? listStylesheets(rule, files) : [INDEX_STYLESHEET];
    return { stylesheets, rule, audience: 'browsers' };
  }
  const href = selectStylesheetHref(prolog.stylesheetLinks, device !== 'PC');
  const fallback = findFallbackRule(rules, prolog, device);
  if (!named && href) return chooseByInstruction(href, fallback, occasion, files);
  const rule = named ?? (mayFallBack(occasion) ? fallback : undefined);
  if (!rule)
    return { unmatched: !fallback && source.type === 'catalog', why: whyNoLink(prolog.stylesheetLinks) };
  const audience = getAudience(rule);
  if (audience === 'none') return { why: href && 'its rule says for="none"' };
  const stylesheets = listStylesheets(rule, files);
  const isDefaultView = !named && isView({ stylesheets });
  return isDefaultView && !hasView
    ? { why: whyNoLink(prolog.stylesheetLinks) }
    : { stylesheets, rule, audience, isDefaultView };
}

/** A feed or a text whose stylesheet is missing or on another host gets the built-in view, since a browser could not load that either. */
function chooseByInstruction(
  href: string,
  fallback: Rule | undefined,
  occasion: ChoiceInput,
  files: SiteFiles,
): Choice | NoChoice {
  const followed = resolveInstruction(href, occasion, files);
  const hasView = fallback && !fallback.stylesheet && fallback.for !== 'none' && occasion.hasView;
  const { rootName } = occasion.prolog;
  const isText = builtInVocabularies().some(({ document, root }) => document && root?.includes(rootName));
  if (!hasView || !(isText || isFeedOrSitemap(occasion.prolog))) return followed;
  const useView = (why: string): Choice => ({
    stylesheets: [BUILT_IN_VIEW],
    rule: fallback,
    audience: 'browsers',
    isDefaultView: true,
    why,
  });
  if (!('stylesheets' in followed)) return followed.isElsewhere ? useView(followed.why) : followed;
  const isMissing =
    !files.mount.upstream && !followed.embedded && !files.locate(followed.stylesheets[0] ?? '');
  return isMissing ? useView(`the stylesheet ${href} is missing`) : followed;
}

/** In order: the route's stylesheet, the rules, the instruction, the built-in view. The route's settings win. */
function chooseForRoute(
  route: Route,
  occasion: ChoiceInput,
  config: Config,
  files: SiteFiles,
): Choice | NoChoice {
  const { source, prolog, device } = occasion;
  const { rule: own } = route;
  const given = Object.entries(own).filter(([, value]) => value !== undefined && value !== '');
  const overrule = (rule?: Rule): Rule => ({
    stylesheet: '',
    ...rule,
    ...Object.fromEntries(given),
    parameters: { ...rule?.parameters, ...own.parameters },
  });
  const rules = config.rules.filter((rule) => rule.for !== 'none');
  const named = findRuleByDoctypeOrRoot(rules, prolog, device);
  const chooseBy = (rule: Rule | undefined): Choice => ({
    stylesheets: listStylesheets(overrule(rule), files),
    rule: overrule(rule),
    audience:
      isForAll(route) || (!own.stylesheet && rule && getAudience(rule) === 'all') ? 'all' : 'browsers',
    isOverruled: true,
  });

  if (!isRouted(source)) {
    const { for: audience } = own;
    if (audience === 'none') return {};
    if (own.stylesheet && !SHOWN_BY_BROWSERS.test(prolog.rootName)) return chooseBy(named);
    const usual = chooseByRules(occasion, config, files);
    if (!usual.stylesheets) return usual;
    return { ...usual, rule: overrule(usual.rule), audience: audience ?? usual.audience, isOverruled: true };
  }
  // The router has made a list of links from a folder.
  if (!own.stylesheet && source.name.endsWith('/') && prolog.rootNamespace === LIST_PROLOG.rootNamespace)
    return { ...chooseBy(undefined), stylesheets: [INDEX_STYLESHEET] };
  if (own.stylesheet || named) return chooseBy(named);
  const href = selectStylesheetHref(prolog.stylesheetLinks, device !== 'PC');
  const followed = href && resolveInstruction(href, occasion, files);
  return followed && 'stylesheets' in followed
    ? { ...followed, rule: overrule(), isOverruled: true }
    : chooseBy(findFallbackRule(rules, prolog, device));
}

/** A rule with root="*" does not apply to XML that a browser can display natively or with its own CSS. */
function mayFallBack({ source, device, prolog: { rootName, stylesheetLinks } }: ChoiceInput): boolean {
  const hasOwnCss = device !== 'PHONE' && stylesheetLinks.some(isForCss);
  return source.type === 'catalog' && !SHOWN_BY_BROWSERS.test(rootName) && !hasOwnCss;
}

export function isView({ stylesheets }: Pick<Choice, 'stylesheets'>): boolean {
  return stylesheets.length === 1 && stylesheets[0] === BUILT_IN_VIEW;
}

/** Splits a rule's chain of stylesheets at spaces, unless the whole text is the name of a file. */
export function listStylesheets({ stylesheet }: Rule, files: SiteFiles): string[] {
  if (!stylesheet) return [BUILT_IN_VIEW];
  const folder = files.layout.stylesheets === undefined ? WEB_ROOT : 'stylesheets';
  const toName = (file: string): string =>
    file === 'trifold:view.xsl' ? BUILT_IN_VIEW : posix.join(folder, file);
  const chain = stylesheet.split(/\s+/);
  return (chain.length > 1 && files.locate(toName(stylesheet)) ? [stylesheet] : chain).map(toName);
}

/** Whether a document names an XSLT stylesheet, or a rule names the document. */
export function isClaimed(prolog: Prolog, { rules }: Config): boolean {
  return (
    prolog.stylesheetLinks.some((link) => !isForCss(link)) ||
    rules.some((rule) => !isFallback(rule) && matchesRule(rule, prolog))
  );
}
