// Applies the Redirect and Header directives of the .htaccess files that govern a path.
import { mergeHeaders, type ResponseHeaders } from './headers.js';
import { textAsBytes } from './patterns.js';
import type { Htaccess, Scoped } from './read.js';
import { isCanonicalRedirect, matchRedirect, type RedirectRule } from './redirects.js';
import { NO, YES, type Visit } from './truth.js';
import type { Placed, Refusal } from './visits.js';

/** A response that is sent instead of a file. Status 410 has no location. */
export interface Redirect {
  status: number;
  location?: string;
}

/** A Redirect directive that matches, or might match. */
interface RedirectMatch extends Refusal {
  /** Undefined if Apache's response is uncertain, or is an error other than 410. */
  redirect?: Redirect;
}

/** Finds the first Redirect that may apply, other than one to the canonical host or to HTTPS. */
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
  // Give up on a target with variables: "${…}" in any directive, or "%{…}" in one that has no path.
  if (!/^(\/|[a-z\d+.-]+:)/i.test(target) || to.includes(from === undefined ? '{' : '${')) return undefined;
  const location = textAsBytes(target)
    .toString()
    .replace(/[^!-~]+/g, encodeURIComponent);
  return { status, location };
}

/** Groups the directives by section, in Apache's merge order: the folders from the outermost in, then each <Files>. */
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
