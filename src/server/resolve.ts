// Finds the source that an address means: by a route, or as a file, an index file or a folder of the web root.
import { notFound, TrifoldError, unlessNotFound } from '../engine/errors.js';
import { FORMATS, splitFormat, type FormatName } from '../config/formats.js';
import { withoutParameters } from '../render/query.js';
import { resolveProfile } from '../config/profiles.js';
import { describeRedirectLoop } from '../config/redirect-loops.js';
import { hasSource, buildRedirectUrl, type RouteMatch } from '../config/route-match.js';
import { isFolderPath, getRelativeRoot } from '../sources/files/catalog-list.js';
import { hasFileType, PAGE_EXTENSIONS } from '../sources/files/file-types.js';
import { parseVariantName } from '../sources/files/language-variants.js';
import { encodePath, percentDecode, WEB_ROOT } from '../sources/files/site-url.js';
import type { Ask } from './ask.js';
import type { Site } from './site/site.js';
import { fileSource, isRouted, typeAtOrigin, type Source, type SourceType } from '../sources/source.js';

export interface Redirect {
  kind: 'redirect';
  status: number;
  location: string;
  /** Another device class might not be redirected. */
  dependsOnDevice?: boolean;
}

/** Throws if the URL leads nowhere, or to a file that must not be served. */
export async function resolve(site: Site, ask: Ask): Promise<Source | Redirect> {
  const { path: escaped, search, client } = ask;
  const route = site.router.match(escaped, client.device, search);
  if (route?.route.redirect) return followRoute(site, route, ask);
  if (route && hasSource(route.route)) return site.router.loadSource(route);
  if (site.upstream) return { ...fileSource(escaped.slice(1), typeAtOrigin(escaped)), route };

  const requested = percentDecode(escaped.slice(1)) ?? '\0';
  const deck = await findIndexDeck(site, requested, ask);
  const path = deck ?? (await site.webRoot.resolvePath(requested));
  if (/%2f/i.test(escaped)) return redirectTo(ask, encodePath(requested));
  if (lacksSlash(site, requested, path)) return { ...addSlash(ask), dependsOnDevice: deck !== undefined };
  const source = await findSource(site, path, route);
  return source.kind === 'folder' ? chooseHome(site, source) : toOnePath(site, ask, requested, source);
}

/** A plain folder's home page is a collection if the folder holds texts. */
async function chooseHome(site: Site, folder: Source): Promise<Source> {
  const { path } = folder;
  if (!site.layout.isPlain || !site.chooser.hasView || path.includes('*')) return folder;
  if (!(await site.collections.holdsTexts(path))) return folder;
  const name = `${WEB_ROOT}${path}*`;
  return { kind: 'collection', path, name, type: 'catalog', collection: await site.collections.open(name) };
}

/** A document has one path, so that a route, or a login in a front proxy, covers all of it. Its other spellings redirect there. */
async function toOnePath(
  site: Site,
  ask: Ask,
  requested: string,
  source: Source,
): Promise<Source | Redirect> {
  const { path, type, route } = source;
  const variant = parseVariantName(path, site.config.current().languages);
  if (path === requested && !variant) return source;
  const covering = site.router.matchFile(path, ask.client.device, ask.search);
  if (covering?.route.redirect) {
    const redirect = followRoute(site, covering, ask);
    // A route may lead from /index.html to /, and that must not loop.
    return redirect.location.split('?')[0] === ask.prefix + ask.path ? source : redirect;
  }
  // Do not redirect if the requested URL matches another route than the file's own path does.
  if (route && route.route !== covering?.route) return source;
  const isXml = type === 'catalog' || type === 'document';
  if (variant && (isXml || covering))
    return redirectTo(ask, encodePath(variant.document), 'lang', variant.language);
  if (`/${path}`.endsWith(`/${requested.replace(/.*\//s, '')}.xml`) && !isFolderPath(requested))
    return redirectTo(ask, encodePath(path));
  // An index file keeps its folder's address, and its route applies there.
  return covering ? findSource(site, path, covering) : source;
}

/** A 308 to an escaped path from the web root. It keeps the query, and sets one parameter if that is given. */
export function redirectTo({ path, search }: Ask, target: string, name = '', value?: string): Redirect {
  const folder = path.slice(1, path.lastIndexOf('/') + 1);
  const address = target.startsWith(folder)
    ? `./${target.slice(folder.length)}`
    : getRelativeRoot(path.slice(1)) + target;
  const kept = name ? withoutParameters(search && `?${search}`, [name]).slice(1) : search;
  const query = [name && `${name}=${value ?? ''}`, kept].filter(Boolean).join('&');
  return { kind: 'redirect', status: 308, location: address + (query && `?${query}`) };
}

function followRoute(site: Site, route: RouteMatch, { prefix, search, client }: Ask): Redirect {
  const location = buildRedirectUrl(route, prefix, search);
  if (location === undefined) throw notFound('The redirect would point to a dotfile or outside its folder');
  const { routes } = site.config.current();
  const loop = describeRedirectLoop(routes, route, client.device);
  if (loop) throw new TrifoldError({ code: 'bad-config', cause: `The route ${route.route.path} ${loop}` });
  const dependsOnDevice = routes.some(({ rule }) => rule.profile);
  return { kind: 'redirect', status: route.route.status, location, dependsOnDevice };
}

/** The index.wml of the requested folder, if it has one and the client is a phone. */
async function findIndexDeck(site: Site, requested: string, { client }: Ask): Promise<string | undefined> {
  const readsDecks = resolveProfile(site.profile(client.device), client.abilities).OutputFileType === 'WML';
  const deck =
    readsDecks || client.device === 'PHONE' ? await site.webRoot.findIndexDeck(requested) : undefined;
  // A phone that prefers XHTML reads WML too, which is better than no home page.
  return deck && (readsDecks || !(await site.webRoot.find(requested))) ? deck : undefined;
}

/** Whether a request led to a folder's index file, though it has no slash at its end. */
function lacksSlash({ mount: { siteUrl } }: Site, requested: string, path: string): boolean {
  const folder = `/${path}`.replace(/\/[^/]*$/, '');
  return [folder, percentDecode((siteUrl?.basePath ?? '') + encodePath(folder))].includes(`/${requested}`);
}

/** Links are relative, so a folder must be seen at /blog/ and not at /blog. */
function addSlash({ path, search }: Ask): Redirect {
  return {
    kind: 'redirect',
    status: 301,
    location: `.${path.slice(path.lastIndexOf('/'))}/${search && `?${search}`}`,
  };
}

/** The source for a path that the web root has found, or that a route has matched. */
export async function findSource(site: Site, path: string, route?: RouteMatch): Promise<Source> {
  if (route && hasSource(route.route)) return site.router.loadSource(route);
  if (isFolderPath(path)) return { kind: 'folder', path, name: WEB_ROOT + path, type: 'catalog', route };
  const { webRoot } = site;
  const variants = await webRoot.findVariants(path);
  const file = Object.values(variants ?? {})[0]?.slice(WEB_ROOT.length) ?? path;
  const named = parseVariantName(path, site.config.current().languages)?.document ?? path;
  const findType = async (): Promise<SourceType> => {
    if (hasFileType(named, 'catalog') || path === site.layout.onlyDocument) return 'catalog';
    if (hasFileType(path, 'packedCatalog')) return (await webRoot.getProlog(path)) ? 'catalog' : 'static';
    if (await webRoot.isDocument(file, Boolean(route?.route.rule.stylesheet))) return 'document';
    if (hasFileType(path, 'feed') && (await webRoot.isListedFeed(file))) return 'catalog';
    return hasFileType(named, 'html', 'xhtml') ? 'html' : 'static';
  };
  return { kind: 'file', path, name: WEB_ROOT + path, type: await findType(), route, variants };
}

/** Tried before a 404. Redirects /wines.json to /wines.xml?as=json, and /files to /files/ if a route serves that. */
export async function resolveOtherSpelling(site: Site, ask: Ask): Promise<Redirect | undefined> {
  const { path, search, client } = ask;
  const match = (other: string): RouteMatch | undefined => site.router.match(other, client.device, search);
  const exists = async (other: string, format?: FormatName): Promise<boolean> => {
    const found = await resolve(site, { ...ask, path: other }).catch(unlessNotFound);
    if (found?.kind === 'redirect')
      return found.status === 308 && parseVariantName(other, site.config.current().languages) !== undefined;
    if (!found || found.type === 'static' || (site.upstream && !isRouted(found))) return false;
    return found.type !== 'html' || !format || !FORMATS[format].isData;
  };
  if (match(`${path}/`)?.route.source?.endsWith('/') && !path.endsWith('/') && (await exists(`${path}/`)))
    return addSlash(ask);

  const { format, stem } = splitFormat(path) ?? {};
  if (stem === undefined) return undefined;
  const candidates = [
    stem,
    ...PAGE_EXTENSIONS.map((extension) => stem + extension),
    stem.replace(/\/index$/, '/'),
  ];
  for (const other of [...candidates.filter(match), ...candidates])
    if (await exists(other, format)) return redirectTo(ask, other.slice(1), 'as', format);
  return undefined;
}
