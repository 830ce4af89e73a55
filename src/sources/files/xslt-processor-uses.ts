import { MEGABYTE } from '../../engine/units.js';
import { lineAt } from '../../engine/xml/encoding.js';
import type { SiteFiles } from './site-files.js';

/** In search order. Scripts come first because they are the most likely to use it, and one match is often enough. */
const MAY_HOLD_SCRIPT = [/\.[cm]?js$/i, /\.(x?html?|xslt?|svg)$/i, /\.xml$/i];
const SEARCHED_BYTES = 8 * MEGABYTE;
/** Matches only code that constructs or tests for an XSLTProcessor, since the bare name may appear in prose. */
const USE = /\bnew\s+XSLTProcessor\b|\.XSLTProcessor\b|\btypeof[\s(]+XSLTProcessor\b|["']XSLTProcessor["']/;

export function mayHoldScript(name: string): boolean {
  return MAY_HOLD_SCRIPT.some((kind) => kind.test(name));
}

/** Finds the files whose scripts use XSLTProcessor, which browsers are removing. */
export function* findXsltProcessorUses(
  files: SiteFiles,
  names: string[],
): Generator<{ file: string; line: number }> {
  for (const file of MAY_HOLD_SCRIPT.flatMap((kind) => names.filter((name) => kind.test(name)))) {
    const bytes = files.readStart(file, SEARCHED_BYTES);
    if (!bytes?.includes('XSLTProcessor') && !bytes?.includes('XSLTProcessor', 0, 'utf16le')) continue;
    // Removing the zero bytes makes ASCII text in UTF-16 searchable.
    const text = bytes.toString('latin1').replaceAll('\0', '');
    const at = text.search(USE);
    if (at >= 0) yield { file, line: lineAt(text, at) };
  }
}
