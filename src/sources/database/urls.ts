import { resolve } from 'node:path';
import type { Database } from './model.js';

/** Where a URL leads, in JDBC's spelling too. Nothing, if it is of no kind that we know. */
export function placeOf(text: string, root: string): Pick<Database, 'file' | 'address'> | undefined {
  const url = text.trim().replace(/^jdbc:/i, '');
  const [, path] = /^sqlite:(?:file:)?([^?]+)/i.exec(url) ?? [];
  if (path !== undefined) return { file: resolve(root, path) };
  // JDBC may leave out the host, and libpq may name a socket in the query.
  const full = url.replace(/^postgresql:(?!\/\/)/i, 'postgresql://localhost/').replace(/@\//, '@localhost/');
  if (!/^postgres(ql)?:\/\//i.test(full) || !URL.canParse(full)) return undefined;
  const { hostname, port, pathname } = new URL(full);
  const host = hostname.toLowerCase().replace(/^(127\.0\.0\.1|\[::1\]|)$/, 'localhost');
  return { address: `${host}:${port || '5432'}${pathname}` };
}
