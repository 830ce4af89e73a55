/** In HTML, SVG or WML. */
export const URL_ATTRIBUTE =
  /^(href|xlink:href|src|action|formaction|background|cite|data|poster|longdesc|onpick|onenterforward|onenterbackward|ontimer)$/i;

/** Browsers ignore spaces and controls in and around a scheme. */
export function isScriptUrl(url: string): boolean {
  return url.includes(':') && /^(java|vb)script:/i.test(url.replace(/[\0- ]/g, ''));
}

/** Escapes as UTF-8, so that a link means the same in a page of any charset. */
export function withAsciiOnly(url: string): string {
  return url.replace(/[\x80-\u{10ffff}]+/gu, (run) => encodeURIComponent(run));
}
