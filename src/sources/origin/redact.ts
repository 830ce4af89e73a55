// A remote source's URL often contains an API key, which servers echo in a feed's self link, title or error message.
import { escapeXml } from '../../engine/xml/text.js';
import { percentDecode } from '../files/site-url.js';

const KEY_PARAMETER =
  /key|token|secret|pass|pwd|auth|sig|hash|credential|session|^(k|app_?id|access_?code)$/i;
/** A key of at least this length is removed wherever it appears. A shorter one could be an ordinary word or number. */
const SHORTEST_KEY = 6;
/** A UUID, or a long run of mixed letters and digits, as opposed to a name such as "products-2024.xml". */
const LOOKS_RANDOM = /(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{12,}|^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/**
 * Returns a function that removes the URL's keys from a text. Pass the URL as configured, with its placeholders,
 * so that a value supplied by a visitor is never mistaken for a key.
 */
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
    const plain = percentDecode(written) ?? written;
    return [written, plain, encodeURIComponent(plain)].flatMap((one) => [one, escapeXml(one)]);
  });
  if (!spellings.length) return (text) => text;
  const escaped = [...new Set(spellings)]
    .sort((a, b) => b.length - a.length)
    .map((one) => one.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const pattern = new RegExp(escaped.join('|'), 'g');
  return (text) => text.replace(pattern, '');
}
