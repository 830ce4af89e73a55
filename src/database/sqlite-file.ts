// The driver cannot see other programs' locks, and takes its own by making a folder beside the database, which
// fails on a read-only disk and outlives a stopped worker. So each worker opens the file through a private link.
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type * as Sqlite from 'node-sqlite3-wasm';
import { onDemand } from '../on-demand.js';
import { realPathOf } from '../source/site-files.js';
import { stampOf } from '../source/sources.js';

const sqlite = onDemand('node-sqlite3-wasm') as () => typeof Sqlite;

/** File times move in ticks, so a write this soon after another may leave the same one. */
const TICK_MS = 20;

/** A database as it was at one moment. */
export class Snapshot {
  readonly connection: Sqlite.Database;
  private readonly real: string;
  private readonly stamp: string;
  private readonly logStamp: string;
  private readonly isSettled: boolean;

  /** Throws if the file is missing, or is no database. */
  constructor(private readonly file: string) {
    this.real = realPathOf(file) ?? file;
    const log = `${this.real}-wal`;
    [this.stamp, this.logStamp] = [stampOf(file), stampOf(log)];
    const changedAt = Math.max(
      statSync(file).ctimeMs,
      statSync(log, { throwIfNoEntry: false })?.ctimeMs ?? 0,
    );
    this.isSettled = Date.now() - changedAt > TICK_MS;

    const folder = mkdtempSync(join(tmpdir(), 'trifold-sqlite-'));
    try {
      const link = join(folder, 'db');
      // Windows lets few users make links.
      (process.platform === 'win32' ? copyFileSync : symlinkSync)(this.real, link);
      // What is committed may be in the write-ahead log alone.
      if (existsSync(log)) copyFileSync(log, `${link}-wal`);
      this.connection = opened(link);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** What was read from it is of one committed state. */
  isIntact(): boolean {
    return stampOf(this.file) === this.stamp && !isBeingWritten(this.real);
  }

  isCurrent(): boolean {
    return (
      this.isSettled && stampOf(`${this.real}-wal`) === this.logStamp && stampOf(this.file) === this.stamp
    );
  }
}

function opened(file: string): Sqlite.Database {
  const connection = new (sqlite().Database)(file, { readOnly: true });
  try {
    // The first read takes the lock and opens the log for good, and neither needs the folder after that.
    connection.exec(
      'PRAGMA locking_mode = EXCLUSIVE; PRAGMA query_only = ON; SELECT count(*) FROM sqlite_master',
    );
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** SQLite writes the first bytes of its rollback journal just before it changes the file, and clears them after. */
function isBeingWritten(file: string): boolean {
  let journal: number | undefined;
  try {
    if (!existsSync(`${file}-journal`)) return false;
    journal = openSync(`${file}-journal`, 'r');
    const start = Buffer.alloc(1);
    readSync(journal, start);
    return start[0] !== 0;
  } catch {
    // It has just gone, so the file has just changed.
    return true;
  } finally {
    if (journal !== undefined) closeSync(journal);
  }
}
