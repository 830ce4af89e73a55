// Apache's patterns. One that JavaScript might interpret differently from PCRE is never run, and gives MAYBE.
import { createContext, Script, type Context } from 'node:vm';
import { LRUCache } from 'lru-cache';
import { agreed, MAYBE, YES, type Truth } from './truth.js';

export type Matcher = (text: string) => Truth;

const ESCAPE = String.raw`\\[^a-zA-Z\d]|\\[dDwWsSrnt]`;
/** PCRE reads "[]" and "[^]" as the start of a class, and refuses POSIX forms such as "[:alpha:]" and "[.a.]". */
const CLASS = String.raw`\[(?!\^?\]|[:.=][^\]]*[:.=]\])(?:${ESCAPE}|[^\\[\]])+\]`;
const GROUP = String.raw`\((?:\?(?:[:=!]|<[=!])|(?![?*]))`;
const REPEAT = String.raw`(?:[*+?]|\{\d+(?:,\d*)?\})\??(?![*+?{])`;
/** The syntax that means the same in PCRE and in JavaScript. */
const PLAIN_PART = new RegExp(String.raw`${ESCAPE}|\\[bB]|${CLASS}|${GROUP}|${REPEAT}|[^\\[(*+?{]`, 'gy');

const MAX_UNTIMED_LENGTH = 200;
const TIME_LIMIT_MS = 100;
const TIMED_TEST = new Script('pattern.test(text)');
let timedContext: Context | undefined;
/** By case flag and source. It is needed because rewrite rules look up their patterns on every request. */
const compiled = new LRUCache<string, Matcher>({ max: 5000 });

/** Apache matches bytes, so non-ASCII bytes map to private-use characters, which have no case and are not whitespace. */
export function bytesAsText(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xf700 + byte.charCodeAt(0)));
}

export function textAsBytes(text: string): Buffer {
  // Latin-1 keeps the low byte of each character.
  return Buffer.from(text, 'latin1');
}

/** Returns the match and its groups, or undefined unless the pattern certainly matches. */
export function findGroups(written: string, ignoresCase: boolean, text: string): string[] | undefined {
  const source = written.replace(/^\(\?i\)/, '');
  const flags = ignoresCase || source !== written ? 'si' : 's';
  // This first run is protected by the time limit, so the one below is known to finish.
  if (compileCached(source, flags === 'si')(text) !== YES) return undefined;
  return new RegExp(source, flags).exec(text) ?? undefined;
}

export function compileRegex(written: string, ignoresCase = false): Matcher {
  if (written.startsWith('(?i)')) return compileRegex(written.slice('(?i)'.length), true);
  const source = written.replace(/(?<!\\)\(\?i(?:\)|(:))/g, (_, colon?: string) => (colon ? '(?:' : ''));
  if (source === written) return compileCached(source, ignoresCase);
  // JavaScript cannot ignore case in part of a pattern. Without negation, it is enough that both extremes agree.
  if (/\(\?<?!|\[\^/.test(source)) return () => MAYBE;
  const ways = [compileCached(source, ignoresCase), compileCached(source, true)];
  return (text) => agreed(ways.map((matches) => matches(text)));
}

/** Compiles a shell wildcard pattern, as in <Files "*.txt">. */
export function compileWildcards(written: string, ignoresCase = false): Matcher {
  if (written.includes('\\')) return () => MAYBE;
  const source = written.replace(/\[[!^]?[^\]]+]|[^\w]/g, (part) => {
    if (part.length > 1) return part.replace(/^\[!/, '[^');
    return part === '*' ? '.*' : part === '?' ? '.' : `\\${part}`;
  });
  return /\[[!^]?]/.test(written) ? () => MAYBE : compileCached(`^${source}$`, ignoresCase);
}

export function equalTo(written: string, ignoresCase = false): Matcher {
  return (text) => Number(ignoresCase ? text.toLowerCase() === written.toLowerCase() : text === written);
}

function compileCached(source: string, ignoresCase: boolean): Matcher {
  const key = `${Number(ignoresCase)}${source}`;
  let matcher = compiled.get(key);
  if (!matcher) compiled.set(key, (matcher = compile(source, ignoresCase)));
  return matcher;
}

function compile(source: string, ignoresCase: boolean): Matcher {
  if (source.replace(PLAIN_PART, '')) return () => MAYBE;
  let pattern: RegExp;
  try {
    pattern = new RegExp(source, ignoresCase ? 'si' : 's');
  } catch {
    return () => MAYBE;
  }
  // The visitor chooses the text, and JavaScript, unlike PCRE, has no limit on backtracking.
  const mayBeSlow = /\)[*+{]/.test(source) || source.split(/[*+]/).length > 4;
  return (text) =>
    mayBeSlow || text.length > MAX_UNTIMED_LENGTH
      ? testWithTimeout(pattern, text)
      : Number(pattern.test(text));
}

function testWithTimeout(pattern: RegExp, text: string): Truth {
  timedContext ??= createContext();
  try {
    return Number(
      TIMED_TEST.runInContext(Object.assign(timedContext, { pattern, text }), { timeout: TIME_LIMIT_MS }),
    );
  } catch {
    return MAYBE;
  }
}
