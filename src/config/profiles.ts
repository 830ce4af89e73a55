import type { Charset } from '../engine/output/charset.js';
import type { Profile, Settings } from './model.js';
import { primarySubtag } from '../catalog/values/language-tags.js';

/** What a client says that it can read. */
export interface Abilities {
  /** The types of XHTML that the client's Accept names, best first. */
  xhtmlTypes: string[];
  refusesHtml: boolean;
  /** Undefined if the client sent no Accept-Charset. */
  readsUtf8?: boolean;
  /** The client's Accept names no XHTML type, but it displays XHTML as a browser does. */
  readsXhtml?: boolean;
}

export const UNKNOWN_ABILITIES: Abilities = { xhtmlTypes: [], refusesHtml: false };

export function getCharset({ CharacterSet }: Pick<Settings, 'CharacterSet'>): Charset {
  // `resolveProfile` replaces AUTO for each request before a page is rendered.
  return CharacterSet === '8859-1' || CharacterSet === 'AUTO' ? 'ISO-8859-1' : CharacterSet;
}

/** A profile with the settings that depend on the client filled in. */
export function resolveProfile(profile: Profile, { xhtmlTypes, readsUtf8 } = UNKNOWN_ABILITIES): Profile {
  const { CharacterSet, OutputFileType: asked, Profile: device } = profile;
  if (CharacterSet !== 'AUTO' && asked !== 'XHTML') return profile;
  const OutputFileType = asked !== 'XHTML' || xhtmlTypes.length ? asked : device === 'PHONE' ? 'WML' : 'HTML';
  const automatic = (readsUtf8 ?? OutputFileType !== 'WML') ? 'UTF-8' : 'ISO-8859-1';
  return { ...profile, OutputFileType, CharacterSet: CharacterSet === 'AUTO' ? automatic : CharacterSet };
}

/** The languages that ISO-8859-1 can write. */
const WESTERN = /^(en|af|ca|da|de|es|eu|fi|fo|fr|ga|gl|id|is|it|la|lb|ms|nb|nl|nn|no|pt|sq|sv|sw)$/;

/** Whether a charset can write a language. WAP gateways garble references to characters outside the charset. */
export function suitsLanguage(charset: Charset, language: string): boolean {
  const primary = primarySubtag(language);
  return charset === 'UTF-8' || (charset === 'US-ASCII' ? primary === 'en' : WESTERN.test(primary));
}

/** Whether HTML is converted to WML or XHTML for this client's profile. */
export function convertsHtml({ Convert, OutputFileType }: Profile): boolean {
  return Convert === 'ON' && OutputFileType !== 'HTML';
}
