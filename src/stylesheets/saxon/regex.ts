// In SaxonJS, \s matches every Unicode space. In XPath it must match only space, tab, line feed and carriage return.
import type { Element } from '../../engine/xslt/elements.js';
import { LIBRARY } from './library.js';

const SPACES = '\\t\\n\\r ';
const STRING = /^\s*('[^']*'|"[^"]*")\s*$/;

export function correctRegex(regex: string): string {
  let depth = 0;
  return regex.replace(/\\.|[[\]]/gs, (token) => {
    depth += Number(token === '[') - Number(token === ']');
    if (token === '\\s') return depth ? SPACES : `[${SPACES}]`;
    if (token === '\\S') return depth ? '!-\u{10fffd}' : `[^${SPACES}]`;
    return token;
  });
}

/**
 * Both arguments are XPath expressions. The "q" flag makes a backslash literal, so the regex is left alone if the flags
 * contain it or are only known at run time.
 */
export function correctRegexArgument(regex: string, flags = "''"): string {
  if (!STRING.test(flags) || flags.includes('q')) return regex;
  return STRING.test(regex) ? correctRegex(regex) : `${LIBRARY}correct-regex(${regex})`;
}

/** The attributes of xsl:analyze-string are value templates. */
export function correctAnalyzeString({ attributes }: Element): void {
  const { regex, flags = '' } = attributes;
  if (regex === undefined || /[q{]/.test(flags)) return;
  const computed = /^\{([^{}]+)\}$/.exec(regex)?.[1];
  if (computed) attributes.regex = `{${LIBRARY}correct-regex(string-join((${computed}), ' '))}`;
  else if (!regex.replaceAll('{{', '').includes('{')) attributes.regex = correctRegex(regex);
}
