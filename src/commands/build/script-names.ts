// Finds the file names that a piece of JavaScript might load, as opposed to those in its comments and links.

/**
 * Matches strings, comments and regular expressions. A real parser would reject much of what is scanned: event
 * handlers, scripts with XSLT instructions in them, and the dialects of old browsers.
 */
const TOKEN =
  /"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`|(\/\/.*|\/\*[^]*?(?:\*\/|$))|(?<=[(,=:[!&|?;]\s{0,9})\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//g;
const FILE_PATH = /[^\s"'`\\(),;=?#&<>{}]+/g;
/** Matches code that navigates to the URL that follows it, or makes a link to it. */
const LINK_START =
  /(?:\b(?:href|location)["']?\s*[=:](?!=)|\blocation\.(?:assign|replace)\(|(?:\b(?:window|top|self|parent)\.|(?<![\w.$]))open\(|\(\s*["']href["']\s*,)\s*$/;
/** Matches what may come between LINK_START and a file name: concatenated variables, and the opening quote. */
const ADDRESS_START = /(?:[\w.$]+\s*\+\s*)*(?:\\?["'`]|&quot;)(?:\$\{[\w.$]+\})*$/;
const CONTEXT_LENGTH = 100;

export function removeComments(code: string): string {
  return code.replace(TOKEN, (token, comment?: string) => (comment === undefined ? token : ' '));
}

/** Returns each word of comment-free code that looks like a file's path, unless it is the target of a link. */
export function findLoadablePaths(code: string, isWanted: (path: string) => boolean): string[] {
  return Array.from(code.matchAll(FILE_PATH)).flatMap(({ 0: path, index }) => {
    if (!path.includes('.') || !isWanted(path)) return [];
    const before = code.slice(Math.max(0, index - CONTEXT_LENGTH), index).replace(ADDRESS_START, '');
    const isLinkText = /<a\s[^<>]*>$/i.test(before);
    return LINK_START.test(before) || isLinkText ? [] : path;
  });
}
