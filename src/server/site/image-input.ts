import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { ImageInput } from '../../devices/phone/image.js';
import { messageOf, TrifoldError } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import { readStamp } from '../../sources/files/dependencies.js';
import { beingRewritten, tooLarge, type SiteFiles } from '../../sources/files/site-files.js';
import type { NamedDocument } from '../../sources/source.js';
import { missingFile } from './web-root.js';

/** A file up to this size is quicker to read at once than through Node's thread pool. */
const SMALL_BYTES = MEGABYTE;

/** Finds an image's size now and reads it later, so that an image that waits for its turn holds no memory. */
export function openImage(files: SiteFiles, { name, download }: NamedDocument, path: string): ImageInput {
  if (download) return { size: download.bytes.length, read: () => Promise.resolve(download.bytes) };
  const locate = (): { realPath?: string; size: number } => {
    const realPath = files.locate(name);
    const size = realPath === undefined ? 0 : statSync(realPath).size;
    if (size > files.limits.maxDocumentMb * MEGABYTE) throw tooLarge(name, files.limits);
    return { realPath, size };
  };
  const read = async (): Promise<Uint8Array> => {
    // The file is located again, because it may have been replaced during the wait.
    const { realPath, size } = locate();
    if (realPath !== undefined && size > SMALL_BYTES) return readInBackground(name, realPath);
    const file = files.read(name);
    if (!file) throw missingFile(path);
    return file.bytes;
  };
  return { size: locate().size, read };
}

async function readInBackground(name: string, realPath: string): Promise<Uint8Array> {
  const before = readStamp(realPath);
  const bytes = await readFile(realPath).catch((error: unknown) => {
    throw new TrifoldError({ code: 'internal-error', file: name, cause: messageOf(error) });
  });
  if (readStamp(realPath) !== before) throw beingRewritten(name);
  return bytes;
}
