import { closeSync, constants, existsSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { gunzipSync, constants as zlib } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { readStamp } from './dependencies.js';
import {
  classifyByContent,
  classifyByName,
  DATABASE,
  needsContentCheck,
  SQLITE_SIGNATURE,
} from './private-kinds.js';

export const CONFIGURED_DATABASE = 'it is a database of this site';

/** Enough for a key that follows a chain of certificates. */
const START_BYTES = 32 * 1024;
const SQLITE_SIDE_FILE = /-(wal|shm|journal)$/;

/** The results of content checks, by path and stamp. An empty string means that the file is public. */
const kinds = new LRUCache<string, string>({ max: 10_000 });

/** Returns the kind of private file at a real path, such as "a database". `publicName` may be the name of a link. */
export function classifyFile(path: string, publicName: string): string | undefined {
  const name = basename(path);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const byName = classifyByName(publicName) ?? classifyByName(name);
  if (byName !== undefined || !needsContentCheck(name)) return byName;
  const key = `${path} ${readStamp(path)}`;
  let kind = kinds.get(key);
  if (kind === undefined) {
    if (isSqliteFile(path)) return DATABASE;
    const start = readStart(path, START_BYTES);
    if (start === undefined) return undefined;
    kinds.set(key, (kind = classifyByContent(name, start) ?? ''));
  }
  return kind || undefined;
}

/** Whether a file is an SQLite database or a journal. A journal's header may be erased, so its database is read too. */
export function isSqliteFile(path: string): boolean {
  const database = path.replace(SQLITE_SIDE_FILE, '');
  // A -shm file means that the database is in use. Opening and closing it would release a host application's locks.
  if (existsSync(`${database}-shm`)) return true;
  return [...new Set([database, path])].some((one) => SQLITE_SIGNATURE.test(readStart(one, 16) ?? ''));
}

/** Whether a real path is one of these SQLite files or a journal of one. Inodes are compared, so that links count. */
export function belongsToDatabase(path: string, databases: { file?: string }[]): boolean {
  return databases.some(({ file }) => {
    const id = file && identify(file);
    return id !== undefined && [path, path.replace(SQLITE_SIDE_FILE, '')].some((one) => identify(one) === id);
  });
}

function identify(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

/** Returns undefined if the file cannot be read. The code that later sends the file reports that error. */
function readStart(path: string, length: number): string | undefined {
  let file: number | undefined;
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const buffer = Buffer.allocUnsafe(length);
    return gunzipStart(buffer.subarray(0, readSync(file, buffer))).toString('latin1', 0, length);
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Returns the bytes unchanged if they are not gzip. Decompresses only 4 KB, which can grow a thousandfold. */
function gunzipStart(bytes: Buffer): Buffer {
  try {
    return bytes[0] === 0x1f
      ? gunzipSync(bytes.subarray(0, 4096), { finishFlush: zlib.Z_SYNC_FLUSH })
      : bytes;
  } catch {
    return bytes;
  }
}
