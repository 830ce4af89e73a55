/** Whether something holds. "And" is the least of two, and "or" the greatest. */
export type Truth = number;
export const [NO, MAYBE, YES] = [0, 0.5, 1];

/** A GET of one file or folder by an ordinary anonymous visitor. All texts are as `bytesAsText` gives them. */
export interface Visit {
  /** From the web root. A folder's path is empty or ends in "/". */
  path: string;
  /** The web root on disk. */
  root: string;
  /** The addresses that the file may have had, such as "/a.txt" and "/shop/a.txt". */
  urls: string[];
  /** What a RewriteRule's pattern may be held against: the path from the folder of its .htaccess. */
  relativePaths: string[];
  /** Whether SetEnvIf has set a variable. */
  hasVariable(name: string): Truth;
  /** Whether a path on disk passes one of RewriteCond's tests, such as "f" for -f. */
  testFile(file: string, test: string): Truth;
  /** The User-Agent, if the question is about one browser that has no preferences. */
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

/** YES or NO only if all the cases agree. */
export function agreed(cases: Truth[]): Truth {
  return cases.every((truth) => truth === cases[0]) ? (cases[0] ?? MAYBE) : MAYBE;
}
