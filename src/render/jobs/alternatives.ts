// The parameters that link a page to its other formats and languages.
import { element } from '../../engine/xml/events.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import { FORMATS, type FormatName } from '../../config/formats.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { relativeUrlOf, unescaped, WEB_ROOT } from '../../sources/files/site-url.js';
import { Wording } from '../../common/wording.js';
import { withoutParameters } from '../query.js';

export interface Alternatives {
  /** The page's path from the web root, escaped. */
  href: string;
  /** The page's query, with no "?". */
  query: string;
  formats: FormatName[];
  languages: string[];
  /** A link such as wines.json reaches the format. Otherwise the link has ?as=. */
  takesExtension: boolean;
}

/** `hasItems` says that the page lists the items that JSON and CSV would. */
export function alternativeParameters(
  { href, query, formats, languages, takesExtension }: Alternatives,
  { language, hasItems }: { language?: string; hasItems: boolean },
  files: SiteFiles,
): StylesheetParameters {
  const folder = href.slice(0, href.lastIndexOf('/') + 1);
  const own = href.slice(folder.length);
  const queryWithout = (...names: string[]): string => withoutParameters(query && `?${query}`, names);
  const formatLink = (name: FormatName): ReturnType<typeof element> => {
    const { extension, mediaType, title } = FORMATS[name];
    const short = (own.replace(/\.xml$/i, '') || 'index') + extension;
    const isTaken = files.locate(WEB_ROOT + (unescaped(folder + short) ?? '')) !== undefined;
    const search = queryWithout('profile', ...(name === 'csv' ? ['start', 'end'] : []));
    let link = relativeUrlOf(short) + search;
    if (files.mount.isBuilt) link = relativeUrlOf(isTaken ? own + extension : short);
    else if (isTaken || !takesExtension)
      link = `${relativeUrlOf(own)}${search ? `${search}&` : '?'}as=${name}`;
    return element('format', { name, type: mediaType, href: link }, title);
  };
  const languageLink = (tag: string): ReturnType<typeof element> => {
    const others = queryWithout('lang');
    const link = `${relativeUrlOf(own)}${others}${others ? '&' : '?'}lang=${tag}`;
    const attributes = { tag, href: link, ...(tag === language && { selected: 'selected' }) };
    return element('language', attributes, Wording.of(tag).name());
  };
  return {
    FormatLinks: formats.filter((name) => hasItems || !FORMATS[name].isData).flatMap(formatLink),
    LanguageLinks: languages.length > 1 ? languages.flatMap(languageLink) : [],
  };
}
