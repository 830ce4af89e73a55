import type { Profile } from '../config/model.js';
import { ERRORS, type Fault } from '../errors.js';
import { element } from '../xml/events.js';
import { withoutControls } from '../xml/text.js';
import { charsetOf } from './charset.js';
import { readDeck } from './deck.js';
import { writeHtml } from './html/writer.js';
import { HTML_TYPE, type Content } from './page.js';
import { deckContent } from './content.js';
import { shorten } from './shorten.js';

const STYLE = `body { max-width: 34em; margin: 12vh auto; padding: 0 1em; color: #22252b; background: #faf7f2;
  font: 1em/1.5 system-ui, sans-serif; overflow-wrap: anywhere } h1 { font-family: Georgia, serif } a { color: #9c3413 }`;

/** Made without XSLT, because it must work when no stylesheet does. */
export function errorPage({ code, notice }: Fault, profile: Profile, homeUrl: string): Content {
  const charset = charsetOf(profile);
  const { title, summary } = ERRORS[code];
  const message = [
    element('p', {}, withoutControls(notice ?? summary)),
    element('p', {}, `Code: ${code}`),
    element('p', {}, element('a', { href: homeUrl }, 'All catalogs')),
  ];
  if (profile.OutputFileType === 'WML') {
    const deck = readDeck(element('wml', {}, element('card', { id: 'error', title }, ...message)), charset);
    return deckContent(shorten(deck, profile.MaxDeckBytes, charset) ?? deck, charset);
  }
  const head = [
    element('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    element('title', {}, title),
    element('style', {}, STYLE),
  ];
  const main = element('main', {}, element('h1', {}, title), ...message);
  const html = element('html', { lang: 'en' }, element('head', {}, ...head), element('body', {}, main));
  return { mediaType: HTML_TYPE, charset, body: writeHtml(html, { charset }) };
}
