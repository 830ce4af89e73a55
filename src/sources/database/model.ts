import { TrifoldError } from '../../engine/errors.js';
import type { Table } from '../../engine/xslt/library/sql.js';

/** A configured database as workers know it: without its password. */
export interface Database {
  name: string;
  /** The seconds for which a page that read it may be reused. */
  maxAge: number;
  /** For SQLite, an absolute path. */
  file?: string;
  /** For PostgreSQL, "host:port/database". With neither, its environment variable is not set. */
  address?: string;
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

/** About the bytes of a row as XML. */
export function sizeOfRow(row: Table['rows'][number]): number {
  return row.reduce((size, value) => size + 40 + (value?.length ?? 0), 12);
}
