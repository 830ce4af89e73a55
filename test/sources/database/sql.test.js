import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, rmSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseSync } from '@photostructure/sqlite';
import { PASSWORD, sqlXsl, writeSqlite } from '../../support/databases.js';
import { xsl } from '../../support/fixtures.js';
import { startServer } from '../../support/process.js';
import { ROOT } from '../../support/site.js';
import { withoutNamespaces } from '../../support/tools.js';
import { instruction } from '../../support/web-root.js';
import { itReads, RUN, serve, SQLITE } from '../../support/sql.js';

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

  // Each waits some seconds for a lock.
  describe('beside a writer', { concurrency: true }, () => {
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
  });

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

it('loads no driver for a site without a database', () => {
  const script = `import { createRequire } from 'node:module';
    await import('./dist/server/http/server.js'); await import('./dist/render/jobs/tasks.js');
    const loaded = Object.keys(createRequire(import.meta.url).cache);
    console.log(['fastify', 'pg', '@photostructure/sqlite'].filter((name) => loaded.some((file) => file.includes('/node_modules/' + name + '/'))).join());`;
  assert.equal(
    String(spawnSync(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT }).stdout),
    'fastify\n',
  );
});
