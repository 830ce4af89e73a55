import { mendSlips, type Slip } from '../../catalog/slips.js';
import { parseDocument, type ParsedDocument } from '../../engine/xml/document.js';
import { toUtf8 } from '../../engine/xml/encoding.js';
import type { XmlInput } from '../../engine/xml/input.js';

/** A document that is malformed only by slips, for the built-in view. Nothing, if there is more wrong with it. */
export function parseMended(input: XmlInput): (ParsedDocument & { slips: Slip[] }) | undefined {
  try {
    const { xml, slips } = mendSlips(Buffer.from(toUtf8(input)).toString());
    const mended = { ...input, bytes: Buffer.from(xml), charset: 'utf-8' };
    return slips.length ? { ...parseDocument(mended, { isShared: true }), slips } : undefined;
  } catch {
    // The caller has the first error, which is the one to report.
    return undefined;
  }
}
