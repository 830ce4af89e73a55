import { mendSlips, type Slip } from '../../catalog/slips.js';
import { parseDocument, type ParsedDocument } from '../../engine/xml/document.js';
import { toUtf8 } from '../../engine/xml/encoding.js';
import type { XmlInput } from '../../engine/xml/input.js';

/** Parses a document after repairing simple syntax errors, for the built-in view. Returns undefined if that fails. */
export function parseRepaired(input: XmlInput): (ParsedDocument & { slips: Slip[] }) | undefined {
  try {
    const { xml, slips } = mendSlips(Buffer.from(toUtf8(input)).toString());
    const mended = { ...input, bytes: Buffer.from(xml), charset: 'utf-8' };
    return slips.length ? { ...parseDocument(mended, { isShared: true }), slips } : undefined;
  } catch {
    // The caller reports the original parse error, which is more useful than this one.
    return undefined;
  }
}
