// Decides whether mod_rewrite would respond to a request for a file with something else, such as a login page.
import { BROWSERS, compileRewriteCond } from './conditions.js';
import { findGroups, compileRegex } from './patterns.js';
import { hasFlag, splitRewriteArguments, UnreadableLine, type Directive } from './syntax.js';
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
  /** The RewriteCond conditions, grouped by [OR]. One condition in each group must be true. */
  groups: Condition[][];
  /** True if the rule may be inactive on the original server, or may have more conditions there. */
  isDoubtful: boolean;
}

/** A rule that sends the visitor elsewhere, and its target. */
interface Diversion {
  line: number;
  target: string;
}

/** One request, with the values of the backreferences ($1, %1) for the current rule. */
interface Attempt {
  visit: Visit;
  url: string;
  relativePath: string;
  captures: Record<string, string[] | undefined>;
}

/** A placeholder for a part of a string that depends on the server or on the request. */
const UNKNOWN = '\0';
/** A scheme and a host, either literal or built from variables. */
const ORIGIN = /^[^/?]*:\/\/[^/]*|^\0[^/]*(?=\/)/;
const ABOUT_CONNECTION =
  /^(HTTPS|(HTTP_|HTTP:)HOST|SERVER_(NAME|PORT.*)|REQUEST_SCHEME|ENV:HTTPS|HTTP[:_](X.FORWARDED.(PROTO|SSL|PORT|HOST)|CF.VISITOR))$/i;
const ABOUT_ADDRESS =
  /^(REQUEST_(URI|METHOD|FILENAME)|THE_REQUEST|SCRIPT_FILENAME|DOCUMENT_ROOT|ENV:REDIRECT_STATUS)$/i;

export function readRewriteRule(rule: Directive, conditions: Directive[], isDoubtful: boolean): RewriteRule {
  const [pattern, target, flags = ''] = splitRewriteArguments(rule);
  if (pattern === undefined || target === undefined) throw new UnreadableLine(rule.line);
  const groups: Condition[][] = [[]];
  for (const condition of conditions) {
    const [subject = '', wanted = '', own] = splitRewriteArguments(condition);
    groups.at(-1)?.push({ subject, pattern: wanted, ignoresCase: hasFlag(own, /^(nc|nocase)$/) });
    if (!hasFlag(own, /^(or|ornext)$/)) groups.push([]);
  }
  // Apache treats a final group that ends in [OR] as true, so it is dropped.
  return { line: rule.line, pattern, target, flags, groups: groups.slice(0, -1), isDoubtful };
}

export function isRefusal({ flags }: RewriteRule): boolean {
  return hasFlag(flags, /^(f|forbidden|g|gone|(r|redirect)=(?!3\d\d$)\d+)$/);
}

/** Tests a rule that denies access. Earlier rules are ignored, which errs on the side of keeping a file private. */
export function matchRefusal(rule: RewriteRule, visit: Visit, isInSection: boolean): Truth {
  return agreed(listAttempts(visit).map((attempt) => matchRule(rule, attempt, isInSection)));
}

/**
 * Finds the first rule that may divert a request. A rule for only some browsers, such as a mobile redirect, does
 * not count. In <Files> or <If>, Apache matches patterns against a different path, so any pattern may match.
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

/** Follows every possible path through the rules, given their [L], [S] and [C] flags. */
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
      // The visitor requests the new URL, and the later rules then apply to it.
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
  const found = compileRegex(pattern.slice(Number(isNegated)), ignoresCase)(attempt.relativePath);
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
  // A subject that combines variables and captures has a known value, so pass it in as if it were the URL.
  return compileRewriteCond(isCombined ? '%{REQUEST_URI}' : subject, pattern, ignoresCase)(visit);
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

/** Whether the visitor still gets the file: at the same URL, on the canonical host, over HTTPS or at a shorter URL. */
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
  const keepsPath = path.endsWith(`/${relativePath}`) || (path === '/' && isForEveryPath);
  if (isAbsolute && asksAboutConnection && keepsPath) return true;
  // A rule that only tidies URLs has no literal host, or else tests THE_REQUEST and keeps the requested path.
  const keepsTypedPath =
    rule.groups.flat().some((one) => isAbout(one, /^THE_REQUEST$/)) && /[$%]\d|\/\??$/.test(rule.target);
  const isTidying = !isAbsolute || target.includes(UNKNOWN) || keepsTypedPath;
  return isTidying && visit.urls.some((url) => shorten(url).includes(path.replace(/\/$/, '')));
}

/** The short versions of a URL: without the file extension, the trailing slash or the index file name. */
function shorten(url: string): string[] {
  return [url.replace(/\.\w+$|\/$/, ''), url.replace(/\/index\.\w+$/, '')];
}

function isAbout({ subject }: Condition, ...topics: RegExp[]): boolean {
  const names = Array.from(subject.matchAll(/%\{([^}]*)}/g), ([, name = '']) => name);
  return names.length > 0 && names.every((name) => topics.some((topic) => topic.test(name)));
}
