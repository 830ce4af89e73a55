import Negotiator from 'negotiator';
import { isWithin, lookUp } from '../catalog/values/language-tags.js';
import type { Abilities } from '../config/profiles.js';

/** What an Accept header says. The `names…` flags are set only if a type is listed explicitly, not by a wildcard. */
export interface Accepted {
  namesWml: boolean;
  namesHtml: boolean;
  namesXml: boolean;
  namesFeed: boolean;
  acceptsAnything: boolean;
  /** The header ranks HTML or WML above XML. */
  prefersPages: boolean;
  /** The header lists image/gif and a full wildcard, as Netscape 4 and Internet Explorer up to 8 do for a page. */
  isOldBrowsers: boolean;
  /** The header is Java's default, which ranks HTML first whatever the program really wants. */
  isJavaDefault: boolean;
}

/** The members of Accept or Accept-Language, in lower case. */
export type Ranges = [range: string, q: number][];

const WML = /^(text\/vnd\.wap\.wml|application\/vnd\.wap\.wmlc)$/;
const HTML = /^(text\/html|application\/(vnd\.wap\.)?xhtml\+xml)$/;
const XHTML = /^application\/(vnd\.wap\.)?xhtml\+xml$/;
const XML = /^(text\/xml|application\/(?!(vnd\.wap\.)?xhtml\+|xaml\+)([\w.-]+\+)?xml)$/;
const FEED = /^application\/(x-)?(rss|atom|rdf)\+xml$/;
const JAVA_DEFAULT = /^text\/html,image\/gif,image\/jpeg,(\*;q=0?\.2,)?\*\/\*;q=0?\.2$/;
const MOST_LANGUAGES = 32;
const WILDCARD = /^(\*|text|application)\/\*$/;

/** The types and ranges in the header, best first, without those that it refuses by q=0. */
export function acceptedTypes(accept: string | undefined): string[] {
  return new Negotiator({ headers: { accept } }).mediaTypes().map((type) => type.toLowerCase());
}

export function readAccept(accept: string | undefined): Accepted {
  const ranges = parseAccept(accept ?? '*/*');
  const best = (kind: RegExp): number =>
    ranges.reduce((most, [type, q]) => (kind.test(type) ? Math.max(most, q) : most), 0);
  const page = Math.max(best(HTML), best(WML));
  return {
    namesWml: best(WML) > 0,
    namesHtml: best(HTML) > 0,
    namesXml: best(XML) > 0,
    namesFeed: best(FEED) > 0,
    acceptsAnything: best(/^(\*|text)\/\*$/) > 0,
    prefersPages: page > best(XML) && page >= best(WILDCARD),
    isOldBrowsers: best(/^image\/gif$/) > 0 && best(/^\*\/\*$/) === 1 && !best(XML),
    isJavaDefault: JAVA_DEFAULT.test(accept?.replaceAll(' ', '') ?? ''),
  };
}

export function readAbilities(headers: { accept?: string; 'accept-charset'?: string }): Abilities {
  const negotiator = new Negotiator({ headers });
  return {
    xhtmlTypes: acceptedTypes(headers.accept?.replace(/;\s*profile=("[^"]*"|[^,;]*)/gi, '')).filter((type) =>
      XHTML.test(type),
    ),
    refusesHtml:
      negotiator.mediaType(['text/html']) === undefined &&
      !/text\/html\s*;\s*(level|charset)/i.test(headers.accept ?? ''),
    readsUtf8: headers['accept-charset']?.trim() ? negotiator.charset(['utf-8']) !== undefined : undefined,
  };
}

/** Parses a header with its weights. Negotiator only returns a sorted list, which hides that two types are tied. */
export function parseAccept(accept: string): Ranges {
  return accept
    .toLowerCase()
    .replace(/"[^"]*"/g, '')
    .split(',')
    .map((range) => {
      const [type = '', ...parameters] = range.split(';').map((part) => part.trim());
      const weight = parameters.find((parameter) => parameter.startsWith('q='));
      return [type, weight === undefined ? 1 : parseFloat(weight.slice(2)) || 0];
    });
}

/** The q-value of the most specific range that covers a type. Any listed XML type also counts as application/xml. */
export function getQuality(ranges: Ranges, mediaType: string): number {
  const isNamed = (range: string): boolean =>
    range === mediaType || (mediaType === 'application/xml' && XML.test(range));
  const narrowest = [
    ranges.filter(([range]) => isNamed(range)),
    ranges.filter(([range]) => range === mediaType.replace(/\/.*/, '/*')),
    ranges.filter(([range]) => range === '*/*'),
  ].find(({ length }) => length);
  return Math.max(0, ...(narrowest ?? []).map(([, q]) => q));
}

/** The site's languages that an Accept-Language asks for, best first. */
export function acceptedLanguages(header: string, languages: string[]): string[] {
  const ranges = parseAccept(header)
    .slice(0, MOST_LANGUAGES)
    .sort(([, a], [, b]) => b - a);
  const isRefused = (tag: string): boolean =>
    ranges.filter(([range]) => isWithin(tag, range)).sort(([a], [b]) => b.length - a.length)[0]?.[1] === 0;
  const allowed = languages.filter((tag) => !isRefused(tag));
  const wanted = ranges.flatMap(([range, q]) => (q > 0 ? range : []));
  return [...new Set([...lookUp(wanted, allowed), ...(wanted.includes('*') ? allowed : [])])];
}
