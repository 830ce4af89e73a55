import { encodeText } from '../platform.js';

/** In HTML, SVG or WML. */
export const URL_ATTRIBUTE =
  /^(href|xlink:href|src|action|formaction|background|cite|data|poster|longdesc|onpick|onenterforward|onenterbackward|ontimer)$/i;

/** Browsers ignore spaces and controls in and around a scheme. */
export function isScriptUrl(url: string): boolean {
  return url.includes(':') && /^(java|vb)script:/i.test(url.replace(/[\0- ]/g, ''));
}

export function percentEncoded(text: string, encoding?: string): string {
  return Array.from(
    encodeText(text, encoding),
    (byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`,
  ).join('');
}

/** Escapes as UTF-8, so that a link means the same in a page of any charset. */
export function withAsciiOnly(url: string): string {
  return /[^\0-\x7f]/.test(url) ? url.replace(/[^\0-\x7f]+/g, (run) => percentEncoded(run)) : url;
}

/** A URL as a page may hold it. Nothing, if it runs a script: it may have come from a catalog. */
export function safeUrl(url: string, allowsScripts: boolean): string | undefined {
  if (!/[:\x80-\uffff]/.test(url)) return url;
  return !allowsScripts && isScriptUrl(url) ? undefined : withAsciiOnly(url);
}

/** A URL for a deck, in which "$" would start a variable. */
export function deckUrl(url: string): string {
  return (safeUrl(url.trim(), false) ?? '').replaceAll('$', '%24');
}
