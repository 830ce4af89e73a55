import type { Problem } from '../../errors.js';
import type { Dialect } from '../dialect.js';

/** `isCertain` if every page that starts at the root must fail on it. */
export type Warning = Problem & { isCertain?: boolean };

/** What a stylesheet holds, as seen by XSLT 1.0. */
export interface Findings {
  /** The first thing that no 1.0 processor would accept. */
  error?: Problem;
  /** What the standard forbids and libxslt forgives, and what fails only if it is reached. */
  warnings: Warning[];
  /** The first use of XSLT 2.0 or 3.0 that has no test or xsl:fallback to avoid it. */
  firstLater?: Pick<Problem, 'file' | 'line'>;
  /** What is wrong in a 1.0 module unless it is a later XPath. If SaxonJS cannot read it either, this is the error. */
  doubts: Problem[];
  /** The stylesheet would call a script, or ask for one, if there were any. */
  callsScripts: boolean;
  locatesNodes: boolean;
  scriptUrls: boolean;
}

/** Why a stylesheet cannot run where there is no later XSLT to turn to. */
export function refusalOf(
  { error, doubts: [doubt], firstLater }: Findings,
  dialect: Dialect,
): Problem | undefined {
  const cause = 'needs XSLT 2.0 or 3.0, and only 1.0 runs here';
  if (doubt) return { ...doubt, cause: `${doubt.cause} If it is no mistake, it ${cause}.` };
  return firstLater && !dialect.skipsUnknown ? { ...firstLater, cause: `This ${cause}` } : error;
}

/** The names that a stylesheet declares, each as Q{uri}local. */
export interface Names {
  variables: Set<string>;
  templates: Set<string>;
  attributeSets: Set<string>;
  functions: Set<string>;
  /** The names in calls of function-available and element-available, as written. */
  tested: Set<string>;
  /** The stylesheet asks which processor it is on. */
  asksVendor: boolean;
}
