// In a worker, so that the time limit ends a query by ending the worker.
import type * as Sqlite from 'node-sqlite3-wasm';
import { messageOf, TrifoldError } from '../errors.js';
import { MEGABYTE } from '../limits.js';
import {
  resultTooLarge,
  sizeOfRow,
  unavailable,
  type Answer,
  type Database,
  type Statement,
  type Table,
} from './model.js';
import { Snapshot } from './sqlite-file.js';

const WAIT_FOR_WRITER_MS = 1000;
const PAUSE_MS = 10;

const snapshots = new Map<string, Snapshot>();

export function querySqlite(
  database: Database,
  file: string,
  statement: Statement,
  maxDocumentMb: number,
): Answer {
  const giveUpAt = performance.now() + WAIT_FOR_WRITER_MS;
  for (;;) {
    let why = 'another program keeps writing to it';
    try {
      const snapshot = snapshotOf(file);
      const answer = answerOf(snapshot.connection, statement, maxDocumentMb);
      if (snapshot.isIntact()) return answer;
    } catch (error) {
      if (error instanceof TrifoldError) throw error;
      why = messageOf(error);
      // Anything else may be a file that is half written.
      if ((error as NodeJS.ErrnoException).syscall === 'stat') throw unavailable(database, why);
    }
    if (performance.now() > giveUpAt) throw unavailable(database, why);
    pause();
  }
}

function snapshotOf(file: string): Snapshot {
  const known = snapshots.get(file);
  if (known?.isCurrent()) return known;
  snapshots.delete(file);
  known?.connection.close();
  const snapshot = new Snapshot(file);
  snapshots.set(file, snapshot);
  return snapshot;
}

function answerOf(connection: Sqlite.Database, { sql, values }: Statement, maxDocumentMb: number): Answer {
  let prepared: Sqlite.Statement | undefined;
  try {
    prepared = connection.prepare(sql);
    const table: Table = { columns: takeColumns(prepared), rows: [] };
    let size = 0;
    for (const found of prepared.iterate(values)) {
      const row = (Object.values(found) as Sqlite.SQLiteValue[]).map(textOf);
      if ((size += sizeOfRow(row)) > maxDocumentMb * MEGABYTE) throw resultTooLarge(maxDocumentMb);
      table.rows.push(row);
    }
    return table;
  } catch (error) {
    if (error instanceof TrifoldError) throw error;
    return { message: messageOf(error) };
  } finally {
    finalize(prepared);
  }
}

/**
 * The driver gives rows as objects, which lose a column that has another's name, and all names if there is
 * no row. So its private method is asked for them, and made to give numbers. Its version is pinned for this.
 */
function takeColumns(prepared: Sqlite.Statement): string[] {
  const inner = prepared as unknown as { _getColumnNames(): string[] };
  const columns = inner._getColumnNames();
  inner._getColumnNames = () => columns.map((_, n) => String(n));
  return columns;
}

function finalize(prepared?: Sqlite.Statement): void {
  try {
    prepared?.finalize();
  } catch {
    // It repeats the error of the last step.
  }
}

/** Binary values are written as PostgreSQL writes them. */
function textOf(value: Sqlite.SQLiteValue): string | null {
  return value instanceof Uint8Array
    ? `\\x${Buffer.from(value).toString('hex')}`
    : value === null
      ? null
      : String(value);
}

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)), 0, 0, PAUSE_MS);
}
