// Finds the page that shows a file of a collection.
import { escapeForRegExp } from '../config/collection-patterns.js';
import {
  compileRoutePattern,
  decodeForMatching,
  fillPattern,
  fillTemplate,
  listPlaceholders,
  REQUEST_PATH,
} from '../config/route-patterns.js';
import { encodePath, WEB_ROOT } from '../sources/files/site-url.js';
import type { CollectionSettings } from './messages.js';

/**
 * Returns a function that gives a file's page, as a percent-encoded path from the web root: the first route that leads
 * to the file, or else the file's own URL.
 */
export function createPageFinder(all: CollectionSettings['routes']): (name: string) => string | undefined {
  const routes = all.map((route) => ({
    ...route,
    match: compileRoutePattern(route.path),
    captures: listPlaceholders(route.source ?? ''),
    matchFile: route.source === undefined ? undefined : compileTemplate(route.source),
  }));
  const findRoute = (path: string): (typeof routes)[number] | undefined =>
    routes.find(({ match }) => match(decodeForMatching(path) ?? ''));
  return (name) => {
    for (const route of routes) {
      const values = route.matchFile?.exec(name)?.slice(1);
      if (!values) continue;
      const captures = Object.fromEntries(route.captures.map((capture, n) => [capture, values[n] ?? '']));
      const whole = captures[REQUEST_PATH];
      const path = whole === undefined ? fillPattern(route.path, captures) : encodePath(whole);
      // An earlier route may take the path, and a capture of one segment cannot stand for a file in a subfolder.
      if (path && !path.includes('%2F') && findRoute(path) === route) return path.slice(1);
    }
    const own = name.startsWith(WEB_ROOT) ? encodePath(name.slice(WEB_ROOT.length)) : undefined;
    return own && !findRoute(`/${own}`)?.takesOver ? own : undefined;
  };
}

/** A regular expression with a group for each {capture} of a source. */
function compileTemplate(source: string): RegExp {
  const parts = fillTemplate(source, {}, () => '\0').split('\0');
  return new RegExp(`^${parts.map(escapeForRegExp).join('(.+)')}$`, 's');
}
