import { constants, gunzipSync } from 'node:zlib';
import { hasFileType, withoutQuery } from './file-types.js';
import { messageOf, TrifoldError } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import type { AllLimits } from '../../common/limits.js';
import { tooLarge } from './site-files.js';

/** Whether a path ends in .xml.gz. An origin's path may have a query, which is ignored. */
export function isGzippedDocument(path: string): boolean {
  return hasFileType(withoutQuery(path), 'packedCatalog');
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Decompresses a document if it is gzipped. The size limit applies to the decompressed bytes. */
export function gunzipDocument(bytes: Uint8Array, file: string, limits: AllLimits): Uint8Array {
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

/** Decompresses the first 4 KB of a gzipped file. Returns other or corrupt bytes unchanged. */
export function gunzipFirstBytes(bytes: Uint8Array): Uint8Array {
  try {
    return isGzip(bytes)
      ? gunzipSync(bytes.subarray(0, 4096), { finishFlush: constants.Z_SYNC_FLUSH })
      : bytes;
  } catch {
    return bytes;
  }
}
