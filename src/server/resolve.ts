// Finds the source that an address means: by a route, or as a file, an index file or a folder of the web root.
import { notFound, unlessNotFound } from '../engine/errors.js';
import { formatByEnding, FORMATS, type FormatName } from '../config/formats.js';
import { profileFor } from '../config/profiles.js';
import { hasSource, redirectOf, type RouteMatch } from '../config/route-match.js';
import { isFolderPath } from '../sources/files/catalog-list.js';
import { hasFileType, PAGE_EXTENSIONS } from '../sources/files/file-types.js';
import { asForm } from '../sources/files/language-forms.js';
import { hrefOf, unescaped, WEB_ROOT } from '../sources/files/site-url.js';
import { asPc, type Ask } from './ask.js';
import type { Site } from './site/site.js';
import { fileSource, typeAtOrigin, type Source, type SourceType } from '../sources/source.js';

export interface Redirect {
  kind: 'redirect';
  status: number;
  location: string;
  /** Another device class might not be redirected. */
  dependsOnDevice?: boolean;
}

/** Throws if the address leads nowhere, or to a file that is held back. */
export async function resolve(site: Site, ask: Ask): Promise<Source | Redirect> {
  const { path: escaped, search, client } = ask;
  const route = site.router.match(escaped, client.device, search);
  if (route?.route.redirect) return followRoute(site, route, ask);
  if (route && hasSource(route.route)) return site.router.sourceOf(route);
  if (site.upstream) return { ...fileSource(escaped.slice(1), typeAtOrigin(escaped)), route };

  const requested = unescaped(escaped.slice(1)) ?? '\0';
  const deck = await findIndexDeck(site, requested, ask);
  const path = deck ?? (await site.webRoot.route(requested));
  if (lacksSlash(site, requested, path)) return { ...addSlash(ask), dependsOnDevice: deck !== undefined };
  return findSource(site, path, route);
}

function followRoute(site: Site, route: RouteMatch, { prefix, search }: Ask): Redirect {
  const location = redirectOf(route, prefix, search);
  if (location === undefined) throw notFound('A capture would lead to a dotfile or out of its folder');
  const dependsOnDevice = site.config.current().routes.some(({ rule }) => rule.profile);
  return { kind: 'redirect', status: route.route.status, location, dependsOnDevice };
}

/** The index.wml of the requested folder, if it has one and the client is a phone. */
async function findIndexDeck(site: Site, requested: string, { client }: Ask): Promise<string | undefined> {
  const readsDecks = profileFor(site.profile(client.device), client.abilities).OutputFileType === 'WML';
  const deck =
    readsDecks || client.device === 'PHONE' ? await site.webRoot.findIndexDeck(requested) : undefined;
  // A phone that prefers XHTML reads WML too, which is better than no home page.
  return deck && (readsDecks || !(await site.webRoot.find(requested))) ? deck : undefined;
}

/** Whether a request led to a folder's index file, though it has no slash at its end. */
function lacksSlash({ mount: { siteUrl } }: Site, requested: string, path: string): boolean {
  const folder = `/${path}`.replace(/\/[^/]*$/, '');
  return [folder, unescaped((siteUrl?.basePath ?? '') + hrefOf(folder))].includes(`/${requested}`);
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
  if (route && hasSource(route.route)) return site.router.sourceOf(route);
  if (isFolderPath(path)) return { kind: 'folder', path, name: WEB_ROOT + path, type: 'catalog', route };
  const { webRoot } = site;
  const forms = await webRoot.formsOf(path);
  const file = Object.values(forms ?? {})[0]?.slice(WEB_ROOT.length) ?? path;
  const named = asForm(path, site.config.current().languages)?.document ?? path;
  const findType = async (): Promise<SourceType> => {
    if (hasFileType(named, 'catalog') || path === site.layout.onlyDocument) return 'catalog';
    if (hasFileType(path, 'packedCatalog')) return (await webRoot.prologOf(path)) ? 'catalog' : 'static';
    if (await webRoot.isDocument(file, Boolean(route?.route.rule.stylesheet))) return 'document';
    if (hasFileType(path, 'feed') && (await webRoot.isListedFeed(file))) return 'catalog';
    return hasFileType(named, 'html', 'xhtml') ? 'html' : 'static';
  };
  return { kind: 'file', path, name: WEB_ROOT + path, type: await findType(), route, forms };
}

/** For an address that has nothing of its own. /wines.json is another spelling of /wines.xml, and /files of a routed /files/. */
export async function resolveOtherSpelling(site: Site, ask: Ask): Promise<Redirect | Ask | undefined> {
  const { path, search, client } = ask;
  const exists = async (other: string): Promise<boolean> => {
    const found = await resolve(site, { ...ask, path: other }).catch(unlessNotFound);
    if (!found || found.kind === 'redirect' || found.type === 'static') return false;
    return !site.upstream || (found.route !== undefined && hasSource(found.route.route));
  };
  const listsFolder = site.router.match(`${path}/`, client.device, search)?.route.source?.endsWith('/');
  if (listsFolder && !path.endsWith('/') && (await exists(`${path}/`))) return addSlash(ask);

  const format = formatByEnding(path);
  const stem = format && path.slice(0, -FORMATS[format].ending.length);
  if (!stem || stem.endsWith('/')) return undefined;
  const candidates = [
    stem,
    ...PAGE_EXTENSIONS.map((extension) => stem + extension),
    stem.replace(/\/index$/, '/'),
  ];
  const isRouted = (other: string): boolean => site.router.match(other, client.device, search) !== undefined;
  for (const other of [...candidates.filter(isRouted), ...candidates])
    if (await exists(other)) return askInFormat(ask, other, format);
  return undefined;
}

export function askInFormat(ask: Ask, path: string, format: FormatName): Ask {
  const client = asPc(ask.client, ask.client.languages ? 'Accept-Language' : '');
  return { ...ask, path, format, client, overrides: { alias: ask.path.replace(/.*\//, '') } };
}
