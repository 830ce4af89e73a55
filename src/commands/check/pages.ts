import type { DeviceClass } from '../../config/model.js';
import type { Problem } from '../../engine/errors.js';
import { encodePath, percentDecode, WEB_ROOT } from '../../sources/files/site-url.js';
import { WML_TYPE, type Page } from '../../render/page.js';
import { readDeck } from '../../devices/phone/deck.js';
import { asBuffer } from '../../engine/platform.js';
import type { Site } from '../../server/site/site.js';
import { decode, lineAt, roughTextOf } from '../../engine/xml/encoding.js';
import { attributesIn, eventsIn, opens, tokensOf } from '../../engine/xml/markup.js';
import { escapeXml, unescapeXml } from '../../engine/xml/text.js';
import { findDeckFlaws } from './deck-rules.js';
import { replacesFiles } from '../build/routed-addresses.js';

/** Where a page came from. `modules` are the files of the stylesheet that rendered it. */
interface PageOrigin {
  site: Site;
  path: string;
  device: DeviceClass;
  modules: string[];
}

/** Finds the errors in a rendered page: missing images and invalid WML. */
export function findPageErrors(page: Page, { site, path, device, modules }: PageOrigin): Problem[] {
  const { charset = 'UTF-8' } = page;
  const text = decode(asBuffer(page.body), charset) ?? '';
  const catalog = WEB_ROOT + path;
  const problems = listImageUrls(text).flatMap((url) => {
    const file = resolveLocalFile(url, path);
    if (file === undefined || site.files().locate(file)) return [];
    if (replacesFiles(site.router.match(`/${encodePath(file.slice(WEB_ROOT.length))}`, device))) return [];
    const written = url.replace(/[?#].*/, '');
    const spellings = [escapeXml(written), percentDecode(written) ?? written].filter(Boolean);
    const cause = `The image "${written}" is missing: there is no ${file}`;
    return { ...findFirstMention(site, [catalog, ...modules], spellings), cause };
  });
  if (page.mediaType !== WML_TYPE) return problems;
  for (const { element, cause } of findDeckFlaws(readDeck(eventsIn(text), charset))) {
    const place = findFirstMention(site, modules, [
      `<${element} `,
      `<${element}>`,
      `<${element}/`,
      `name="${element}"`,
    ]);
    problems.push({ ...place, cause: `${cause}, in the ${device} page of ${catalog}` });
  }
  return problems;
}

/** Finds likely mistakes in a rendered page that do not stop a phone from showing it. */
export function findPageWarnings(page: Page, { site, path, device, modules }: PageOrigin): Problem[] {
  const { unwritable, charset = 'UTF-8' } = page;
  const cause = `The ${device} profile's ${charset} cannot write letters such as "${unwritable ?? ''}", so they are spelled in Latin ones; with the CharacterSet AUTO, a phone that reads UTF-8 gets them`;
  const letters =
    unwritable && site.profile(device).CharacterSet !== 'AUTO' ? [{ file: WEB_ROOT + path, cause }] : [];
  return page.mediaType === WML_TYPE
    ? [...letters, ...findEscapedVariables(site, asBuffer(page.body).toString('latin1'), modules)]
    : letters;
}

/** Finds each "$" that was escaped in a deck although the stylesheet seems to mean it as a WML variable. */
function findEscapedVariables(site: Site, deck: string, modules: string[]): Problem[] {
  const escaped = Array.from(deck.matchAll(/(?:\$\$|%24)(\(?)([a-z_]\w*)/gi));
  return escaped.flatMap(([, bracket = '', name = '']) => {
    const isVariable = bracket !== '' || new RegExp(`<(input|select|setvar) [^>]*name="${name}"`).test(deck);
    if (!isVariable) return [];
    const place = findFirstMention(site, modules, [`$${bracket}${name}`]);
    const cause = `The deck shows the WML variable ${name} as text; to keep it a variable, give the rule dollars="variables"`;
    return place.line ? [{ ...place, cause }] : [];
  });
}

function listImageUrls(markup: string): string[] {
  return Array.from(tokensOf(markup))
    .filter((token) => opens(token) && token.name.toLowerCase() === 'img')
    .flatMap(({ source }) => attributesIn(source).filter(([name]) => name.toLowerCase() === 'src'))
    .map(([, url]) => unescapeXml(url));
}

/** Returns the file that a URL refers to, or undefined if the URL is on another host or contains a WML variable. */
function resolveLocalFile(url: string, path: string): string | undefined {
  if (/^\s*([a-z][\w+.-]*:|\/\/)|\$\(/i.test(url)) return undefined;
  const base = `http://site/${encodePath(path)}`;
  const pathname = url.trim() && URL.canParse(url, base) ? new URL(url, base).pathname.slice(1) : '';
  return WEB_ROOT + (percentDecode(pathname) ?? pathname);
}

/** Output has no source positions, so this guesses one: the first line in the files that contains one of `spellings`. */
function findFirstMention(site: Site, names: string[], spellings: string[]): Pick<Problem, 'file' | 'line'> {
  for (const file of names) {
    const content = site.files().read(file);
    const text = (content && roughTextOf(content)) ?? '';
    const offsets = spellings.map((spelling) => text.indexOf(spelling)).filter((offset) => offset >= 0);
    if (offsets.length) return { file, line: lineAt(text, Math.min(...offsets)) };
  }
  return { file: names[0] };
}
