import { resolve } from 'node:path';
import { TrifoldError } from '../../engine/errors.js';
import type { Table } from '../../engine/xslt/library/sql.js';

/** A configured database without its password, so that it can be sent to workers. */
export interface Database {
  name: string;
  /** How many seconds a page that read this database may be cached. */
  maxAge: number;
  /** For SQLite, an absolute path. */
  file?: string;
  /** For PostgreSQL, "host:port/database". Both this and `file` are undefined if the URL's variable is not set. */
  address?: string;
}

/** Returns the file or server that a database URL or JDBC URL names, or undefined for an unsupported URL. */
export function parseDatabaseUrl(text: string, root: string): Pick<Database, 'file' | 'address'> | undefined {
  const url = text.trim().replace(/^jdbc:/i, '');
  const [, path] = /^sqlite:(?:file:)?([^?]+)/i.exec(url) ?? [];
  if (path !== undefined) return { file: resolve(root, path) };
  // A JDBC URL may omit the host, and so may a libpq URL that names a socket in its query.
  const full = url.replace(/^postgresql:(?!\/\/)/i, 'postgresql://localhost/').replace(/@\//, '@localhost/');
  if (!/^postgres(ql)?:\/\//i.test(full) || !URL.canParse(full)) return undefined;
  const { hostname, port, pathname } = new URL(full);
  const host = hostname.toLowerCase().replace(/^(127\.0\.0\.1|\[::1\]|)$/, 'localhost');
  return { address: `${host}:${port || '5432'}${pathname}` };
}

export function unavailable({ name }: Database, why: string): TrifoldError {
  return new TrifoldError({
    code: 'database-failed',
    cause: `The database ${name} cannot be read: ${why}`,
    notice: `The database ${name} cannot be reached. Try again shortly.`,
  });
}

export function resultTooLarge(maxDocumentMb: number): TrifoldError {
  const cause = `A query's result is over the size limit of ${maxDocumentMb} MB (max-document-mb).`;
  return new TrifoldError({ code: 'limit-exceeded', cause, notice: cause });
}

/** Estimates the size in bytes of a row once it is written as XML. */
export function estimateRowSize(row: Table['rows'][number]): number {
  return row.reduce((size, value) => size + 40 + (value?.length ?? 0), 12);
}
