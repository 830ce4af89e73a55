// One collection's index: an SQLite file in the cache folder, which all of a server's processes share.
import { mkdirSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import type { Field } from './record.js';
import { toIndexedText } from './words.js';

/** What is known of a file that has been read. */
export interface StoredFile {
  id: number;
  name: string;
  /** The stamps of the file and of any that it includes, by path. */
  stamps: [path: string, stamp: string][];
  /** When to read the file again even if it is unchanged: an embargo starts or ends, or a failed read is retried. */
  changesAt?: number;
  /** Undefined if the file is left out. */
  fields?: Field[];
  isText?: boolean;
  error?: { cause: string; line?: number };
}

type Connection = InstanceType<typeof DatabaseSync>;
type Statement = ReturnType<Connection['prepare']>;

/**
 * FTS5 gets folded words and keeps no copy of them. `texts` has the texts as they were written, for excerpts.
 * Large pages, a large buffer and rare merges all make the first index faster.
 */
const SCHEMA = `
  PRAGMA page_size = 32768;
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = NORMAL;
  CREATE TABLE IF NOT EXISTS files (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, about TEXT);
  CREATE TABLE IF NOT EXISTS texts (id INTEGER PRIMARY KEY, text TEXT);
  CREATE VIRTUAL TABLE IF NOT EXISTS words USING fts5(title, text, content='', contentless_delete=1, tokenize='ascii');
  INSERT INTO words (words, rank) VALUES ('hashsize', 8000000), ('automerge', 16), ('crisismerge', 64);`;
const TITLE_WEIGHT = 10;
const WAIT_FOR_WRITER_MS = 60_000;
const UNUSED_MS = 30 * 24 * 3600 * 1000;

export class Store {
  private readonly connection: Connection;
  /** The driver cannot finalize a statement, so each is prepared once. */
  private readonly statements = new Map<string, Statement>();

  /** With "" for `file`, SQLite keeps the index in a temporary file. */
  constructor(file: string) {
    if (file) mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    this.connection = new DatabaseSync(file, { timeout: WAIT_FOR_WRITER_MS });
    this.connection.exec(SCHEMA);
    if (file) removeUnused(file);
  }

  readAll(): StoredFile[] {
    return this.prepare('SELECT * FROM files').all().map(toStoredFile);
  }

  read(name: string): StoredFile | undefined {
    return this.prepare('SELECT * FROM files WHERE name = ?').all(name).map(toStoredFile)[0];
  }

  /**
   * `id` is given for a file that has been read before. There is no REPLACE or RETURNING here, since those make FTS5
   * write out its pending words after each file, which takes twice as long.
   */
  write({ name, ...about }: Omit<StoredFile, 'id'>, text: string, id?: number): StoredFile {
    if (id !== undefined) this.remove(id);
    const added = this.prepare('INSERT INTO files VALUES (?, ?, ?)').run(
      id ?? null,
      name,
      JSON.stringify(about),
    );
    const own = BigInt(added.lastInsertRowid);
    const title = about.fields?.find(([field]) => field === 'title')?.[1] ?? '';
    this.prepare('INSERT INTO texts VALUES (?, ?)').run(own, text);
    this.prepare('INSERT INTO words (rowid, title, text) VALUES (?, ?, ?)').run(
      own,
      toIndexedText(title),
      toIndexedText(text),
    );
    return { id: Number(own), name, ...about };
  }

  remove(id: number): void {
    for (const table of ['files', 'texts', 'words'])
      this.prepare(`DELETE FROM ${table} WHERE rowid = ?`).run(BigInt(id));
  }

  /** Another process waits until `work` is done, and then sees what it wrote. */
  inTransaction(work: () => void): void {
    this.connection.exec('BEGIN IMMEDIATE');
    try {
      work();
      this.connection.exec('COMMIT');
    } finally {
      if (this.connection.isTransaction) this.connection.exec('ROLLBACK');
    }
  }

  /** The ids of the matching files, the best first. They come as one text, since each row costs the driver far more. */
  search(expression: string): Uint32Array {
    const { ids } = this.prepare(
      `SELECT json_group_array(rowid) AS ids FROM
        (SELECT rowid FROM words WHERE words MATCH ? ORDER BY bm25(words, ${TITLE_WEIGHT}), rowid)`,
    ).all(expression)[0] as { ids: string };
    return Uint32Array.from(JSON.parse(ids) as number[]);
  }

  readText(id: number): string {
    const [row] = this.prepare('SELECT text FROM texts WHERE id = ?').all(id) as { text: string }[];
    return row?.text ?? '';
  }

  close(): void {
    this.connection.close();
  }

  private prepare(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.connection.prepare(sql)));
    return statement;
  }
}

function toStoredFile(row: unknown): StoredFile {
  const { id, name, about } = row as { id: number; name: string; about: string };
  return { ...(JSON.parse(about) as StoredFile), id, name };
}

export function deleteStore(file: string): void {
  for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
}

/** Each change of a collection's settings starts a new file, so those that nobody has opened for a month are removed. */
function removeUnused(opened: string): void {
  utimesSync(opened, new Date(), new Date());
  for (const name of readdirSync(dirname(opened)).filter((one) => one.endsWith('.sqlite'))) {
    const file = join(dirname(opened), name);
    if (Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > UNUSED_MS)
      deleteStore(file);
  }
}
