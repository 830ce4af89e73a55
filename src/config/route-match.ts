import { withoutControls } from '../engine/xml/text.js';
import { percentDecode } from '../sources/files/site-url.js';
import type { DeviceClass, Route } from './model.js';
import {
  decodeForMatching,
  fillTemplate,
  fillAddress,
  isUrl,
  listPlaceholders,
  fillPattern,
  QUERY_VALUE,
  REQUEST_PATH,
  REQUEST_QUERY,
  type Captures,
} from './route-patterns.js';

/** A route, and the address that it matched. */
export interface RouteMatch {
  route: Route;
  /** The path from the web root, with all percent-escapes decoded except those of "/" and "%". */
  path: string;
  captures: Captures;
}

/** Finds the first route that matches a percent-encoded path with a leading "/". */
export function matchRoute(
  routes: Route[],
  escaped: string,
  device: DeviceClass,
  search = '',
): RouteMatch | undefined {
  const path = routes.length ? decodeForMatching(escaped) : undefined;
  if (path === undefined || path.startsWith('/-/')) return undefined;
  for (const route of routes) {
    const captures = appliesToDevice(route, device) && route.match(path);
    if (captures)
      return {
        route,
        path: path.slice(1),
        captures: { ...captures, [REQUEST_PATH]: percentDecode(path) ?? path, [REQUEST_QUERY]: search },
      };
  }
  return undefined;
}

function appliesToDevice({ rule }: Route, device: DeviceClass): boolean {
  return (rule.profile ?? device) === device;
}

export function hasSource({ source, parts }: Route): boolean {
  return source !== undefined || parts !== undefined;
}

/** Whether a route sends its source as it is. One with a `query` never does, since it shows only some records. */
export function sendsFile({ source, query, rule }: Route): boolean {
  return rule.for === 'none' && source !== undefined && !query && (isUrl(source) || !/\*|\/$/.test(source));
}

/** Whether every client gets a route's page, and none gets its XML unless `formats` lists that. */
export function isForAll(route: Route): boolean {
  const { stylesheet, for: audience = 'all' } = route.rule;
  return stylesheet !== '' && (hasSource(route) || audience === 'all');
}

/** Whether a capture has an encoded slash or an empty segment, which could bypass an earlier route or a proxy. */
export function hasDisguisedPath(template: string, { path, captures }: RouteMatch): boolean {
  return listPlaceholders(template.replace(/\?.*/s, '')).some((name) => {
    const value = (captures[name] ?? '').slice(name === REQUEST_PATH ? 1 : 0);
    return /^\/|\/\//.test(value) || (value.includes('/') && path.includes('%2F'));
  });
}

/** A source's name or URL. Undefined if a capture would lead to a dotfile or out of the folder. */
export function fillSource(template: string, captures: Captures): string | undefined {
  return fillAddress(template, captures, !isUrl(template));
}

export function fillParameters({ route, captures }: RouteMatch): Record<string, string> {
  const written = Object.entries(route.rule.parameters ?? {});
  return Object.fromEntries(
    written.map(([name, value]) => [name, fillTemplate(value, captures, withoutControls)]),
  );
}

/** The part of the visitor's query that a route has taken, which the page's links must keep. */
export function writeTakenQuery({ route, captures }: RouteMatch): string {
  return route.takenNames
    .flatMap((name) => {
      const value = captures[QUERY_VALUE + name];
      return value ? `${encodeURIComponent(name)}=${encodeURIComponent(value)}` : [];
    })
    .join('&');
}

export function fillQuery({ route, captures }: RouteMatch): string {
  // A query is parsed as bytes, so non-ASCII characters in the route's own text are percent-encoded too.
  return fillTemplate(route.query ?? '', captures, encodeURIComponent).replace(
    /[^!-~]+/g,
    encodeURIComponent,
  );
}

/** Builds a route's redirect URL, keeping the request's query. `prefix` is the site's base path. */
export function buildRedirectUrl(
  { route, captures }: RouteMatch,
  prefix = '',
  search = '',
): string | undefined {
  const target = fillAddress(route.redirect ?? '', captures, false)?.replace(/[^!-~]+/g, encodeURIComponent);
  if (target === undefined) return undefined;
  const [, address = '', hash = ''] = /^([^#]*)(.*)$/s.exec(target) ?? [];
  const kept = search && `${address.includes('?') ? '&' : '?'}${search}`;
  return (/^\/(?!\/)/.test(address) ? prefix : '') + address + kept + hash;
}

/** The paths of the routes that have no capture, from the web root and as in a `RouteMatch`. */
export function listFixedPaths(routes: Route[]): string[] {
  const paths = routes.flatMap(({ path }) => decodeForMatching(fillPattern(path, {}) ?? '%') ?? []);
  return [...new Set(paths.map((path) => path.slice(1)))];
}

/** The placeholder for an item's key in a URL. */
const KEY = '{key}';

/**
 * Finds the routes with the same source as a page, and returns their percent-encoded paths from the web root: one for
 * the whole list, and one for an item with "{key}" as a placeholder. `name` is the catalog's file name.
 */
export function findSiblingPaths(
  routes: Route[],
  device: DeviceClass,
  name: string,
  current?: RouteMatch,
): { list?: string; item?: string } {
  const captures = current?.captures ?? {};
  const describeSources = ({ source, parts }: Route): string | undefined =>
    source === undefined
      ? parts && fillTemplate(JSON.stringify(parts), captures)
      : fillSource(source, captures);
  const own = (current && describeSources(current.route)) ?? name;
  const alike = routes.filter(
    (route) => appliesToDevice(route, device) && !sendsFile(route) && describeSources(route) === own,
  );
  const first = (pathOf: (route: Route) => string | undefined): string | undefined =>
    alike.map(pathOf).find(Boolean)?.slice(1);
  return {
    list: first(({ path, query }) => (query ? undefined : fillPattern(path, captures))),
    item: first(({ path, query = '' }) => {
      const [, capture] = /^item=\{([^}]+)\}$/.exec(query) ?? [];
      return (
        capture && fillPattern(path, { ...captures, [capture]: KEY })?.replace(encodeURIComponent(KEY), KEY)
      );
    }),
  };
}
