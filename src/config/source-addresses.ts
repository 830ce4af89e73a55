// Runs the routes backwards: from the name of a file or folder to the URL that shows it.
import { encodePath, WEB_ROOT } from '../sources/files/site-url.js';
import type { DeviceClass, Route } from './model.js';
import { fillSource, hasDisguisedPath, hasSource, matchRoute } from './route-match.js';
import { fillPattern, listPlaceholders, REQUEST_PATH } from './route-patterns.js';

/**
 * Returns a function that gives a name's percent-encoded path from the web root, or undefined if it has no URL.
 * A URL does not count if its route fails `accepts`.
 */
export function createAddressFinder(
  routes: Route[],
  device: DeviceClass,
  accepts: (route: Route) => boolean = () => true,
): (name: string) => string | undefined {
  const reversed = routes.flatMap(({ path, source, query }) =>
    source === undefined || query
      ? []
      : { path, names: listPlaceholders(source), pattern: compileSource(source) },
  );
  /** An earlier route may take the path, so each candidate is routed forwards again. */
  const leadsTo = (path: string, name: string): boolean => {
    const match = matchRoute(routes, path, device);
    if (match && !accepts(match.route)) return false;
    const source = match?.route.source;
    if (match && source !== undefined)
      return !hasDisguisedPath(source, match) && fillSource(source, match.captures) === name;
    const isTaken = match && (hasSource(match.route) || match.route.redirect);
    return (
      !isTaken &&
      !name.endsWith('/') &&
      path === `/${encodePath(name.slice(WEB_ROOT.length))}` &&
      name.startsWith(WEB_ROOT)
    );
  };
  return (name) => {
    const routed = reversed.flatMap(({ path, names, pattern }) => {
      const found = pattern.exec(name);
      if (!found) return [];
      const captures = Object.fromEntries(names.map((one, n) => [one, found[n + 1] ?? '']));
      const whole = captures[REQUEST_PATH];
      return (whole === undefined ? fillPattern(path, captures) : encodePath(whole)) ?? [];
    });
    const own = `/${encodePath(name.slice(WEB_ROOT.length))}`;
    return [...routed, own].find((path) => leadsTo(path, name))?.slice(1);
  };
}

/** A capture that is a whole folder may be empty, and its slash then goes too. */
function compileSource(source: string): RegExp {
  const escaped = source.replace(/[\\^$.*+?()[\]|]/g, '\\$&');
  const pattern = escaped.replace(/(?<=\/)\{[^}]+\}\/|\{[^}]+\}|[{}]/g, (text) =>
    text.length === 1 ? `\\${text}` : text.endsWith('/') ? '(?:(.+)/)?' : '(.*)',
  );
  return new RegExp(`^${pattern}$`, 's');
}
