// What holds for every kind of database.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { configWith, sqlXsl, writeSqlite } from './databases.js';
import { range, textXsl } from './fixtures.js';
import { walk } from './pages.js';
import { demoWith, openFor, ROOT, scratch, write } from './site.js';

export const SQLITE = 'sqlite:data/shop.db';
export const RUN = `<xsl:if test="$value"><xsl:value-of select="sql:addParameter($db, $value)"/></xsl:if>
  <xsl:copy-of select="sql:pquery($db, $sql)"/><xsl:copy-of select="sql:getError($db)"/><xsl:value-of select="sql:close($db)"/>`;

export function serve(test, url, { stylesheet = sqlXsl(RUN), maxAge = 0, limits, files } = {}) {
  const folder = write(scratch(), {
    ...configWith(
      '<Stylesheet root="a" params="sql value">a.xsl</Stylesheet><Stylesheet root="b">b.xsl</Stylesheet>',
      `<Database name="shop" url="${url}" maxAge="${maxAge}"/>`,
    ),
    'catalogs/a.xml': '<a><p><n type="int">3</n><s>Rioja%</s></p></a>',
    'catalogs/b.xml': '<b/>',
    'stylesheets/a.xsl': stylesheet,
    'stylesheets/b.xsl': textXsl("'fine'"),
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

export function itReads(urlOf) {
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
      readFileSync(join(ROOT, 'docs/reference/databases.md'), 'utf8').matchAll(/```xml\n([^]*?)```/g),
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
