// What the Redirect and Header lines of the .htaccess files above a path do to a request for it.
import { mergeHeaders, type ResponseHeaders } from './headers.js';
import { textAsBytes } from './patterns.js';
import type { Htaccess, Scoped } from './read.js';
import { isCanonicalRedirect, matchRedirect, type RedirectRule } from './redirects.js';
import { NO, YES, type Visit } from './truth.js';
import type { Placed, Refusal } from './visits.js';

/** An answer in the place of a file. Status 410 has no location. */
export interface Redirect {
  status: number;
  location?: string;
}

/** A Redirect line that matches or might. */
export interface RedirectMatch extends Refusal {
  /** Missing if it is not certain what Apache answers, or if that is a refusal. */
  redirect?: Redirect;
}

/** The first Redirect that may apply, other than one to the canonical host or to HTTPS. */
export function findRedirect(files: Placed[], visit: Visit): RedirectMatch | undefined {
  // Apache tries the lines of the innermost section first.
  const sections = listSections(files, ({ redirects }) => redirects).reverse();
  for (const { folder, rule, line, appliesTo, isInForce } of sections.flat()) {
    const inScope = appliesTo(visit);
    for (const url of inScope === NO ? [] : visit.urls) {
      const { truth, target } = matchRedirect(rule, url);
      if (truth === NO || isCanonicalRedirect(target, visit)) continue;
      const isCertain = isInForce && inScope === YES && truth === YES;
      return { folder, line, target, redirect: isCertain ? toRedirect(rule, target) : undefined };
    }
  }
  return undefined;
}

export function collectHeaders(files: Placed[], visit: Visit): ResponseHeaders {
  const lines = listSections(files, ({ headers }) => headers).flat();
  return mergeHeaders(
    lines.flatMap(({ rule, appliesTo, isInForce }) => (isInForce && appliesTo(visit) === YES ? rule : [])),
  );
}

function toRedirect({ status, from, to }: RedirectRule, target = ''): Redirect | undefined {
  if (status === 410) return { status };
  // Without a path, the target is an expression. Apache also puts the values of variables into any line.
  if (!/^(\/|[a-z\d+.-]+:)/i.test(target) || to.includes(from === undefined ? '{' : '${')) return undefined;
  const location = textAsBytes(target)
    .toString()
    .replace(/[^!-~]+/g, encodeURIComponent);
  return { status, location };
}

/** The lines of each section, in the order in which Apache merges them: the folders from the top down, and then each <Files>. */
function listSections<Rule>(
  files: Placed[],
  linesOf: (htaccess: Htaccess) => Scoped<Rule>[],
): (Scoped<Rule> & { folder: string })[][] {
  const lines = files.map(({ folder, htaccess }) => linesOf(htaccess).map((one) => ({ folder, ...one })));
  const inSections = lines.flatMap((own) =>
    [...new Set(own.flatMap(({ section }) => section ?? []))].map((start) =>
      own.filter(({ section }) => section === start),
    ),
  );
  return [...lines.map((own) => own.filter(({ section }) => section === undefined)), ...inSections];
}
