import { publicUrl, type Mount } from '../source/mount.js';
import { ATTRIBUTE, localName, opens, tokensOf } from '../xml/tokens.js';
import type { Result } from './result.js';
import { URL_ATTRIBUTE } from './url.js';

const CSS_URL = /(url\(\s*(?:["']|&quot;|&#34;)?|@import\s+["'])(\/[^"')\s&]*)/g;
const SRCSET_URL = /(^\s*|,\s+|[\dwx],)(\/[^\s,]*)/g;

/** Root-relative links get the site's prefix, and links to the origin lead to the site instead. */
export function withPublicLinks(mount: Mount, result: Result): Result {
  if (result.syntax === 'text' || !(mount.basePath || mount.upstream)) return result;
  const inList = (_: string, before: string, url: string): string => before + publicUrl(mount, url);
  const valueOf = (name: string, value: string): string => {
    if (URL_ATTRIBUTE.test(localName(name))) return publicUrl(mount, value);
    if (/^style$/i.test(name)) return value.replace(CSS_URL, inList);
    return /^srcset$/i.test(name) ? value.replace(SRCSET_URL, inList) : value;
  };

  let inStyle = false;
  const parts = Array.from(tokensOf(result.text), (token) => {
    if (token.name) inStyle = token.kind === 'start' && /^style$/i.test(token.name);
    if (!opens(token)) return inStyle ? token.source.replace(CSS_URL, inList) : token.source;
    return token.source.replace(
      ATTRIBUTE,
      (_, name: string, value: string) => ` ${name}="${valueOf(name, value)}"`,
    );
  });
  return { ...result, text: parts.join('') };
}
