/** Three-valued logic: NO, MAYBE or YES. "And" is the minimum, and "or" is the maximum. */
export type Truth = number;
export const [NO, MAYBE, YES] = [0, 0.5, 1];

/** A GET of one file or folder by an ordinary anonymous visitor. All strings are encoded by `bytesAsText`. */
export interface Visit {
  /** Relative to the web root. A folder's path is empty or ends in "/". */
  path: string;
  /** The web root on disk. */
  root: string;
  /** The URL paths at which the file may have been served, such as "/a.txt" and "/shop/a.txt". */
  urls: string[];
  /** The paths that a RewriteRule's pattern may be matched against, relative to the folder of an .htaccess. */
  relativePaths: string[];
  /** Whether SetEnvIf has set a variable. */
  hasVariable(name: string): Truth;
  /** Whether a path on disk passes one of RewriteCond's tests, such as "f" for -f. */
  testFile(file: string, test: string): Truth;
  /** Set to test one specific User-Agent, which is assumed to accept any type, language and encoding. */
  browser?: string;
}

export type Test = (visit: Visit) => Truth;

export const UNDECIDED: Test = () => MAYBE;

export function always(truth: Truth): Test {
  return () => truth;
}

export function not(test: Test): Test {
  return (visit) => YES - test(visit);
}

export function allOf(tests: Test[]): Test {
  return (visit) => tests.reduce((truth, test) => (truth === NO ? NO : Math.min(truth, test(visit))), YES);
}

export function anyOf(tests: Test[]): Test {
  return (visit) => tests.reduce((truth, test) => (truth === YES ? YES : Math.max(truth, test(visit))), NO);
}

/** Returns YES or NO only if all the cases agree, and otherwise MAYBE. */
export function agreed(cases: Truth[]): Truth {
  return cases.every((truth) => truth === cases[0]) ? (cases[0] ?? MAYBE) : MAYBE;
}
