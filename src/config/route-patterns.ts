// A route's path is a pattern of path-to-regexp. Its other attributes are templates with {names} in them.
import type * as PathToRegexp from 'path-to-regexp';
import { onDemand } from '../engine/on-demand.js';
import { encodePath, percentDecode } from '../sources/files/site-url.js';

const library = onDemand('path-to-regexp') as () => typeof PathToRegexp;

export const REQUEST_PATH = 'request.path';
/** The whole query string, which stylesheets written for Cocoon often expect. It is allowed only in a Param. */
export const REQUEST_QUERY = 'request.query';
/** The start of a placeholder for one parameter of the visitor's query. */
export const QUERY_VALUE = `${REQUEST_QUERY}.`;
const PLACEHOLDER = /\{([\p{L}_$][\p{L}\p{N}_$.-]*)\}/gu;
/** A private-use character that no pattern contains, so that only a capture can match it. */
const ANY = '\uE000';

export type Captures = Record<string, string>;

export function isUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

/** Decodes a path for matching, except the escapes of "/" and "%". Returns undefined if it is not UTF-8. */
export function decodeForMatching(escaped: string): string | undefined {
  return percentDecode(escaped.replace(/%(2f|25)/gi, (escape) => `%25${escape.slice(1).toUpperCase()}`));
}

/** Percent-encodes a path that was decoded for matching. */
export function encodeMatchedPath(path: string): string {
  return encodePath(path).replace(/%25(2F|25)/g, '%$1');
}

/** Throws if the pattern is invalid. A capture in an optional group that did not match is an empty string. */
export function compileRoutePattern(pattern: string): (path: string) => Captures | undefined {
  const match = library().match(pattern, { sensitive: true });
  const names = listCaptures(pattern);
  return (path) => {
    const found = match(path);
    if (!found) return undefined;
    return Object.fromEntries(names.map((name) => [name, [found.params[name] ?? ''].flat().join('/')]));
  };
}

export function listCaptures(pattern: string): string[] {
  const listNames = (token: PathToRegexp.Token): string[] =>
    token.type === 'group' ? token.tokens.flatMap(listNames) : token.type === 'text' ? [] : [token.name];
  return [...new Set(library().parse(pattern).tokens.flatMap(listNames))];
}

/** Generates an example path for each form that a pattern can match. */
export function listSamplePaths(pattern: string): string[] {
  const expandTokens = (tokens: readonly PathToRegexp.Token[]): string[] =>
    tokens.reduce(
      (paths, token) => paths.flatMap((path) => expandToken(token).map((rest) => path + rest)),
      [''],
    );
  const expandToken = (token: PathToRegexp.Token): string[] => {
    if (token.type === 'group') return ['', ...expandTokens(token.tokens)];
    if (token.type === 'text') return [token.value];
    return token.type === 'param' ? [ANY] : [ANY, `${ANY}/`.repeat(9) + ANY];
  };
  return expandTokens(library().parse(pattern).tokens);
}

/** Fills a pattern with captures to give a percent-encoded path. Returns undefined if a capture is missing. */
export function fillPattern(pattern: string, captures: Captures): string | undefined {
  const write = (tokens: readonly PathToRegexp.Token[]): string | undefined => {
    const pieces = tokens.map((token) => {
      if (token.type === 'group') return write(token.tokens) ?? '';
      if (token.type === 'text') return encodePath(token.value);
      return (
        (token.type === 'param' ? encodeURIComponent : encodePath)(captures[token.name] ?? '') || undefined
      );
    });
    return pieces.includes(undefined) ? undefined : pieces.join('');
  };
  return write(library().parse(pattern).tokens);
}

export function listPlaceholders(template: string): string[] {
  return Array.from(template.matchAll(PLACEHOLDER), ([, name = '']) => name);
}

/** Lists the NAME of each {request.query.NAME}. */
export function listQueryNames(template: string): string[] {
  return listPlaceholders(template).flatMap((name) =>
    name.startsWith(QUERY_VALUE) ? name.slice(QUERY_VALUE.length) || [] : [],
  );
}

export function fillTemplate(template: string, captures: Captures, escape = (text: string) => text): string {
  return template.replace(PLACEHOLDER, (_, name: string) => escape(captures[name] ?? ''));
}

/** Fills in a file name or a URL. Returns undefined if a capture would lead to a dotfile or out of the folder. */
export function fillAddress(template: string, captures: Captures, isFile: boolean): string | undefined {
  const [, path = '', rest = ''] = (isFile ? /^(.*)()$/s : /^([^?#]*)(.*)$/s).exec(template) ?? [];
  const plain = fillTemplate(path, captures);
  const literalSegments = path.split('/');
  const isUnsafeCapture = (segment: string): boolean =>
    /^\.|[\\\0]/.test(segment) && !literalSegments.includes(segment);
  if (plain.split('/').some(isUnsafeCapture)) return undefined;
  const start = /^(https?:)?\/\//i.exec(path)?.[0] ?? '';
  // An empty capture leaves two slashes, which at the start of a URL would name a host.
  const joined = (isFile ? plain : fillTemplate(path, captures, encodePath))
    .slice(start.length)
    .replace(/\/{2,}/g, '/');
  return start + joined + fillTemplate(rest, captures, encodeURIComponent);
}
