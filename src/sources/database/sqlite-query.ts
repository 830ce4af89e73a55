// In a process that does nothing else.
import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { DatabaseSync } from '@photostructure/sqlite';
import { messageOf } from '../../engine/errors.js';
import { stampOf } from '../files/dependencies.js';
import type { Answer, SqlValue, Statement, Table } from '../../engine/xslt/library/sql.js';
import { sizeOfRow } from './model.js';

export interface SqliteQuery extends Statement {
  file: string;
  /** How long to wait for a writer's lock. */
  waitMs: number;
  maxBytes: number;
}

export type SqliteOutcome = Answer | 'too large' | { failure: string };

type Stored = string | number | bigint | Uint8Array | null;

/** SQLite's primary result codes that are about the statement: ERROR, CONSTRAINT, MISMATCH and RANGE. */
const OF_THE_STATEMENT = [1, 19, 20, 25];
/** Without a suffix, READONLY means that the statement writes. */
const READ_ONLY = 8;
/** File times move in ticks, so a write this soon after another may leave the same one. */
const TICK_MS = 20;

const MAX_UNCOLLECTED = 32;
let uncollected = 0;

export async function outcomeOf(query: SqliteQuery): Promise<SqliteOutcome> {
  try {
    const file = realpathSync.native(query.file);
    const outcome = read(file, query);
    // The driver cannot finalize a statement, so a closed connection lives until that is collected. Meanwhile it
    // holds a descriptor, and in the write-ahead mode a lock that keeps the last writer from removing the log.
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
  // Nobody has it open. To take a lock would leave a log beside it, or fail on a read-only disk.
  if (!hasLog && usesLog(file)) {
    while (Math.abs(Date.now() - statSync(file).ctimeMs) < TICK_MS && !existsSync(`${file}-wal`)) pause();
    const unlocked = ifUnchanged(file, () => run(file, 'immutable=1', query));
    if (unlocked) return unlocked;
  }
  const locked = run(file, 'mode=ro', query);
  // A log that was copied to a read-only disk without its index needs one in private memory.
  const lacksIndex =
    typeof locked === 'object' && 'failure' in locked && hasLog && !existsSync(`${file}-shm`);
  return (
    (lacksIndex &&
      /unable to open/.test(locked.failure) &&
      ifUnchanged(file, () => run(file, PRIVATE_INDEX, query))) ||
    locked
  );
}

const PRIVATE_INDEX = 'mode=ro&vfs=unix-none';

function ifUnchanged(file: string, attempt: () => SqliteOutcome): SqliteOutcome | undefined {
  const stamps = (): string => stampOf(file) + stampOf(`${file}-wal`);
  const before = stamps();
  const outcome = attempt();
  return stamps() === before ? outcome : undefined;
}

/** Byte 18 of the header is 2 in the write-ahead mode. No connection may be open, or it would lose its locks. */
function usesLog(file: string): boolean {
  const [descriptor, version] = [openSync(file, 'r'), Buffer.alloc(1)];
  try {
    readSync(descriptor, version, 0, 1, 18);
    return version[0] === 2;
  } finally {
    closeSync(descriptor);
  }
}

/** Each query has its own connection, so that no lock is kept and a replaced file is seen. */
function run(file: string, mode: string, query: SqliteQuery, quotesStrings = false): SqliteOutcome {
  let connection: InstanceType<typeof DatabaseSync> | undefined;
  try {
    connection = new DatabaseSync(new URL(`${pathToFileURL(file).href}?${mode}`), {
      readOnly: true,
      timeout: query.waitMs,
      enableDoubleQuotedStringLiterals: quotesStrings,
      // So that a larger value is refused before it is read.
      limits: { length: Math.min(query.maxBytes, 2 ** 31 - 1) },
    });
    if (mode === PRIVATE_INDEX) connection.exec('PRAGMA locking_mode = EXCLUSIVE');
    return tableOf(connection, query);
  } catch (error) {
    const { errcode = 1, sqliteExtendedCode = errcode } = error as {
      errcode?: number;
      sqliteExtendedCode?: number;
    };
    // An error that comes while the rows are read has no code.
    if (messageOf(error) === 'string or blob too big') return 'too large';
    // An old view may hold a string in double quotes. In the query itself, that is more likely a misspelt column.
    const [, quoted] = /^no such column: (".*") - should this be a string/s.exec(messageOf(error)) ?? [];
    if (quoted && !quotesStrings && !query.sql.includes(quoted)) return run(file, mode, query, true);
    const isRefusal =
      connection && (OF_THE_STATEMENT.includes(errcode & 0xff) || sqliteExtendedCode === READ_ONLY);
    return isRefusal ? { message: messageOf(error) } : { failure: messageOf(error) };
  } finally {
    connection?.close();
  }
}

function tableOf(
  connection: InstanceType<typeof DatabaseSync>,
  { sql, values, maxBytes }: SqliteQuery,
): Table | 'too large' {
  const prepared = connection.prepare(sql);
  prepared.setReturnArrays(true);
  prepared.setReadBigInts(true);
  const table: Table = { columns: prepared.columns().map(({ name }) => name), rows: [] };
  let size = 0;
  for (const found of prepared.iterate(...values.map(toStored)) as Iterable<Stored[]>) {
    const row = found.map(textOf);
    if ((size += sizeOfRow(row)) > maxBytes) return 'too large';
    table.rows.push(row);
  }
  return table;
}

/** The driver binds a plain number as a REAL, which is not equal to the text "3". */
function toStored(value: SqlValue | null): Stored {
  return typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value ?? 0) : value;
}

/** Binary values are written as PostgreSQL writes them. */
function textOf(value: Stored): string | null {
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString('hex')}`;
  return value === null ? null : String(value);
}

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)), 0, 0, TICK_MS);
}
