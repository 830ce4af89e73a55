import type { Profile } from '../config/model.js';
import { resolveProfile, UNKNOWN_ABILITIES, type Abilities } from '../config/profiles.js';
import type { Fault } from '../engine/errors.js';
import { readDeck } from '../devices/phone/deck.js';
import { shorten } from '../devices/phone/shorten.js';
import { element, type Events } from '../engine/xml/events.js';
import { withoutControls } from '../engine/xml/text.js';
import { serializeResult, chooseDeckCharset, serializeDeck } from './content.js';
import { ERRORS } from './error-texts.js';
import type { Content } from './page.js';
import { Wording } from '../common/wording.js';
import { buildThemeCss } from './theme.js';

/** Matches the theme of the built-in view. */
const STYLE = `body { margin: 0; border-top: 6px solid var(--accent); color: var(--text); background: var(--page); font: 1em/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
  main { display: block; max-width: 44em; margin: 0 auto; padding: 8px 16px } a { color: var(--link) }
  h1 { font-family: 'Iowan Old Style', Palatino, Georgia, serif; line-height: 1.15 }
  @media (min-width: 560px) { h1 { margin-top: 1em; font-size: 2.6em; letter-spacing: -.02em } }`;

const EXPLAINED_STYLE = `main { max-width: 56em } pre { overflow-x: auto; padding: 1em; background: var(--card); border: 1px solid var(--line) }`;

/** The details that a site's author needs to fix an error. They must never be shown to visitors. */
export interface Explanation {
  /** The file and line. */
  place: string;
  cause: string;
  lines: { number: number; text: string; isAtFault: boolean }[];
}

interface ErrorPageOptions {
  profile: Profile;
  abilities?: Abilities;
  homeUrl: string;
  accent?: string;
  language?: string;
  explanation?: Explanation;
}

/** Builds an error page without XSLT, because it must work even when every stylesheet fails. */
export function buildErrorPage({ code, notice }: Fault, options: ErrorPageOptions): Content {
  const { abilities = UNKNOWN_ABILITIES, homeUrl, language, explanation } = options;
  const profile = resolveProfile(options.profile, abilities);
  const isDeck = profile.OutputFileType === 'WML';
  const wording = Wording.of(language);
  const { status } = ERRORS[code];
  const translated = wording.file.errors?.[status] ?? wording.file.errors?.[status < 500 ? 400 : 500];
  const { title, summary } = translated ?? ERRORS[code];
  // A notice gives the specific cause and exists only in English, so it follows the translated summary.
  const inEnglish =
    translated && notice
      ? [element('p', { [isDeck ? 'xml:lang' : 'lang']: 'en' }, withoutControls(notice))]
      : [];
  const message = [
    ...(explanation
      ? formatExplanation(explanation, isDeck)
      : [element('p', {}, withoutControls(translated ? summary : (notice ?? summary))), ...inEnglish]),
    element('p', {}, `${wording.say('code')}: ${code}`),
    element('p', {}, element('a', { href: homeUrl }, wording.say('allCatalogs'))),
  ];
  if (isDeck) {
    const mayUseUtf8 = abilities.readsUtf8 !== false;
    const charset = chooseDeckCharset({ profile, abilities, language, mayUseUtf8 });
    const deck = readDeck(element('wml', {}, element('card', { id: 'error', title }, ...message)), charset);
    return serializeDeck(shorten(deck, profile.MaxDeckBytes, charset) ?? deck, charset);
  }
  const head = [
    element('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    element('title', {}, title),
    element('style', {}, buildThemeCss(options.accent), STYLE, explanation ? EXPLAINED_STYLE : ''),
  ];
  const main = element('main', {}, element('h1', {}, title), ...message);
  const events = element(
    'html',
    { lang: translated ? wording.language : 'en' },
    element('head', {}, ...head),
    element('body', {}, main),
  );
  return serializeResult({ events, output: {} }, { profile: { ...profile, Convert: 'ON' }, abilities });
}

/** Lays out an error's details. A deck has room only for the line with the error, not for the lines around it. */
function formatExplanation({ place, cause, lines }: Explanation, isDeck: boolean): Events[] {
  const paragraph = (text: string): Events[] => (text ? [element('p', {}, withoutControls(text))] : []);
  const top = [
    ...(place ? [element('p', {}, element('b', {}, withoutControls(place)))] : []),
    ...paragraph(cause),
  ];
  if (isDeck) return [...top, ...paragraph(lines.find(({ isAtFault }) => isAtFault)?.text ?? '')];
  const listing = lines.map(({ number, text, isAtFault }) => {
    const line = `${String(number).padStart(4)}  ${withoutControls(text.replaceAll('\t', '  '))}\n`;
    return element(isAtFault ? 'mark' : 'span', {}, line);
  });
  return listing.length ? [...top, element('pre', { tabindex: '0' }, ...listing)] : top;
}
