import type { DeviceClass, Route } from './model.js';
import { buildRedirectUrl, matchRoute, type RouteMatch } from './route-match.js';
import { encodeMatchedPath } from './route-patterns.js';

/** Browsers give up after this many. A count also catches a loop whose path grows on each turn. */
export const MAX_REDIRECTS = 20;
const SITE = 'http://site.invalid';

/** Follows the routes' redirects from a match. If they never end, returns text such as "redirects in a loop: …". */
export function describeRedirectLoop(
  routes: Route[],
  start: RouteMatch,
  device: DeviceClass,
): string | undefined {
  const passed: Route[] = [];
  let match: RouteMatch | undefined = start;
  while (match?.route.redirect) {
    if (passed.push(match.route) > MAX_REDIRECTS) {
      const end = passed.findIndex((route, n) => passed.indexOf(route) < n);
      const paths = passed.slice(0, end < 0 ? undefined : end + 1).map(({ path }) => path);
      return `redirects in a loop: ${paths.join(' to ')}`;
    }
    const target: string | undefined = buildRedirectUrl(match);
    const base: string = `${SITE}/${encodeMatchedPath(match.path)}`;
    const url: URL | undefined = target && URL.canParse(target, base) ? new URL(target, base) : undefined;
    match = url?.origin === SITE ? matchRoute(routes, url.pathname, device) : undefined;
  }
  return undefined;
}
