import type { Problem } from '../../engine/errors.js';
import type { SiteFiles } from '../../site/files/site-files.js';
import { MEGABYTE } from '../../engine/units.js';
import { lineAt } from '../../engine/xml/encoding.js';

const MAY_HOLD_SCRIPT = /\.([cm]?js|x?html?|xslt?|xml|svg)$/i;
const LOOKED_AT_BYTES = 8 * MEGABYTE;

/** The files whose scripts need what browsers are dropping. */
export function usesOfXsltProcessor(files: SiteFiles, names: string[]): Problem[] {
  return names.flatMap((file) => {
    const bytes = MAY_HOLD_SCRIPT.test(file) ? files.readStart(file, LOOKED_AT_BYTES) : undefined;
    // In UTF-16, a zero stands beside each letter.
    const text = bytes?.toString('latin1').replaceAll('\0', '') ?? '';
    const at = text.search(/\bXSLTProcessor\b/);
    const cause = 'It uses XSLTProcessor, which browsers are dropping; give --polyfill on to serve and build';
    return at < 0 ? [] : { file, line: lineAt(text, at), cause };
  });
}
