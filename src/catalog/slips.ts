// Repairs syntax errors that are common in XML built by string concatenation, and have only one likely meaning.
import { characterEntities } from 'character-entities';
import { lineAt } from '../engine/xml/encoding.js';

/** Matches "&" and references. CDATA, comments and processing instructions are matched only so they can be skipped. */
const AMPERSAND =
  /<!\[CDATA\[[^]*?(?:]]>|$)|<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|&(?:(#\d+|#x[\da-fA-F]+|[\w.:-]+);)?/g;
const CONTROL = /[^\t\n\r\x20-\u{10ffff}]/gu;
const PREDEFINED = /^(amp|lt|gt|quot|apos|#.*)$/;

export interface Slip {
  line: number;
  cause: string;
}

/** Repairs bare ampersands, HTML entities and control characters. Each kind of error is reported once. */
export function mendSlips(xml: string): { xml: string; slips: Slip[] } {
  const found = new Map<string, number>();
  const note = (cause: string, at: number, replacement: string): string => {
    if (!found.has(cause)) found.set(cause, at);
    return replacement;
  };
  const declared = new Set(Array.from(xml.matchAll(/<!ENTITY\s+([\w.:-]+)/g), ([, name]) => name));
  const mended = xml
    .replace(CONTROL, (_, at: number) => note('A control character is not allowed in XML', at, ' '))
    .replace(AMPERSAND, (whole, name: string | undefined, at: number) => {
      if (!whole.startsWith('&') || (name && (PREDEFINED.test(name) || declared.has(name)))) return whole;
      if (name === undefined) return note('A bare "&" must be written "&amp;"', at, '&amp;');
      const text = Object.hasOwn(characterEntities, name) ? characterEntities[name] : undefined;
      const references =
        text && Array.from(text, (character) => `&#${character.codePointAt(0) ?? 0};`).join('');
      return references
        ? note(
            `&${name}; is an HTML entity that this document does not declare; write the character itself`,
            at,
            references,
          )
        : whole;
    });
  return {
    xml: mended,
    slips: Array.from(found, ([cause, at]) => ({ line: lineAt(xml, at), cause })).slice(0, 10),
  };
}
