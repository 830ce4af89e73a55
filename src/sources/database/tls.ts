// Translates libpq's sslmode into connection URLs for the pg driver.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const LIKE_PSQL = 'uselibpqcompat';

/** For each sslmode, the modes to try, in order. */
const ATTEMPTS: Record<string, string[] | undefined> = {
  disable: ['disable'],
  allow: ['disable', 'require'],
  prefer: ['require', 'disable'],
  require: ['require'],
  'verify-ca': ['verify-ca'],
  'verify-full': ['verify-full'],
};

export const TLS_HINT = `Trifold verifies the server whenever sslmode is given; add ${LIKE_PSQL}=true to the URL to trust it as psql would`;

/**
 * Returns the URLs to try, in order. An explicit sslmode other than "disable" verifies the server's certificate,
 * unless the URL asks for psql's behaviour. Then "allow" and "prefer" fall back to no TLS only for a local server.
 */
export function listConnectionUrls(url: string, isLocal: boolean): string[] {
  const [base = '', ...query] = url.split('?');
  const given = new URLSearchParams(query.join('?'));
  const impliesTls = ['ssl', 'sslcert', 'sslkey', 'sslrootcert', 'sslnegotiation'].some((name) =>
    given.has(name),
  );
  const written = given.get('sslmode') ?? (impliesTls ? 'implied' : process.env.PGSSLMODE);
  const modes = ATTEMPTS[written ?? 'prefer'];
  // Leave it to the driver if the URL has one of its own modes, or other TLS parameters without a mode.
  if (!modes) return [url];

  const usesSystem = given.get('sslrootcert') === 'system';
  const isLikePsql = !usesSystem && (written === undefined || given.get(LIKE_PSQL) === 'true');
  const root = process.env.PGSSLROOTCERT ?? join(homedir(), '.postgresql', 'root.crt');
  if (usesSystem) given.delete('sslrootcert');
  else if (isLikePsql && !given.has('sslrootcert') && existsSync(root)) given.set('sslrootcert', root);
  given.set(LIKE_PSQL, 'true');

  const strict =
    written === 'disable' ? modes : ['verify-full', ...(isLocal && modes.length > 1 ? ['disable'] : [])];
  return (isLikePsql ? modes : strict).map((mode) => {
    given.set('sslmode', mode);
    return `${base}?${given.toString().replaceAll('+', '%20')}`;
  });
}
