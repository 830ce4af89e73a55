// The directives that refuse a request whatever Require says. Each gives nothing if it only redirects or rewrites.
import { rewriteCondition } from './conditions.js';
import { regularExpression } from './patterns.js';
import { rewriteWordsOf, argumentsOf, type Directive } from './syntax.js';
import { agreed, allOf, always, anyOf, UNDECIDED, YES, type Test } from './truth.js';

const RUNS_FILES = /^(cgi|fcgid|fastcgi)-script$/i;

/** In a <Files> or <If> section a rule's pattern is held against another path, so it is not decided. */
export function refusalByRewriting(
  rule: Directive,
  conditions: Directive[],
  isInSection: boolean,
): Test | undefined {
  const [pattern = '', , flags] = rewriteWordsOf(rule);
  if (!hasFlag(flags, /^(f|forbidden|g|gone|(r|redirect)=(?!3\d\d$)\d+)$/)) return undefined;
  const isNegated = pattern.startsWith('!');
  const matches = regularExpression(pattern.slice(Number(isNegated)), hasFlag(flags, /^(nc|nocase)$/));
  const applies: Test = ({ relativePaths }) =>
    agreed(relativePaths.map((path) => (isNegated ? YES - matches(path) : matches(path))));

  const groups: Test[][] = [[]];
  for (const condition of conditions) {
    const [subject = '', wanted = '', own] = rewriteWordsOf(condition);
    groups.at(-1)?.push(rewriteCondition(subject, wanted, hasFlag(own, /^(nc|nocase)$/)));
    if (!hasFlag(own, /^(or|ornext)$/)) groups.push([]);
  }
  // Apache takes a last condition with [OR] as met.
  return allOf([isInSection ? UNDECIDED : applies, ...groups.slice(0, -1).map(anyOf)]);
}

function hasFlag(flags = '', wanted: RegExp): boolean {
  return flags
    .toLowerCase()
    .split(/[[\],\s]/)
    .some((flag) => wanted.test(flag));
}

/** Redirect and RedirectMatch. */
export function refusalByRedirect(directive: Directive): Test | undefined {
  const [status = '', written] = argumentsOf(directive);
  if (!/^(gone|(?!3\d\d$)\d+)$/i.test(status)) return undefined;
  if (written === undefined) return always(YES);
  const start = written.replace(/\/+/g, '/');
  const matches =
    directive.name === 'redirectmatch'
      ? regularExpression(written)
      : (url: string) => Number(url === start || url.startsWith(start.replace(/\/?$/, '/')));
  return ({ urls }) => agreed(urls.map(matches));
}

/** AddHandler and SetHandler. A file that is handled as a program is run or refused, and never sent. */
export function refusalByHandler(directive: Directive): Test | undefined {
  const [handler = '', ...endings] = argumentsOf(directive).map((word) =>
    word.toLowerCase().replace(/^\./, ''),
  );
  if (!RUNS_FILES.test(handler)) return undefined;
  if (directive.name === 'sethandler') return always(YES);
  return ({ path }) => {
    const [, ...own] = path
      .slice(path.lastIndexOf('/') + 1)
      .toLowerCase()
      .split('.');
    return Number(own.some((ending) => endings.includes(ending)));
  };
}
