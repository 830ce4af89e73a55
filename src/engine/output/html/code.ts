import { referenceTo } from '../../xml/write.js';
import { replaceOutside, type Charset } from '../charset.js';

export type Language = 'script' | 'style' | 'markup';

/** JavaScript and JSON, which share their escapes. A script of any other type is data, and as a rule a template. */
const SCRIPT_TYPE = /^\s*($|module|importmap|speculationrules)|script|json|babel|jsx/i;

const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, '0');

const ESCAPES: Record<Language, (character: string) => string> = {
  script: (character) => character.replace(/[^]/g, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`),
  style: (character) => `\\${hex(character.codePointAt(0) ?? 0, 6)} `,
  markup: referenceTo,
};

export function languageOf(element: string, type = ''): Language {
  if (element === 'style') return 'style';
  return element === 'script' && SCRIPT_TYPE.test(type) ? 'script' : 'markup';
}

/** References mean nothing in a script or a style sheet, so each language's own escapes are used. */
export function writeCode(code: string, language: Language, charset: Charset): string {
  return replaceOutside(charset, code, ESCAPES[language]);
}

/** Text must not be able to close its element, or to open a script that swallows the end tag. */
export function contained(code: string, language: Language): string {
  return code.replace(
    /<(?=\/(script|style|xmp|noscript|noframes|noembed|iframe|title|textarea)|script[\s/>])/gi,
    ESCAPES[language],
  );
}
