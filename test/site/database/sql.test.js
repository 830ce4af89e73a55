import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, rmSync, readFileSync, renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseSync } from '@photostructure/sqlite';
import { configWith, PASSWORD, sqlXsl, startPostgres, writeSqlite } from '../../support/databases.js';
import { range, textXsl, xsl } from '../../support/fixtures.js';
import { walk } from '../../support/pages.js';
import { startServer } from '../../support/process.js';
import { demoWith, openFor, ROOT, scratch, write } from '../../support/site.js';
import { until } from '../../support/sockets.js';
import { withoutNamespaces, withoutPostgres } from '../../support/tools.js';
import { instruction } from '../../support/web-root.js';

const SQLITE = 'sqlite:data/shop.db';
const RUN = `<xsl:if test="$value"><xsl:value-of select="sql:addParameter($db, $value)"/></xsl:if>
  <xsl:copy-of select="sql:pquery($db, $sql)"/><xsl:copy-of select="sql:getError($db)"/><xsl:value-of select="sql:close($db)"/>`;

function serve(test, url, { stylesheet = sqlXsl(RUN), maxAge = 0, limits, files } = {}) {
  const folder = write(scratch(), {
    ...configWith(
      '<Stylesheet root="a" params="sql value">a.xsl</Stylesheet><Stylesheet root="b">b.xsl</Stylesheet>',
      `<Database name="shop" url="${url}" maxAge="${maxAge}"/>`,
    ),
    'catalogs/a.xml': '<a><p><n type="int">3</n><s>Rioja%</s></p></a>',
    'catalogs/b.xml': '<b/>',
    'stylesheets/a.xsl': stylesheet,
    'stylesheets/b.xsl': textXsl("'fine'").replace('3.0', '1.0'),
    ...files,
  });
  const file = join(folder, 'data/shop.db');
  writeSqlite(file);
  const site = openFor(test, folder, { limits: { workers: 2, maxQueryLength: 500, ...limits } });
  const query = (sql, value = '') => site.get(`/a.xml?${new URLSearchParams({ sql, value })}`);
  const values = async (...args) =>
    Array.from(
      (await query(...args)).text.matchAll(/<col [^>]*?(?:\/>|>([^<]*))/g),
      ([, value = '']) => value,
    );
  return { ...site, file, query, values };
}

function itReads(urlOf) {
  it("gives Xalan's shape, with like-named columns and with no rows", async (test) => {
    const { query } = serve(test, urlOf());
    const named = (name) => `column-name="${name}" column-label="${name}"`;
    const metadata = `<metadata>${['id', '1', 'id'].map((name) => `<column-header ${named(name)}/>`).join('')}</metadata>`;
    const select = async (id) =>
      (await query(`SELECT id, name AS "1", price AS id FROM wines WHERE id = ${id}`)).text.replace(
        /^<\?.*?>/,
        '',
      );
    assert.equal(
      await select(2),
      `<sql>${metadata}<row-set><row><col ${named('id')}>2</col><col ${named('1')}>Rosé 2</col><col ${named('id')}/></row></row-set></sql>`,
    );
    assert.equal(await select(0), `<sql>${metadata}<row-set/></sql>`);
  });

  it('binds values, and takes no quoted "?" for one', async (test) => {
    const { values } = serve(test, urlOf());
    assert.deepEqual(await values('SELECT id FROM wines WHERE name = ?', "x' OR '1'='1"), []);
    assert.deepEqual(await values("SELECT '?;', /* ? */ id FROM wines WHERE name = ?; -- ?", 'Rioja 3'), [
      '?;',
      '3',
    ]);
  });

  it('binds every digit of a bigdecimal', async (test) => {
    const body = `<xsl:value-of select="sql:addParameterWithType($db, '12345678901234.56789', 'bigdecimal')"/>
      <xsl:value-of select="sql:pquery($db, 'SELECT CAST(? AS text)')"/>`;
    const { get } = serve(test, urlOf(), { stylesheet: sqlXsl(body) });
    assert.match((await get('/a.xml')).text, /12345678901234\.56789/);
  });

  it('takes parameters from elements, and keeps them until they are cleared', async (test) => {
    const count = `<xsl:value-of select="count(sql:pquery($db, 'SELECT 1 FROM wines WHERE id + 0 > ? AND name LIKE ?')//row)"/>,`;
    const body = `<xsl:value-of select="concat(sql:disableStreamingMode($db), sql:addParameterFromElement($db, //p))"/>${count}${count}
      <xsl:value-of select="sql:clearParameters($db)"/>${count}<xsl:value-of select="sql:getError($db)/ext-error/message"/>`;
    const { get } = serve(test, urlOf(), {
      stylesheet: sqlXsl(`<r>${body}</r>`, undefined, 'org.apache.xalan.lib.sql.XConnection'),
    });
    assert.match(
      (await get('/a.xml')).text.replace(/\n +/g, ''),
      />58,58,0,The query takes 2 parameters, and 0 are given</,
    );
  });

  it('changes nothing, and tells the stylesheet and the log why', async (test) => {
    const { query, values, folder, logged } = serve(test, urlOf());
    const writes = [
      'DELETE FROM wines',
      'SELECT 1; DELETE FROM wines',
      'WITH x AS (SELECT 1) DELETE FROM wines',
      `VACUUM INTO '${folder}/copy.db'`,
      `ATTACH '${folder}/data/shop.db' AS b`,
      'SELECT * INTO copy FROM wines',
      'SELECT nothing_like_it',
    ];
    for (const sql of writes) assert.match((await query(sql)).text, /<ext-error><message>.+<sql-error>/, sql);
    assert.deepEqual(await values('SELECT count(*) FROM wines'), ['120']);
    assert.deepEqual(readdirSync(folder), ['catalogs', 'config', 'data', 'stylesheets']);
    assert.deepEqual(
      logged('gives no nodes').map(({ file, line }) => `${file}:${line}`),
      writes.map(() => 'stylesheets/a.xsl:3'),
    );
  });

  it('holds a query to the size and time limits, and goes on working', async (test) => {
    const { query, values } = serve(test, urlOf(), { limits: { maxDocumentMb: 1, timeLimitMs: 2000 } });
    const endless = 'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) SELECT';
    assert.match((await query(`${endless} n FROM t`)).text, /max-document-mb/);
    assert.match((await query(`${endless} count(*) FROM t`)).text, /Code: time-limit/);
    assert.deepEqual(await values('SELECT 1'), ['1']);
  });

  it("runs the manual's example on all three classes", async (test) => {
    const [rule, extensions, stylesheet] = Array.from(
      readFileSync(join(ROOT, 'docs/databases.md'), 'utf8').matchAll(/```xml\n([^]*?)```/g),
      ([, block]) => block,
    );
    const demo = readFileSync(join(ROOT, 'config/XSLConfig.xml'), 'utf8');
    const folder = demoWith({
      'config/XSLConfig.xml': demo
        .replace('<Stylesheets>', `$&${rule}`)
        .replace('</Profiles>', `$&${extensions.replace(SQLITE, urlOf())}`),
      'catalogs/stock.xml': '<stock/>',
      'stylesheets/stock.xsl': stylesheet,
    });
    writeSqlite(join(folder, 'data/shop.db'));
    const { get } = openFor(test, folder);
    for (const [device, count] of [
      ['PC', 2],
      ['PDA', 3],
      ['PHONE', 6],
    ]) {
      const pages = await walk((url) => get(url, device), '/stock.xml?find=Rioja');
      assert.equal(pages.length, count);
      assert.deepEqual(
        pages.flatMap(({ text }) => text.match(/Rioja \d+/g)),
        range(1, 60).map((n) => `Rioja ${2 * n - 1}`),
      );
    }
  });
}

describe('SQLite', () => {
  itReads(() => SQLITE);

  it('shows a change at once, or after maxAge', async (test) => {
    const sites = [serve(test, SQLITE), serve(test, SQLITE, { maxAge: 3 })];
    const counts = async () =>
      (await Promise.all(sites.map(({ values }) => values('SELECT count(*) FROM wines')))).flat();
    assert.deepEqual(await counts(), ['120', '120']);
    for (const { file } of sites) writeSqlite(file, 'DELETE FROM wines WHERE id = 1');
    assert.deepEqual(await counts(), ['119', '120']);
    await sleep(3200);
    assert.deepEqual(await counts(), ['119', '119']);
  });

  it('reads what a writer has committed to its write-ahead log, and leaves no file behind', async (test) => {
    const { values, file, folder } = serve(test, SQLITE);
    const writer = new DatabaseSync(file);
    writer.exec('PRAGMA journal_mode = WAL; DELETE FROM wines WHERE id > 5; BEGIN; DELETE FROM wines');
    assert.deepEqual(await values('SELECT count(*) FROM wines'), ['5']);
    writer.exec('COMMIT');
    assert.deepEqual(await values('SELECT count(*) FROM wines'), ['0']);
    writer.close();
    assert.deepEqual(await values('SELECT count(*) FROM wines'), ['0']);
    assert.deepEqual(readdirSync(join(folder, 'data')), ['shop.db']);
  });

  for (const mode of ['DELETE', 'TRUNCATE', 'PERSIST', 'MEMORY', 'OFF', 'WAL']) {
    it(`shares the file with a writer in this process, in the journal mode ${mode}`, async (test) => {
      const { query, values, file } = serve(test, SQLITE);
      const writer = new DatabaseSync(file, { timeout: 5000 });
      test.after(() => writer.close());
      writer.exec(
        `PRAGMA journal_mode = ${mode}; PRAGMA cache_size = 1; BEGIN; UPDATE wines SET name = hex(zeroblob(5000))`,
      );
      const uncommitted = await query('SELECT name FROM wines');
      assert.equal(uncommitted.status, mode === 'WAL' ? 200 : 502);
      assert.doesNotMatch(uncommitted.text, /0000/);
      const rival = `new (require('@photostructure/sqlite').DatabaseSync)(process.argv[1]).exec('BEGIN IMMEDIATE')`;
      assert.match(
        String(spawnSync(process.execPath, ['-e', rival, file], { cwd: ROOT }).stderr),
        /is locked/,
      );
      writer.exec("UPDATE wines SET price = '0'; COMMIT");

      const commits = setInterval(
        () =>
          writer.exec(
            'BEGIN IMMEDIATE; UPDATE wines SET price = price + 1 WHERE id = 1; UPDATE wines SET price = price - 1 WHERE id = 2; COMMIT',
          ),
        20,
      );
      const slow = 'SELECT sum(a.price) = 0 FROM wines a, wines b, wines c';
      const sums = await Promise.all([1, 2].map((n) => values(`${slow} -- ${n}`))).finally(() =>
        clearInterval(commits),
      );
      assert.deepEqual(sums, [['1'], ['1']]);
    });
  }

  it('reads UTF-16, FTS4 and R*Tree, and compares a bound number with text', async (test) => {
    const { values, file } = serve(test, SQLITE);
    rmSync(file);
    writeSqlite(
      file,
      `PRAGMA encoding = 'UTF-16'; CREATE VIRTUAL TABLE notes USING fts4(body); INSERT INTO notes VALUES ('très bon');
      CREATE VIRTUAL TABLE places USING rtree(id, west, east); INSERT INTO places VALUES (9007199254740993, 1, 2)`,
    );
    assert.deepEqual(await values("SELECT body, id FROM notes, places WHERE body MATCH 'bon' AND west < 5"), [
      'très bon',
      '9007199254740993',
    ]);
  });

  it('reads on a read-only mount, with a log and without', { skip: withoutNamespaces() }, async (test) => {
    const { folder, file } = serve(test, SQLITE);
    const readOnly = [
      'unshare',
      '--map-root-user',
      '--mount',
      'sh',
      '-c',
      'mount --bind -o ro "$0" "$0" && exec "$@"',
      folder,
    ];
    const { get } = await startServer(test, [folder], {}, readOnly);
    const count = async () =>
      /<col [^>]*>(\d+)/.exec((await get('/a.xml?sql=SELECT+count(*)+FROM+wines')).text)?.[1];
    assert.equal(await count(), '120');
    const writer = new DatabaseSync(file);
    writer.exec('PRAGMA journal_mode = WAL; DELETE FROM wines WHERE id > 5');
    assert.equal(await count(), '5', 'beside a writer');
    for (const ending of ['', '-wal']) copyFileSync(file + ending, `${file}.copy${ending}`);
    writer.exec('DELETE FROM wines WHERE id > 4');
    writer.close();
    assert.equal(await count(), '4', 'after it has gone');
    for (const ending of ['', '-wal']) renameSync(`${file}.copy${ending}`, file + ending);
    assert.equal(await count(), '5', 'from a copy that lacks the index of its log');
  });

  it('reads a view that has a string in double quotes, but no misspelt column as one', async (test) => {
    const { file, values, query } = serve(test, SQLITE);
    writeSqlite(file, 'CREATE VIEW old AS SELECT "red" AS colour');
    assert.deepEqual(await values('SELECT colour FROM old'), ['red']);
    assert.match((await query('SELECT "nmae" FROM wines')).text, /no such column/);
  });

  it('refuses a large value before it reads it', async (test) => {
    const { file, query } = serve(test, SQLITE, { limits: { maxDocumentMb: 1 } });
    writeSqlite(file, 'CREATE TABLE large AS SELECT hex(zeroblob(1000000)) AS text');
    for (const column of ['text', 'substr(text, 1, 1)'])
      assert.match((await query(`SELECT ${column} FROM large`)).text, /max-document-mb/);
  });

  it('answers 502 while the file is missing', async (test) => {
    const { query, file } = serve(test, SQLITE);
    renameSync(file, `${file}.away`);
    assert.match((await query('SELECT 1')).text, /The database shop cannot be reached/);
    renameSync(`${file}.away`, file);
    assert.equal((await query('SELECT 1')).status, 200);
  });

  it('is closed to a stylesheet in catalogs/, even through one that it imports', async (test) => {
    const files = {
      'catalogs/own.xsl': sqlXsl(RUN),
      'catalogs/importing.xsl': xsl(
        `<xsl:import href="a.xsl"/><xsl:variable name="sql" select="'SELECT 1'"/>`,
        '1.0',
      ),
      'catalogs/own.xml': `${instruction('own.xsl')}<c/>`,
      'catalogs/importing.xml': `${instruction('importing.xsl')}<c/>`,
    };
    const { get, logged } = serve(test, SQLITE, { files });
    for (const name of ['own', 'importing']) assert.equal((await get(`/${name}.xml`)).status, 500);
    assert.equal(logged('Only a stylesheet in stylesheets/').length, 2);
  });

  for (const [open, result] of [
    ["sql:new('org.sqlite.JDBC', 'jdbc:sqlite:./data/shop.db')", undefined],
    [
      "sql:new('org.sqlite.JDBC', 'jdbc:sqlite:data/other.db')",
      'Add <Database name="…" url="sqlite:data/other.db"/>',
    ],
    [
      `sql:new('d', 'jdbc:postgresql://db.example/x?password=${PASSWORD}', 'me', '${PASSWORD}')`,
      'url="postgresql://USER:PASSWORD@db.example:5432/x"',
    ],
    [`sql:new('d', 'jdbc:oracle:thin:me/${PASSWORD}@db')`, 'not "oracle"'],
    ["sql:new('stock')", 'Add <Database name="stock"'],
  ]) {
    it(`takes ${open} only if it is configured`, async (test) => {
      const { query, log, logged } = serve(test, SQLITE, { stylesheet: sqlXsl(RUN, open) });
      assert.equal((await query('SELECT 1')).status, result ? 500 : 200);
      if (result) assert.equal(logged(result).length, 1);
      assert.doesNotMatch(JSON.stringify(log), new RegExp(PASSWORD));
    });
  }

  it('refuses a file outside the site, and a URL of another kind', (test) => {
    assert.throws(() => serve(test, 'sqlite:../shop.db'), /shop is outside the site/);
    assert.throws(
      () => serve(test, `mysql://me:${PASSWORD}@db/x`),
      ({ message }) => /needs a url like/.test(message) && !message.includes(PASSWORD),
    );
  });
});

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

it('loads no driver for a site without a database', () => {
  const script = `import { createRequire } from 'node:module';
    await import('./dist/server/http/server.js'); await import('./dist/pages/render/tasks.js');
    const loaded = Object.keys(createRequire(import.meta.url).cache);
    console.log(['fastify', 'pg', '@photostructure/sqlite'].filter((name) => loaded.some((file) => file.includes('/node_modules/' + name + '/'))).join());`;
  assert.equal(
    String(spawnSync(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT }).stdout),
    'fastify\n',
  );
});
