// The parts of the benchmark that measure a static build and a database.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { DatabaseSync } from '@photostructure/sqlite';
import { catalogOf } from '../catalog.js';
import { scratch, startTrifold } from '../servers.js';
import { medians, millisecondsFor, page } from './measure.js';
import { assertSameItems, row, type Parts } from './report.js';

const DOCUMENTS = 1000;
const COLUMNS = ['ISBN', 'title', 'director_firstname', 'director_lastname', 'year', 'price'];

export const SOURCE_PARTS: Parts = {
  async build() {
    const folder = scratch();
    cpSync('scripts/bench/stylesheets/table.xsl', join(folder, 'table.xsl'));
    const document = catalogOf(10).replace(
      /<!DOCTYPE.*/,
      '<?xml-stylesheet type="text/xsl" href="table.xsl"?>',
    );
    for (let n = 0; n < DOCUMENTS; n += 1)
      writeFileSync(join(folder, `${n}.xml`), document.replace('Casablanca', `Film ${n}`));
    const timed = (commandFor: (out: string) => [string, string[]]) => async (): Promise<number> => {
      const out = scratch();
      const time = await millisecondsFor(() => promisify(execFile)(...commandFor(out)));
      assert.equal(readdirSync(out).filter((name) => /^\d+\.html$/.test(name)).length, DOCUMENTS);
      return time;
    };
    const loop = 'cd "$0"; for file in *.xml; do xsltproc -o "$1/${file%.xml}.html" table.xsl "$file"; done';
    const found = await medians({
      ours: timed((out) => [process.execPath, ['dist/cli/main.js', 'build', folder, '--out', out]]),
      loop: timed((out) => ['sh', ['-c', loop, folder, out]]),
    });
    row('`build` of 1,000 documents', found.ours, 'A shell loop over xsltproc', found.loop, 'ms', '< 1');
  },

  async database({ site, cache }) {
    const xml = catalogOf(50).replace(/<!DOCTYPE.*/, '');
    writeFileSync(join(site, 'catalogs/from-xml.xml'), xml.replaceAll('DVDcatalog', 'from-xml'));
    writeFileSync(join(site, 'catalogs/from-sql.xml'), '<from-sql/>');
    mkdirSync(join(site, 'data'));
    const database = new DatabaseSync(join(site, 'data/shop.db'));
    database.exec(`CREATE TABLE dvds (${COLUMNS.join()})`);
    for (const dvd of xml.match(/<dvd>[^]*?<\/dvd>/g) ?? []) {
      const values = COLUMNS.map(
        (name) => new RegExp(`<${name}[^>]*>([^<]*)`).exec(dvd)?.[1]?.replaceAll('&amp;', '&') ?? null,
      );
      database.prepare(`INSERT INTO dvds VALUES (${COLUMNS.map(() => '?').join()})`).run(...values);
    }
    database.close();

    const trifold = await startTrifold(site, cache, '--page-cache-mb', '0');
    await assertSameItems('.xml', 50, `${trifold.url}/from-sql`, `${trifold.url}/from-xml`);
    const timed = (name: string) => (): Promise<number> =>
      millisecondsFor(() => page(`${trifold.url}/${name}.xml`));
    const found = await medians({ sql: timed('from-sql'), xml: timed('from-xml') }, 1000, 1000);
    row('50 rows from SQLite, page cache off', found.sql, 'The same from XML', found.xml, 'ms', '≤ 2');
    await trifold.stop();
  },
};
