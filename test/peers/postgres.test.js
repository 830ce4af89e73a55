import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { after, before, describe, it } from 'node:test';
import { PASSWORD, sqlXsl, startPostgres } from '../support/databases.js';
import { range } from '../support/fixtures.js';
import { until } from '../support/sockets.js';
import { withoutPostgres } from '../support/tools.js';
import { itReads, RUN, serve } from '../support/sql.js';

describe('PostgreSQL', { skip: withoutPostgres() }, () => {
  let server;
  before(async () => (server = await startPostgres()));
  after(() => server.stop());
  const ours = async (where = 'true') =>
    (
      await server.ask(`SELECT pid FROM pg_stat_activity WHERE application_name = 'trifold' AND ${where}`)
    ).rows.map(({ pid }) => pid);

  itReads(() => server.url);

  it('reads nested comments, and "$" in a name', async (test) => {
    const { values } = serve(test, server.url);
    assert.deepEqual(await values('SELECT /* a /* ? */ ; ? */ id AS a$2 FROM wines WHERE id = ?', '3'), [
      '3',
    ]);
  });

  it('is found by its JDBC URL, with its own URL in the environment', async (test) => {
    process.env.TRIFOLD_TEST_DATABASE = server.url;
    const stylesheet = sqlXsl(
      RUN,
      `sql:new('org.postgresql.Driver', 'jdbc:postgresql://localhost:${server.port}/postgres', 'any', 'any')`,
    );
    const { values } = serve(test, 'env:TRIFOLD_TEST_DATABASE', { stylesheet });
    assert.deepEqual(await values("SELECT date '2020-01-02', 1.50, $x$?$x$, '{\"a\": 1}'::jsonb ?? 'a'"), [
      '2020-01-02',
      '1.50',
      '?',
      't',
    ]);
  });

  it("keeps a role's own shorter statement_timeout", async (test) => {
    const timeout = () => serve(test, server.url).values("SELECT current_setting('statement_timeout')");
    assert.deepEqual(await timeout(), ['11s']);
    await server.ask("ALTER ROLE shop SET statement_timeout = '1500ms'");
    test.after(() => server.ask('ALTER ROLE shop RESET statement_timeout'));
    assert.deepEqual(await timeout(), ['1500ms']);
  });

  it('gives sslmode the meaning that psql does, but for a URL that asks for a verified server', async (test) => {
    const usesTls = async (query) => {
      const { values, close } = serve(test, `${server.url}?${query.replaceAll('&', '&amp;')}`);
      const [found = 'refused'] = await values('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');
      await close();
      return found;
    };
    const expect = async (table) => {
      for (const [query, wanted] of Object.entries(table)) assert.equal(await usesTls(query), wanted, query);
    };
    await expect({ '': 'f', 'sslmode=prefer': 'f', 'sslmode=require&uselibpqcompat=true': 'refused' });
    const certificate =
      'req -x509 -newkey rsa:2048 -nodes -subj /CN=other -keyout data/server.key -out data/server.crt';
    execFileSync('openssl', certificate.split(' '), { ...server.owner, stdio: 'ignore' });
    await server.ask('ALTER SYSTEM SET ssl = on');
    await server.stop();
    await server.start();
    const root = `sslrootcert=${server.folder}/data/server.crt`;
    await expect({
      '': 't',
      'sslmode=prefer': 'refused',
      'sslmode=require': 'refused',
      'sslmode=require&uselibpqcompat=true': 't',
      'sslmode=allow&uselibpqcompat=true': 'f',
      [`sslmode=verify-ca&uselibpqcompat=true&${root}`]: 't',
      [`sslmode=verify-full&uselibpqcompat=true&${root}`]: 'refused',
    });
  });

  it('keeps to one connection for each worker, and lets no query change the next', async (test) => {
    const { values } = serve(test, server.url);
    const pids = await Promise.all(
      range(1, 30).map((n) => values(`SELECT pg_backend_pid(), set_config('search_path', 'x${n}', false)`)),
    );
    assert.ok(new Set(pids.map(([pid]) => pid)).size <= 2);
    assert.deepEqual(await values('SELECT count(*) FROM wines'), ['120']);
  });

  it('ends a query on the server when its page is given up', async (test) => {
    const { query, close } = serve(test, server.url, { limits: { timeLimitMs: 600_000 } });
    const page = query('SELECT pg_sleep(600)');
    await until(async () => (await ours("wait_event = 'PgSleep'")).length);
    await close();
    await page;
    await until(async () => !(await ours()).length);
  });

  it('answers 502 while it is down, serves other pages, and comes back', async (test) => {
    const { query, get, log } = serve(test, server.url, { maxAge: 60 });
    assert.equal((await query('SELECT 1')).status, 200);
    await server.stop();
    const page = await query('SELECT 2');
    assert.deepEqual([page.status, (await get('/b.xml')).text], [502, 'fine']);
    await server.start();
    await until(async () => (await query('SELECT 2')).status === 200);
    assert.match(JSON.stringify(log), /ECONNREFUSED/);
    assert.doesNotMatch(page.text + JSON.stringify(log), new RegExp(PASSWORD));
  });

  it('answers 502 for a wrong password and for a server that says nothing', async (test) => {
    const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
    await once(silent, 'listening');
    test.after(() => silent.close());
    for (const url of [
      server.url.replace(PASSWORD, `${PASSWORD}!`),
      server.url.replace(server.port, silent.address().port),
    ]) {
      const { query, log } = serve(test, url);
      assert.equal((await query('SELECT 1')).status, 502);
      assert.doesNotMatch(JSON.stringify(log), new RegExp(PASSWORD));
    }
  });
});
