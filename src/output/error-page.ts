import type { Profile } from '../config/model.js';
import { ERRORS, type Fault } from '../errors.js';
import { escapeXml } from '../xml/text.js';
import { charsetOf } from './charset.js';
import { readDeck } from './deck.js';
import { writeHtml } from './html.js';
import { HTML_TYPE, type Content } from './page.js';
import { deckContent } from './result.js';
import { shorten } from './shorten.js';

const STYLE = `body { max-width: 34em; margin: 12vh auto; padding: 0 1em; color: #22252b; background: #faf7f2;
  font: 1em/1.5 system-ui, sans-serif; overflow-wrap: anywhere } h1 { font-family: Georgia, serif } a { color: #9c3413 }`;

/** Made without XSLT, because it must work when no stylesheet does. */
export function errorPage({ code, notice }: Fault, profile: Profile, homeUrl: string): Content {
  const charset = charsetOf(profile);
  const { title, summary } = ERRORS[code];
  const message = `<p>${escapeXml(notice ?? summary)}</p><p>Code: ${code}</p><p><a href="${escapeXml(homeUrl)}">All catalogs</a></p>`;
  if (profile.OutputFileType === 'WML') {
    const deck = readDeck(`<wml><card id="error" title="${title}">${message}</card></wml>`, charset);
    return deckContent(shorten(deck, profile.MaxDeckBytes, charset) ?? deck, charset);
  }
  const head = `<meta name="viewport" content="width=device-width, initial-scale=1"/><title>${title}</title><style>${STYLE}</style>`;
  const html = `<html lang="en"><head>${head}</head><body><main><h1>${title}</h1>${message}</main></body></html>`;
  return { mediaType: HTML_TYPE, charset, body: writeHtml(html, { charset }) };
}
