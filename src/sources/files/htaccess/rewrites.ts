// Whether mod_rewrite answers a request for a file with something else, such as a login page.
import { BROWSERS, rewriteCondition } from './conditions.js';
import { findGroups, regularExpression } from './patterns.js';
import { hasFlag, rewriteWordsOf, UnreadableLine, type Directive } from './syntax.js';
import { agreed, MAYBE, NO, YES, type Truth, type Visit } from './truth.js';

interface Condition {
  subject: string;
  pattern: string;
  ignoresCase: boolean;
}

export interface RewriteRule {
  line: number;
  pattern: string;
  target: string;
  flags: string;
  /** The rule needs one condition of each group to hold. */
  groups: Condition[][];
  /** The server may not have this rule, or may give it more conditions. */
  isDoubtful: boolean;
}

/** A line that sends the visitor elsewhere, and where to. */
export interface Diversion {
  line: number;
  target: string;
}

/** One request, with what $1 and %1 stand for in the current rule. */
interface Attempt {
  visit: Visit;
  url: string;
  relativePath: string;
  captures: Record<string, string[] | undefined>;
}

/** Stands for a part of a text that depends on the server or on the request. */
const UNKNOWN = '\0';
/** A scheme and a host, written out or put together from variables. */
const ORIGIN = /^[^/?]*:\/\/[^/]*|^\0[^/]*(?=\/)/;
const ABOUT_CONNECTION =
  /^(HTTPS|(HTTP_|HTTP:)HOST|SERVER_(NAME|PORT.*)|REQUEST_SCHEME|ENV:HTTPS|HTTP[:_](X.FORWARDED.(PROTO|SSL|PORT|HOST)|CF.VISITOR))$/i;
const ABOUT_ADDRESS =
  /^(REQUEST_(URI|METHOD|FILENAME)|THE_REQUEST|SCRIPT_FILENAME|DOCUMENT_ROOT|ENV:REDIRECT_STATUS)$/i;

export function readRewriteRule(rule: Directive, conditions: Directive[], isDoubtful: boolean): RewriteRule {
  const [pattern, target, flags = ''] = rewriteWordsOf(rule);
  if (pattern === undefined || target === undefined) throw new UnreadableLine(rule.line);
  const groups: Condition[][] = [[]];
  for (const condition of conditions) {
    const [subject = '', wanted = '', own] = rewriteWordsOf(condition);
    groups.at(-1)?.push({ subject, pattern: wanted, ignoresCase: hasFlag(own, /^(nc|nocase)$/) });
    if (!hasFlag(own, /^(or|ornext)$/)) groups.push([]);
  }
  // Apache takes a last condition with [OR] as met.
  return { line: rule.line, pattern, target, flags, groups: groups.slice(0, -1), isDoubtful };
}

export function isRefusal({ flags }: RewriteRule): boolean {
  return hasFlag(flags, /^(f|forbidden|g|gone|(r|redirect)=(?!3\d\d$)\d+)$/);
}

/** Whether a refusal applies to a request. Earlier rules are not taken into account, which errs towards closing. */
export function matchRefusal(rule: RewriteRule, visit: Visit, isInSection: boolean): Truth {
  return agreed(listAttempts(visit).map((attempt) => matchRule(rule, attempt, isInSection)));
}

/**
 * The first rule that may divert a request. A rule that applies only to some browsers closes no file, as with a redirect to a mobile site.
 * In a <Files> or <If> section Apache matches a pattern against a different path, so there any pattern may match.
 */
export function findDiversion(
  rules: RewriteRule[],
  visit: Visit,
  isInSection = false,
): Diversion | undefined {
  let found: Diversion | undefined;
  for (const browser of BROWSERS) {
    found = listAttempts({ ...visit, browser })
      .map((attempt) => runRules(rules, attempt, isInSection))
      .find(Boolean);
    if (!found) break;
  }
  return found;
}

function listAttempts(visit: Visit): Attempt[] {
  return visit.urls.flatMap((url) =>
    visit.relativePaths.map((relativePath) => ({ visit, url, relativePath, captures: {} })),
  );
}

/** Follows every way through the rules that [L], [S] and [C] allow. */
function runRules(rules: RewriteRule[], attempt: Attempt, isInSection: boolean): Diversion | undefined {
  const reachable = new Set([0]);
  for (const [index, rule] of rules.entries()) {
    if (!reachable.has(index)) continue;
    const matches = Math.min(matchRule(rule, attempt, isInSection), rule.isDoubtful ? MAYBE : YES);
    if (matches !== YES) {
      const endOfChain = rules.findIndex(({ flags }, at) => at >= index && !hasFlag(flags, /^(c|chain)$/));
      reachable.add(endOfChain + 1);
      if (rule.isDoubtful) reachable.add(index + 1);
    }
    if (matches === NO) continue;
    if (rule.target !== '-') {
      const target = expand(rule.target, attempt).replace(/\?.*/s, '');
      if (!leadsToSameFile(rule, target, attempt)) return { line: rule.line, target };
      // The visitor comes back at the new address, and then meets the later rules.
      reachable.add(index + 1);
    } else if (!hasFlag(rule.flags, /^(l|last|end|pt|passthrough)$/))
      reachable.add(index + 1 + Number(/\bs(?:kip)?=(\d+)/i.exec(rule.flags)?.[1] ?? 0));
  }
  return undefined;
}

/** Also sets the attempt's captures. */
function matchRule({ pattern, flags, groups }: RewriteRule, attempt: Attempt, isInSection: boolean): Truth {
  const ignoresCase = hasFlag(flags, /^(nc|nocase)$/);
  const isNegated = pattern.startsWith('!');
  const found = regularExpression(pattern.slice(Number(isNegated)), ignoresCase)(attempt.relativePath);
  let truth = isInSection ? MAYBE : isNegated ? YES - found : found;
  if (truth === NO) return NO;
  attempt.captures = { $: isNegated ? [] : findGroups(pattern, ignoresCase, attempt.relativePath) };
  for (const group of groups)
    truth = Math.min(truth, Math.max(...group.map((condition) => testCondition(condition, attempt))));
  return truth;
}

function testCondition({ subject, pattern, ignoresCase }: Condition, attempt: Attempt): Truth {
  const text = expand(subject, attempt);
  const isKnown = subject !== 'expr' && !text.includes(UNKNOWN);
  const [, negation, fileTest] = /^(!?)-([fdsl])$/.exec(pattern) ?? [];
  if (fileTest) {
    const found = isKnown ? attempt.visit.testFile(text, fileTest) : MAYBE;
    return negation ? YES - found : found;
  }
  if (!pattern.startsWith('!')) {
    const groups = isKnown ? findGroups(pattern, ignoresCase, text) : undefined;
    if (groups || !isKnown) attempt.captures['%'] = groups;
  }
  const isCombined = isKnown && !/^%\{[^}]*}$|_(FILENAME|ROOT)}/.test(subject);
  const visit = { ...attempt.visit, urls: [isCombined ? text : attempt.url] };
  // A combination of variables and captures is a known text, and is compared as the URL is.
  return rewriteCondition(isCombined ? '%{REQUEST_URI}' : subject, pattern, ignoresCase)(visit);
}

function expand(template: string, { visit, url, captures }: Attempt): string {
  const file = `${visit.root}/${visit.path}`;
  const variables = new Map([
    ['REQUEST_URI', url],
    ['THE_REQUEST', `GET ${url} HTTP/1.1`],
    ['REQUEST_FILENAME', file],
    ['SCRIPT_FILENAME', file],
    ['DOCUMENT_ROOT', visit.root],
  ]);
  return template.replace(
    /\\(.)|([$%])(\d)|[$%]\{([^}]*)}/gs,
    (_, escaped?: string, sign?: string, digit?: string, name?: string) => {
      if (sign) return captures[sign] ? (captures[sign][Number(digit)] ?? '') : UNKNOWN;
      return escaped ?? variables.get(name ?? '') ?? UNKNOWN;
    },
  );
}

/** Whether the visitor still gets the file: here, on the canonical host, over HTTPS, or at a shorter address. */
function leadsToSameFile(rule: RewriteRule, target: string, { visit, relativePath }: Attempt): boolean {
  if (hasFlag(rule.flags, /^(p|proxy)$/)) return false;
  const isAbsolute = ORIGIN.test(target);
  const folder = visit.path.slice(0, visit.path.length - relativePath.length);
  const path = isAbsolute
    ? target.replace(ORIGIN, '').replace(/^\/*/, '/')
    : target.replace(/^(?!\/)/, () => `/${folder}`);
  const isSame = visit.urls.includes(path);
  const isInternal = !isAbsolute && !hasFlag(rule.flags, /^(r|redirect)(=.*)?$/);
  // Apache ignores a relative rewrite to the same file, but loops on one that starts with a slash.
  if (isInternal) return isSame && (!target.startsWith('/') || hasFlag(rule.flags, /^end$/));

  const asksAboutVisitor = !rule.groups.flat().every((one) => isAbout(one, ABOUT_CONNECTION, ABOUT_ADDRESS));
  const asksAboutConnection = rule.groups.some((group) =>
    group.every((one) => isAbout(one, ABOUT_CONNECTION)),
  );
  if (isSame) return isAbsolute && (asksAboutConnection || !asksAboutVisitor);
  if (asksAboutVisitor) return false;
  const isForEveryPath = /^\^?(\(?\.[*+?]?\)?\$?)?$/.test(rule.pattern) && !folder;
  if (
    isAbsolute &&
    asksAboutConnection &&
    (path.endsWith(`/${relativePath}`) || (path === '/' && isForEveryPath))
  )
    return true;
  // A rule that tidies addresses names no host, or else asks what the visitor typed and keeps its path.
  const keepsTypedPath =
    rule.groups.flat().some((one) => isAbout(one, /^THE_REQUEST$/)) && /[$%]\d|\/\??$/.test(rule.target);
  const isTidying = !isAbsolute || target.includes(UNKNOWN) || keepsTypedPath;
  return isTidying && visit.urls.some((url) => shorten(url).includes(path.replace(/\/$/, '')));
}

/** A file's address without its extension or its index file's name, and a folder's without its slash. */
function shorten(url: string): string[] {
  return [url.replace(/\.\w+$|\/$/, ''), url.replace(/\/index\.\w+$/, '')];
}

function isAbout({ subject }: Condition, ...topics: RegExp[]): boolean {
  const names = Array.from(subject.matchAll(/%\{([^}]*)}/g), ([, name = '']) => name);
  return names.length > 0 && names.every((name) => topics.some((topic) => topic.test(name)));
}
