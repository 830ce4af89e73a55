// Evaluates conditions for an ordinary anonymous visitor: a browser that sends a GET with no query, cookie or referrer.
import { equalTo, compileRegex, compileWildcards, type Matcher } from './patterns.js';
import { agreed, allOf, always, anyOf, MAYBE, NO, not, UNDECIDED, YES, type Test } from './truth.js';

export const BROWSERS = [
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
  'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  'Mozilla/5.0 (iPhone; CPU iPhone OS 18_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.5 Mobile/15E148 Safari/604.1',
];
/** Unrelated sample IP addresses. A pattern that matches more than one is broad enough to match an ordinary visitor. */
const SAMPLE_IPS = ['23.45.67.89', '84.190.13.7', '151.36.208.254', '217.8.99.140'];
const NOT_SENT =
  /^(query_string|cookie|referer|origin|authorization|remote_user|path_info|x_(?!forwarded|real).*)$/;

/** Tests a server variable or a request header against a pattern. */
export function variableMatches(written: string, matches: Matcher): Test {
  const name = written
    .toLowerCase()
    .replace(/^http[_:]/, '')
    .replaceAll('-', '_');
  if (NOT_SENT.test(name)) return always(matches(''));
  switch (name) {
    case 'user_agent':
      return ({ browser }) => agreed((browser ? [browser] : BROWSERS).map(matches));
    case 'accept':
    case 'accept_language':
    case 'accept_encoding':
      return ({ browser }) => (browser ? matches(name === 'accept' ? '*/*' : '*') : MAYBE);
    case 'request_method':
      return always(matches('GET'));
    case 'remote_addr':
    case 'remote_host':
      return always(SAMPLE_IPS.filter(matches).length > 1 ? MAYBE : NO);
    case 'request_uri':
      return ({ urls }) => agreed(urls.map(matches));
    case 'the_request':
      return ({ urls }) =>
        agreed(urls.map((url) => (/[^!-~]|[%?#]/.test(url) ? MAYBE : matches(`GET ${url} HTTP/1.1`))));
    default:
      return UNDECIDED;
  }
}

/** Tests whether the visitor matches an IP address, range or host name: NO, or MAYBE for a range larger than a /8. */
export function isFrom(address: string): Test {
  const [, mask = '32'] = address.split('/');
  return always((mask.includes('.') ? mask.startsWith('255.') : Number(mask) >= 8) ? NO : MAYBE);
}

/** Compiles a RewriteCond that compares strings. File tests are handled in rewrites.ts. */
export function compileRewriteCond(subject: string, pattern: string, ignoresCase: boolean): Test {
  if (pattern.startsWith('!')) return not(compileRewriteCond(subject, pattern.slice(1), ignoresCase));
  if (subject === 'expr') return compileExpression(pattern);
  const [, name = ''] = /^%\{([\w:-]+)}$/.exec(subject) ?? [];
  const matches = pattern.startsWith('=')
    ? equalTo(pattern.slice(1).replace(/^""$/, ''), ignoresCase)
    : compileRegex(pattern, ignoresCase);
  const isFile = /^(REQUEST|SCRIPT)_FILENAME$/.test(name);
  // The original server may have had its web root at a different path, so an absolute path cannot be compared.
  if (/^[-<>]/.test(pattern) || (isFile && /^(\^\/|=)/.test(pattern))) return UNDECIDED;
  return isFile ? ({ root, path }) => matches(`${root}/${path}`) : variableMatches(name, matches);
}

const STRING = String.raw`'([^'\\%$]*)'`;
const COMPARISON = new RegExp(
  String.raw`\s*(!\s*)?(?:(true|false)|-R\s+${STRING}|%\{([\w:-]+)}\s*(==|!=|=~|!~|-ipmatch|-strc?match)\s*(?:${STRING}|/([^/]*)/(i?)|m#([^#]*)#(i?)))\s*(&&|\|\||$)`,
  'gy',
);

/** Compiles the expression of an <If>. Anything but simple comparisons joined by "&&" and "||" gives MAYBE. */
export function compileExpression(text: string): Test {
  const alternatives: Test[][] = [[]];
  for (const found of text.matchAll(COMPARISON)) {
    const test = compileComparison(found);
    alternatives.at(-1)?.push(found[1] ? not(test) : test);
    const joiner = found.at(-1);
    if (!joiner) return anyOf(alternatives.map(allOf));
    if (joiner === '||') alternatives.push([]);
  }
  return UNDECIDED;
}

function compileComparison(found: RegExpExecArray): Test {
  const [, , constant, range, name = '', operator = '', text, slashed, slashedFlag, hashed, hashedFlag] =
    found;
  if (constant) return always(constant === 'true' ? YES : NO);
  if (range !== undefined) return isFrom(range);
  if (operator.endsWith('~') !== (text === undefined)) return UNDECIDED;
  if (operator === '-ipmatch') return name === 'REMOTE_ADDR' ? isFrom(text ?? '') : UNDECIDED;
  const matches =
    text === undefined
      ? compileRegex(slashed ?? hashed ?? '', (slashedFlag ?? hashedFlag) === 'i')
      : operator.endsWith('=')
        ? equalTo(text)
        : compileWildcards(text, operator === '-strcmatch');
  const test = variableMatches(name, matches);
  return operator.startsWith('!') ? not(test) : test;
}
