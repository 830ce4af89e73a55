// Runs in the child process that sqlite-process.ts starts.
import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { DatabaseSync } from '@photostructure/sqlite';
import { messageOf } from '../../engine/errors.js';
import { readStamp } from '../files/dependencies.js';
import type { Answer, SqlValue, Statement, Table } from '../../engine/xslt/library/sql.js';
import { estimateRowSize } from './model.js';

export interface SqliteQuery extends Statement {
  file: string;
  /** How long to wait for a writer's lock. */
  waitMs: number;
  maxBytes: number;
}

export type SqliteOutcome = Answer | 'too large' | { failure: string };

type Connection = InstanceType<typeof DatabaseSync>;
type Stored = string | number | bigint | Uint8Array | null;

/** The primary result codes that mean a problem with the statement: ERROR, CONSTRAINT, MISMATCH and RANGE. */
const STATEMENT_ERROR_CODES = [1, 19, 20, 25];
/** SQLITE_READONLY. When it has no extended code, it means that the statement tried to write. */
const READ_ONLY = 8;
/** File timestamps are coarse, so two writes within this time may leave the same timestamp. */
const TICK_MS = 20;
const PRIVATE_INDEX = 'mode=ro&vfs=unix-none';

const MAX_UNCOLLECTED = 32;
let uncollected = 0;

export async function runQuery(query: SqliteQuery): Promise<SqliteOutcome> {
  try {
    const file = realpathSync.native(query.file);
    const outcome = read(file, query);
    // The driver cannot finalize a statement, so a closed connection stays open until garbage collection. Until
    // then it holds a file descriptor and, in WAL mode, a lock that stops the last writer from removing the log.
    if (++uncollected >= MAX_UNCOLLECTED || existsSync(`${file}-wal`)) {
      uncollected = 0;
      globalThis.gc?.();
      await setImmediate();
    }
    return outcome;
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

function read(file: string, query: SqliteQuery): SqliteOutcome {
  const hasLog = existsSync(`${file}-wal`);
  // A WAL database with no log is not open anywhere. Locking it would create a log, or fail on a read-only disk.
  if (!hasLog && isWalMode(file)) {
    while (Math.abs(Date.now() - statSync(file).ctimeMs) < TICK_MS && !existsSync(`${file}-wal`)) pause();
    const unlocked = ifUnchanged(file, () => run(file, 'immutable=1', query));
    if (unlocked) return unlocked;
  }
  const locked = run(file, 'mode=ro', query);
  // A log that was copied to a read-only disk without its -shm index needs an index in private memory.
  const cannotOpen =
    typeof locked === 'object' && 'failure' in locked && /unable to open/.test(locked.failure);
  if (!cannotOpen || !hasLog || existsSync(`${file}-shm`)) return locked;
  return ifUnchanged(file, () => run(file, PRIVATE_INDEX, query)) ?? locked;
}

function ifUnchanged(file: string, attempt: () => SqliteOutcome): SqliteOutcome | undefined {
  const stamps = (): string => readStamp(file) + readStamp(`${file}-wal`);
  const before = stamps();
  const outcome = attempt();
  return stamps() === before ? outcome : undefined;
}

/** Header byte 18 is 2 in WAL mode. Call this with no connection open: closing the file would release its locks. */
function isWalMode(file: string): boolean {
  const [descriptor, version] = [openSync(file, 'r'), Buffer.alloc(1)];
  try {
    readSync(descriptor, version, 0, 1, 18);
    return version[0] === 2;
  } finally {
    closeSync(descriptor);
  }
}

/** Each query opens its own connection, so that no lock is kept and a replaced file is noticed. */
function run(file: string, mode: string, query: SqliteQuery, quotesStrings = false): SqliteOutcome {
  let connection: Connection | undefined;
  try {
    connection = new DatabaseSync(new URL(`${pathToFileURL(file).href}?${mode}`), {
      readOnly: true,
      timeout: query.waitMs,
      enableDoubleQuotedStringLiterals: quotesStrings,
      // Makes SQLite refuse an oversized value before it loads it into memory.
      limits: { length: Math.min(query.maxBytes, 2 ** 31 - 1) },
    });
    if (mode === PRIVATE_INDEX) connection.exec('PRAGMA locking_mode = EXCLUSIVE');
    return readTable(connection, query);
  } catch (error) {
    const { errcode = 1, sqliteExtendedCode = errcode } = error as Partial<Record<string, number>>;
    // An error that is thrown while iterating over rows has no code, so compare the message.
    if (messageOf(error) === 'string or blob too big') return 'too large';
    // Allow a double-quoted string in an old view, but not in the query, where it is probably a misspelt column.
    const [, quoted] = /^no such column: (".*") - should this be a string/s.exec(messageOf(error)) ?? [];
    if (quoted && !quotesStrings && !query.sql.includes(quoted)) return run(file, mode, query, true);
    const isRefusal =
      connection && (STATEMENT_ERROR_CODES.includes(errcode & 0xff) || sqliteExtendedCode === READ_ONLY);
    return isRefusal ? { message: messageOf(error) } : { failure: messageOf(error) };
  } finally {
    connection?.close();
  }
}

function readTable(connection: Connection, { sql, values, maxBytes }: SqliteQuery): Table | 'too large' {
  const prepared = connection.prepare(sql);
  prepared.setReturnArrays(true);
  prepared.setReadBigInts(true);
  const table: Table = { columns: prepared.columns().map(({ name }) => name), rows: [] };
  let size = 0;
  for (const found of prepared.iterate(...values.map(toStored)) as Iterable<Stored[]>) {
    const row = found.map(toText);
    if ((size += estimateRowSize(row)) > maxBytes) return 'too large';
    table.rows.push(row);
  }
  return table;
}

/** Binds integers as BigInt. The driver binds a number as a REAL, and 3.0 does not equal the text "3". */
function toStored(value: SqlValue | null): Stored {
  return typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value ?? 0) : value;
}

/** Blobs use PostgreSQL's hex format, so that both databases give the same text. */
function toText(value: Stored): string | null {
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString('hex')}`;
  return value === null ? null : String(value);
}

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)), 0, 0, TICK_MS);
}
