// Builds the stylesheet parameters FormatLinks and LanguageLinks, which link a page to its other formats and languages.
import { element } from '../../engine/xml/events.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import { FORMATS, type FormatName } from '../../config/formats.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { toRelativeUrl, percentDecode, WEB_ROOT } from '../../sources/files/site-url.js';
import { Wording } from '../../common/wording.js';
import { withoutParameters } from '../query.js';

export interface Alternatives {
  /** The page's path from the web root, escaped. */
  href: string;
  /** The page's query, with no "?". */
  query: string;
  formats: FormatName[];
  languages: string[];
  /** Set if a format can be linked to by its file extension, as in wines.json. Otherwise links use ?as=. */
  takesExtension: boolean;
}

/**
 * Links to JSON and CSV are included only with `hasItems`, which means that the page lists the same items as they do.
 */
export function buildAlternativeParameters(
  { href, query, formats, languages, takesExtension }: Alternatives,
  { language, hasItems }: { language?: string; hasItems: boolean },
  files: SiteFiles,
): StylesheetParameters {
  const folder = href.slice(0, href.lastIndexOf('/') + 1);
  const fileName = href.slice(folder.length);
  const queryWithout = (...names: string[]): string => withoutParameters(query && `?${query}`, names);
  const buildFormatLink = (name: FormatName): ReturnType<typeof element> => {
    const { extension, mediaType, title } = FORMATS[name];
    const short = (fileName.replace(/\.xml$/i, '') || 'index') + extension;
    const isTaken = files.locate(WEB_ROOT + (percentDecode(folder + short) ?? '')) !== undefined;
    const search = queryWithout('profile', ...(name === 'csv' ? ['start', 'end'] : []));
    let link = toRelativeUrl(short) + search;
    if (files.mount.isBuilt) link = toRelativeUrl(isTaken ? fileName + extension : short);
    else if (isTaken || !takesExtension)
      link = `${toRelativeUrl(fileName)}${search ? `${search}&` : '?'}as=${name}`;
    return element('format', { name, type: mediaType, href: link }, title);
  };
  const buildLanguageLink = (tag: string): ReturnType<typeof element> => {
    const others = queryWithout('lang');
    const link = `${toRelativeUrl(fileName)}${others}${others ? '&' : '?'}lang=${tag}`;
    const attributes = { tag, href: link, ...(tag === language && { selected: 'selected' }) };
    return element('language', attributes, Wording.of(tag).name());
  };
  return {
    FormatLinks: formats.filter((name) => hasItems || !FORMATS[name].isData).flatMap(buildFormatLink),
    LanguageLinks: languages.length > 1 ? languages.flatMap(buildLanguageLink) : [],
  };
}
