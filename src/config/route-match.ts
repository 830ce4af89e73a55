import { withoutControls } from '../engine/xml/text.js';
import { unescaped } from '../sources/files/site-url.js';
import type { DeviceClass, Route } from './model.js';
import {
  comparable,
  filled,
  filledAddress,
  isUrl,
  namesIn,
  pathFor,
  REQUEST_PATH,
  REQUEST_QUERY,
  type Captures,
} from './route-patterns.js';

/** A route, and the address that it matched. */
export interface RouteMatch {
  route: Route;
  /** From the web root, unescaped but for "/" and "%". */
  path: string;
  captures: Captures;
}

/** The first route for a URL's path, which is escaped and starts with "/". */
export function matchRoute(
  routes: Route[],
  escaped: string,
  device: DeviceClass,
  search = '',
): RouteMatch | undefined {
  const path = routes.length ? comparable(escaped) : undefined;
  if (path === undefined || path.startsWith('/-/')) return undefined;
  for (const route of routes) {
    const captures = isFor(route, device) && route.match(path);
    if (captures)
      return {
        route,
        path: path.slice(1),
        captures: { ...captures, [REQUEST_PATH]: unescaped(path) ?? path, [REQUEST_QUERY]: search },
      };
  }
  return undefined;
}

function isFor({ rule }: Route, device: DeviceClass): boolean {
  return (rule.profile ?? device) === device;
}

export function hasSource({ source, parts }: Route): boolean {
  return source !== undefined || parts !== undefined;
}

/** Whether every client gets a route's page, and none gets its XML unless `formats` lists that. */
export function isForAll(route: Route): boolean {
  const { stylesheet, for: audience = 'all' } = route.rule;
  return stylesheet !== '' && (hasSource(route) || audience === 'all');
}

/** Whether a capture in a source has an encoded slash or an empty segment. Such a path would get past an earlier route or a proxy's rule. */
export function hasDisguisedPath(template: string, { path, captures }: RouteMatch): boolean {
  return namesIn(template.replace(/\?.*/s, '')).some((name) => {
    const value = (captures[name] ?? '').slice(name === REQUEST_PATH ? 1 : 0);
    return /^\/|\/\//.test(value) || (value.includes('/') && path.includes('%2F'));
  });
}

/** A source's name or URL. Undefined if a capture would lead to a dotfile or out of the folder. */
export function sourceFor(template: string, captures: Captures): string | undefined {
  return filledAddress(template, captures, !isUrl(template));
}

export function parametersOf({ route, captures }: RouteMatch): Record<string, string> {
  const written = Object.entries(route.rule.parameters ?? {});
  return Object.fromEntries(written.map(([name, value]) => [name, filled(value, captures, withoutControls)]));
}

export function queryOf({ route, captures }: RouteMatch): string {
  // A query is read as bytes, so the route's own letters are escaped too.
  return filled(route.query ?? '', captures, encodeURIComponent).replace(/[^!-~]+/g, encodeURIComponent);
}

/** Where a route redirects to, with the request's own query. `prefix` is what comes before the web root. */
export function redirectOf({ route, captures }: RouteMatch, prefix = '', search = ''): string | undefined {
  const target = filledAddress(route.redirect ?? '', captures, false)?.replace(
    /[^!-~]+/g,
    encodeURIComponent,
  );
  if (target === undefined) return undefined;
  const [, address = '', hash = ''] = /^([^#]*)(.*)$/s.exec(target) ?? [];
  const kept = search && `${address.includes('?') ? '&' : '?'}${search}`;
  return (/^\/(?!\/)/.test(address) ? prefix : '') + address + kept + hash;
}

/** The paths of the routes that have no capture, from the web root and as in a `RouteMatch`. */
export function fixedPaths(routes: Route[]): string[] {
  const paths = routes.flatMap(({ path }) => comparable(pathFor(path, {}) ?? '%') ?? []);
  return [...new Set(paths.map((path) => path.slice(1)))];
}

/** Stands for an item's key in an address. */
const KEY = '{key}';

/**
 * The other addresses of a page's catalog, escaped and from the web root: of its whole list, and of an item with "{key}" for its key.
 * `name` is the catalog's, if it is a file.
 */
export function siblingAddresses(
  routes: Route[],
  device: DeviceClass,
  name: string,
  current?: RouteMatch,
): { list?: string; item?: string } {
  const captures = current?.captures ?? {};
  const sourcesOf = ({ source, parts }: Route): string | undefined =>
    source === undefined ? parts && filled(JSON.stringify(parts), captures) : sourceFor(source, captures);
  const own = (current && sourcesOf(current.route)) ?? name;
  const alike = routes.filter((route) => isFor(route, device) && sourcesOf(route) === own);
  const first = (pathOf: (route: Route) => string | undefined): string | undefined =>
    alike.map(pathOf).find(Boolean)?.slice(1);
  return {
    list: first(({ path, query }) => (query ? undefined : pathFor(path, captures))),
    item: first(({ path, query = '' }) => {
      const [, capture] = /^item=\{([^}]+)\}$/.exec(query) ?? [];
      return capture && pathFor(path, { ...captures, [capture]: KEY })?.replace(encodeURIComponent(KEY), KEY);
    }),
  };
}
