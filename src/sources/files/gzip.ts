import { constants, gunzipSync } from 'node:zlib';
import { hasFileType, withoutQuery } from './file-types.js';
import { messageOf, TrifoldError } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import type { AllLimits } from '../../common/limits.js';
import { tooLarge } from './site-files.js';

/** A path, which at an origin may have a query. */
export function isPackedDocument(path: string): boolean {
  return hasFileType(withoutQuery(path), 'packedCatalog');
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** A document's bytes, if need be unpacked. The size limit holds for what they grow to. */
export function unpacked(bytes: Uint8Array, file: string, limits: AllLimits): Uint8Array {
  try {
    return isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: limits.maxDocumentMb * MEGABYTE }) : bytes;
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(file, limits);
    throw new TrifoldError({
      code: 'malformed-document',
      file,
      cause: `It cannot be unpacked: ${messageOf(error)}`,
    });
  }
}

/** Unpacks the first few kilobytes of a file. What cannot be unpacked is left as it is. */
export function unpackedStart(bytes: Uint8Array): Uint8Array {
  try {
    return isGzip(bytes)
      ? gunzipSync(bytes.subarray(0, 4096), { finishFlush: constants.Z_SYNC_FLUSH })
      : bytes;
  } catch {
    return bytes;
  }
}
