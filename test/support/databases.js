import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import pg from 'pg';
import { config, range, xsl } from './fixtures.js';
import { scratch } from './site.js';
import { freePort, until } from './sockets.js';
import { POSTGRES } from './tools.js';

export const PASSWORD = 'open-sesame';
export const WINES = `CREATE TABLE wines (id integer PRIMARY KEY, name text, price text);
  INSERT INTO wines VALUES ${range(1, 120)
    .map((n) => `(${n}, '${n % 2 ? 'Rioja' : 'Rosé'} ${n}', ${n === 2 ? 'NULL' : `'$${n}.50'`})`)
    .join()}`;

export function writeSqlite(file, sql = WINES) {
  mkdirSync(dirname(file), { recursive: true });
  const database = new DatabaseSync(file);
  database.exec(sql);
  database.close();
}

/** A real PostgreSQL on loopback, with the table of wines. */
export async function startPostgres() {
  const [folder, port] = [scratch(), await freePort()];
  // It refuses to run as root.
  const nobody = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : undefined;
  if (nobody) chownSync(folder, nobody.uid, nobody.gid);
  const options = { ...nobody, cwd: folder, env: {} };
  writeFileSync(join(folder, 'password'), PASSWORD);
  execFileSync(
    join(POSTGRES, 'initdb'),
    '-D data -U shop -E UTF8 -A scram-sha-256 --pwfile password --no-sync'.split(' '),
    options,
  );

  const url = `postgresql://shop:${PASSWORD}@127.0.0.1:${port}/postgres`;
  const ask = async (sql) => {
    const client = new pg.Client(url);
    await client.connect();
    return client.query(sql).finally(() => client.end());
  };
  let server;
  const start = async () => {
    server = spawn(
      join(POSTGRES, 'postgres'),
      ['-D', 'data', '-F', '-h', '127.0.0.1', '-p', port, '-k', ''],
      { ...options, stdio: 'ignore' },
    );
    await until(() => ask('SELECT 1'));
  };
  const stop = () => (server.kill('SIGINT'), once(server, 'exit'));
  await start();
  await ask(WINES);
  return { url, port, folder, owner: options, ask, start, stop };
}

export function configWith(rules, databases) {
  const [[file, text]] = Object.entries(config(rules));
  return { [file]: text.replace('</Styles>', `<Extensions>${databases}</Extensions>$&`) };
}

/** A stylesheet in which `$db` is the database "shop". */
export function sqlXsl(body, open = "sql:new('shop')", namespace = 'http://xml.apache.org/xalan/sql') {
  return xsl(
    `<xsl:param name="sql"/><xsl:param name="value"/>
    <xsl:template match="/" xmlns:sql="${namespace}"><xsl:variable name="db" select="${open}"/>${body}</xsl:template>`,
    '1.0',
  );
}
