import { MEGABYTE } from '../../engine/units.js';
import { lineAt } from '../../engine/xml/encoding.js';
import type { SiteFiles } from './site-files.js';

/** Scripts come first, since they are the likeliest to use it, and one use settles the matter. */
const MAY_HOLD_SCRIPT = [/\.[cm]?js$/i, /\.(x?html?|xslt?|svg)$/i, /\.xml$/i];
const LOOKED_AT_BYTES = 8 * MEGABYTE;
/** The name alone may be prose about XSLT, so it counts only where code makes or tests one. */
const USE = /\bnew\s+XSLTProcessor\b|\.XSLTProcessor\b|\btypeof[\s(]+XSLTProcessor\b|["']XSLTProcessor["']/;

export function mayHoldScript(name: string): boolean {
  return MAY_HOLD_SCRIPT.some((kind) => kind.test(name));
}

/** The files whose scripts need the XSLTProcessor that browsers are dropping. */
export function* findXsltProcessorUses(
  files: SiteFiles,
  names: string[],
): Generator<{ file: string; line: number }> {
  for (const file of MAY_HOLD_SCRIPT.flatMap((kind) => names.filter((name) => kind.test(name)))) {
    const bytes = files.readStart(file, LOOKED_AT_BYTES);
    if (!bytes?.includes('XSLTProcessor') && !bytes?.includes('XSLTProcessor', 0, 'utf16le')) continue;
    // In UTF-16, a zero stands beside each letter.
    const text = bytes.toString('latin1').replaceAll('\0', '');
    const at = text.search(USE);
    if (at >= 0) yield { file, line: lineAt(text, at) };
  }
}
