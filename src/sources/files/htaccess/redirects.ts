// Supports Redirect, RedirectPermanent, RedirectTemp and RedirectMatch.
import { findGroups, compileRegex, textAsBytes } from './patterns.js';
import { splitArguments, UnreadableLine, type Directive } from './syntax.js';
import { NO, YES, type Truth, type Visit } from './truth.js';

export interface RedirectRule {
  status: number;
  /** Undefined if the directive has no path, and so applies to every request in its section. */
  from?: string;
  isPattern: boolean;
  /** Empty if the status is an error. */
  to: string;
}

const STATUS_NAMES = new Map([
  ['permanent', 301],
  ['temp', 302],
  ['seeother', 303],
  ['gone', 410],
]);
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/]*?(?=\/|%\{REQUEST_URI}|$)/i;

export function readRedirect(directive: Directive): RedirectRule {
  const { name, line } = directive;
  const words = splitArguments(directive);
  const first = words[0] ?? '';
  const stated = /^\d+$/.test(first) ? Number(first) : STATUS_NAMES.get(first.toLowerCase());
  if (stated !== undefined) words.shift();
  const status = stated ?? (name === 'redirectpermanent' ? 301 : 302);
  const isRedirect = status >= 300 && status < 400;
  const to = isRedirect ? words.pop() : '';
  const isPattern = name === 'redirectmatch';
  const [from] = words;
  const needsUrl = isRedirect && from !== undefined && !isPattern;
  if (to === undefined || words.length > 1 || (needsUrl && !/^(\/|[a-z\d+.-]+:)/i.test(to)))
    throw new UnreadableLine(line);
  return { status, from, isPattern, to };
}

/** Tests a rule against a URL path, and returns the redirect target too if it is known. */
export function matchRedirect(rule: RedirectRule, url: string): { truth: Truth; target?: string } {
  const { from, isPattern, to } = rule;
  if (from === undefined)
    return { truth: YES, target: to.replace('%{REQUEST_URI}', () => `/${escape(url.slice(1))}`) };
  if (isPattern) {
    const groups = findGroups(from, false, url);
    const target = groups && to.replace(/\$(\d)/g, (_, digit: string) => escape(groups[Number(digit)] ?? ''));
    return { truth: compileRegex(from)(url), target };
  }
  const start = from.replace(/\/+/g, '/');
  if (url !== start && !url.startsWith(start.replace(/\/?$/, '/'))) return { truth: NO };
  const rest = escape(url.slice(start.length));
  // Without a slash after a bare host, the visitor's path would become part of the host name.
  return { truth: YES, target: to + (rest && !to.replace(ORIGIN, '') ? rest.replace(/^\/?/, '/') : rest) };
}

/** Whether a redirect only moves the same path to the canonical host or to HTTPS, where the file is still public. */
export function isCanonicalRedirect(target: string | undefined, { urls }: Visit): boolean {
  if (target === undefined || !ORIGIN.test(target)) return false;
  const path = target.replace(ORIGIN, '').replace(/^\/*/, '/');
  return urls.some((url) => escape(url) === path);
}

/** Percent-encodes the bytes that are not allowed in a URL path. */
function escape(path: string): string {
  return path.replace(/[^\w$.+!*'(),:;@&=/~-]/g, (one) => `%${textAsBytes(one).toString('hex')}`);
}
