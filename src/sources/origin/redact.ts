// A remote source's URL often holds a key, and servers echo it: in a feed's link to itself, its title or an error.
import { escapeXml } from '../../engine/xml/text.js';
import { unescaped } from '../files/site-url.js';

const KEY_PARAMETER =
  /key|token|secret|pass|pwd|auth|sig|hash|credential|session|^(k|app_?id|access_?code)$/i;
/** A value under such a name is taken for a key anywhere in the document from this length. A shorter one may be a word or a number. */
const SHORTEST_KEY = 6;
/** A long run with letters and digits in it, as opposed to a name such as "products-2024.xml". */
const LOOKS_RANDOM = /(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{12,}|^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Gives a function that removes a URL's keys from a text. `url` is as the configuration has it, so a visitor's capture is never taken for one. */
export function createRedactor(url: string): (text: string) => string {
  const { username, password, pathname, search } = new URL(url);
  const pairs = search
    .slice(1)
    .split('&')
    .filter((pair) => pair && !/\{|%7B/i.test(pair));
  const split = pairs.map((pair) => /^([^=]*)=?(.*)$/s.exec(pair) ?? []);
  const isKey = (name = '', value = ''): boolean =>
    LOOKS_RANDOM.test(value) || (KEY_PARAMETER.test(name) && !/^(keywords?|author)$/i.test(name));
  const keyPairs = split.filter(([, name, value]) => value && isKey(name, value));
  const keys = [
    ...keyPairs.map(([, , value = '']) => value),
    ...pathname.split(/[/.]/).filter((segment) => LOOKS_RANDOM.test(segment)),
    password || username,
  ].filter(({ length }) => length >= SHORTEST_KEY);
  const wholes = [password && `${username}:${password}@`, ...keyPairs.map(([pair]) => pair)];
  const spellings = [...wholes, ...keys].flatMap((written) => {
    if (!written) return [];
    const plain = unescaped(written) ?? written;
    return [written, plain, encodeURIComponent(plain)].flatMap((one) => [one, escapeXml(one)]);
  });
  if (!spellings.length) return (text) => text;
  const escaped = [...new Set(spellings)]
    .sort((a, b) => b.length - a.length)
    .map((one) => one.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const pattern = new RegExp(escaped.join('|'), 'g');
  return (text) => text.replace(pattern, '');
}
