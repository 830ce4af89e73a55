import { resolveProfile } from '../../config/profiles.js';
import { getRelativeRoot } from '../../sources/files/catalog-list.js';
import { type Mount, isRemote, siteAddress } from '../../sources/files/mount.js';
import { toRelativeUrl, encodePath, WEB_ROOT } from '../../sources/files/site-url.js';
import { writePageQuery } from '../../render/page-query.js';
import type { RenderJob } from '../../render/jobs/render.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import { writeForcedQuery } from '../ask.js';
import { mayUseUtf8, type Plan } from '../plan.js';
import { isRouted, type Source } from '../../sources/source.js';
import type { Folders } from '../../render/jobs/source-links.js';
import { hasSource, fillParameters, findSiblingPaths, writeTakenQuery } from '../../config/route-match.js';
import { listCaptures, encodeMatchedPath } from '../../config/route-patterns.js';
import type { DataLinks } from '../../render/jobs/data.js';
import { CHOSEN_BY_VISITOR, withoutParameters } from '../../render/query.js';
import type { PageLook } from '../../render/theme.js';
import { stripLeadingSlashes } from '../../config/look.js';

/** Everything that a render job needs besides the document and its stylesheets. */
export type RenderSettings = Omit<RenderJob, 'source' | 'stylesheets' | 'list'> &
  Pick<Plan, 'dialect'> & { defaultLanguage?: string };

/** The stylesheet parameters that say where a page is. `OriginQuery` is the part of its query that Trifold ignores. */
type Links = { Root: string; OriginQuery: string };

export function buildRenderSettings(plan: Plan, mount: Mount): RenderSettings {
  const { source, client, config, choice, pageQuery = {}, writesFiles, dialect } = plan;
  const [{ path }, { device, forced, abilities }] = [source, client];
  const profile = resolveProfile(config.profiles[device], abilities);
  const url =
    plan.url ?? (source.route && isRouted(source) ? encodeMatchedPath(source.route.path) : undefined);
  const [href = '', ...queries] = (url ?? (mount.upstream ? path : encodePath(path))).split('?');
  // An origin's or an application's URL has the whole query already.
  const taken = source.route && !queries.length ? writeTakenQuery(source.route) : '';
  const links = {
    Self: toRelativeUrl(href.slice(href.lastIndexOf('/') + 1)),
    Root: getRelativeRoot(href),
    OriginQuery: taken || queries.join('?'),
    ForcedProfile: forced?.device ?? '',
  };
  // Behind a proxy, the stylesheet's parameters are already in the origin's query, so do not repeat them.
  const own =
    plan.pageQuery &&
    writePageQuery(mount.upstream && url === undefined ? { ...pageQuery, params: undefined } : pageQuery);
  const query = [links.OriginQuery, own, writeForcedQuery(client)].filter(Boolean).join('&');
  const { language, variants } = source;
  const languages = variants
    ? config.languages.filter((tag) => Object.hasOwn(variants, tag))
    : config.languages;
  const { formats = [] } = plan;
  const routed = config.routes.length ? buildRouteParameters(plan, links.Root, mount) : undefined;
  const languageParameters = language && { Language: language, ForcedLanguage: forced?.language ?? '' };
  return {
    folders: isRoutedFromWebRoot(source) ? compareFolders(nameToHref(source.name, mount), href) : undefined,
    profile,
    abilities,
    pageQuery,
    // Query parameters come first, so that a visitor cannot override a parameter that the server sets.
    parameters: Object.assign(
      {},
      pageQuery.params,
      profile,
      links,
      languageParameters,
      choice.rule?.parameters,
      routed,
      plan.parameters,
    ) as StylesheetParameters,
    look: buildLook(plan, mount, href, links, routed?.ItemAddress),
    hidings: config.hidings,
    extensions: config.extensions,
    databases: config.databases,
    dialect,
    original: source.kind === 'bytes' ? source.download : undefined,
    writesFiles,
    format: plan.format,
    makesFormat: choice.makesFormat,
    language,
    defaultLanguage: config.languages[0],
    mayUseUtf8: mayUseUtf8(client, config),
    alternatives:
      !plan.isUnrepeatable && formats.length + languages.length
        ? {
            href,
            query: removeRouteParameters(query, plan),
            formats,
            languages,
            takesExtension: takesExtension(source, mount),
          }
        : undefined,
    address: plan.isUnrepeatable ? undefined : links.Self + (query && `?${query}`),
  };
}

function buildLook(plan: Plan, mount: Mount, href: string, links: Links, itemRoute?: string): PageLook {
  const { look: ofSite } = plan.config;
  const { logo = ofSite?.logo, css = ofSite?.css, accent = ofSite?.accent } = plan.choice.rule ?? {};
  const root = typeof plan.parameters?.Root === 'string' ? plan.parameters.Root : links.Root;
  const linkTo = (address?: string): string | undefined =>
    address && (isRemote(address) ? address : root + encodePath(stripLeadingSlashes(address)));
  const look = { accent, logo: linkTo(logo), css: linkTo(css) };
  const home = siteAddress(mount);
  if (home === undefined || plan.isUnrepeatable) return look;
  const { source, client, pageQuery = {} } = plan;
  const own = new URL(href.startsWith('/') ? new URL(home).origin + href : home + href);
  const { item, kind, params } = pageQuery;
  const itemAddress = item && !item.startsWith('.') && !kind && itemRoute;
  const address = itemAddress ? new URL(itemAddress.replace('{key}', encodeURIComponent(item)), own) : own;
  const ours = itemAddress ? { params } : item === undefined ? pageQuery : { item, kind, params };
  const query = [
    links.OriginQuery,
    removeRouteParameters(writePageQuery({ ...ours, lang: client.forced?.language }), plan),
  ]
    .filter(Boolean)
    .join('&');
  const base = isRoutedFromWebRoot(source) ? home + nameToHref(source.name, mount) : own.href;
  return { ...look, base, canonical: plan.canonical ?? address.href + (query && `?${query}`) };
}

/** The relative URLs that a plan's JSON links to. */
export function buildDataLinks(plan: Plan, mount: Mount): DataLinks {
  const { address = '', parameters } = buildRenderSettings(plan, mount);
  const { Self, Root, ItemAddress, OriginQuery } = parameters;
  const forcedLanguage = plan.client.forced?.language;
  return {
    own: address.replace(/\?.*/s, ''),
    root: Root as string,
    page: plan.choice.lacksItemPages ? undefined : (Self as string),
    item: ItemAddress as string | undefined,
    kept: [OriginQuery as string, forcedLanguage && `lang=${forcedLanguage}`].filter(Boolean).join('&'),
  };
}

/** Removes the parameters that the route's own query sets, except those for sorting and paging. */
function removeRouteParameters(query: string, { source: { route: match } }: Plan): string {
  const fixed = [...new URLSearchParams(match?.route.query).keys()].filter(
    (name) => !CHOSEN_BY_VISITOR.includes(name),
  );
  return fixed.length ? withoutParameters(`?${query}`, fixed).slice(1) : query;
}

/** The stylesheet parameters from routes: Param elements, and the URLs of the catalog's list and items. */
function buildRouteParameters(plan: Plan, root: string, mount: Mount): Record<string, string> {
  const { source, client, config } = plan;
  const { route: match, name } = source;
  const { list, item } = findSiblingPaths(config.routes, client.device, name, match);
  const file = name.startsWith(WEB_ROOT) && source.kind !== 'parts' ? nameToHref(name, mount) : undefined;
  // Stylesheets use Self to link to the whole list, so on an item's route it must not be the item's own URL.
  const whole = isRouted(source) && /(^|&)item=/.test(match?.route.query ?? '') ? (list ?? file) : undefined;
  const fromRoot = (href: string): string => (root === './' && /^[^:]+$/.test(href) ? href : root + href);
  return {
    ...(whole !== undefined && { Self: fromRoot(whole) }),
    ...(item !== undefined && { ItemAddress: fromRoot(item) }),
    ...(match && fillParameters(match)),
  };
}

/** Whether appending ".json" to the URL leads to that format. An origin or a route's capture could take it. */
function takesExtension({ route: match }: Source, { upstream }: Mount): boolean {
  if (upstream || !match) return !upstream;
  const { path, source = '', query = '' } = match.route;
  const last = listCaptures(path).at(-1);
  return (
    last === undefined ||
    !hasSource(match.route) ||
    source.includes(`{${last}}`) ||
    query === `item={${last}}`
  );
}

function isRoutedFromWebRoot(source: Source): boolean {
  return isRouted(source) && source.name.startsWith(WEB_ROOT);
}

/** The names of an origin's files are already percent-encoded. */
function nameToHref(name: string, { upstream }: Mount): string {
  const path = name.slice(WEB_ROOT.length);
  return upstream ? path : encodePath(path);
}

function compareFolders(...hrefs: [source: string, page: string]): Folders | undefined {
  const [source = '', page = ''] = hrefs.map((href) => href.slice(0, href.lastIndexOf('/') + 1));
  return source === page ? undefined : { source, page };
}
