import { resolve } from 'node:path';
import type { Database } from './model.js';

/** Returns the file or server that a database URL or JDBC URL names, or undefined for an unsupported URL. */
export function placeOf(text: string, root: string): Pick<Database, 'file' | 'address'> | undefined {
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
