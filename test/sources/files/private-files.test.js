import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { existsSync, linkSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { rootCertificates } from 'node:tls';
import { gzipSync } from 'node:zlib';
import { configWith, sqlXsl, writeSqlite } from '../../support/databases.js';
import { config, xsl } from '../../support/fixtures.js';
import { ENV, trifold } from '../../support/process.js';
import { openFor, scratch, write } from '../../support/site.js';
import { instruction, wines } from '../../support/web-root.js';

const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const PEM = privateKey.export({ type: 'pkcs8', format: 'pem' });
const DUMP = '-- MySQL dump 10.13\n--\nINSERT INTO users VALUES (1);';
const named = (names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, 'text']));

function sqliteBytes() {
  const file = join(scratch(), 'a');
  writeSqlite(file);
  return readFileSync(file);
}

const PRIVATE = {
  ...named(`shop.sql Shop.SQL.gz shop.sql.1.bz2 shop.sql.tar.xz shop.dump dump.rdb backup.zip site-backup-2024-05-01.tar.gz
    shop.db shop.db-wal shop.db-shm shop.db-journal shop.sqlite3.gz shop.mdb passwords.kdbx
    server.key privkey.pem id_rsa id_ed25519 client.p12 store.jks prod.env app.env.local
    wines.xml~ wines.xml.bak wines.xml.bak2 wines.xml.old.gz wines.xml.orig wines.xml.swp wines.xml.save.1 wines.xml.~1~ #wines.xml# ~$prices.xlsx`),
  store: sqliteBytes(),
  'store-journal': Buffer.alloc(512),
  'store.gz': gzipSync(sqliteBytes()),
  'export.txt': DUMP,
  'export.gz': gzipSync(DUMP),
  'pg.txt': '--\n-- PostgreSQL database dump\n--\n',
  'chain.pem': `${rootCertificates.slice(0, 4).join('\n')}\n${PEM}`,
  'server.crt': `${rootCertificates[0]}\n${PEM}`,
  deploy: PEM,
  'account.json': JSON.stringify({ private_key: PEM }),
  'signing.json': JSON.stringify({ keys: [privateKey.export({ format: 'jwk' })] }),
  'pkcs8.der': privateKey.export({ type: 'pkcs8', format: 'der' }),
  'sec1.der': privateKey.export({ type: 'sec1', format: 'der' }),
};
const PUBLIC = {
  ...named(`app-1.2.tar.gz app_1.2.orig.tar.gz rdiff-backup-2.2.tar.gz tcpdump.zip photos.zip manual.pdf env.js
    sql.html backup.html prices.old.xml travel-journal id_rsa.pub`),
  'ca.pem': rootCertificates[0],
  'public.key': publicKey.export({ type: 'spki', format: 'pem' }),
  'public.der': publicKey.export({ type: 'spki', format: 'der' }),
  'jwks.json': JSON.stringify({ keys: [publicKey.export({ format: 'jwk' })] }),
  'talk.key': 'PK\x03\x04',
  'howto.html': `<pre>${PEM}</pre>`,
  'howto.txt': 'A key starts with -----BEGIN PRIVATE KEY----- and must be kept safe.',
  'map.gpkg': sqliteBytes(),
};

for (const [kind, prefix, others] of [
  ['a plain folder', '', {}],
  ['a configured site', 'catalogs/', config()],
]) {
  it(`holds back dumps, databases, keys, settings and backups in ${kind}`, async (test) => {
    const root = write(scratch(), others);
    symlinkSync('shop.sql', join(write(join(root, prefix), { ...PRIVATE, ...PUBLIC }), 'link.txt'));
    const held = [...Object.keys(PRIVATE), 'link.txt'];
    const namesWith = async (status, { get }) => {
      const found = [];
      for (const name of [...held, ...Object.keys(PUBLIC)])
        if ((await get(`/${encodeURIComponent(name)}?raw`)).status === status) found.push(name);
      return found;
    };
    const site = openFor(test, root);
    assert.deepEqual(await namesWith(200, site), Object.keys(PUBLIC));
    assert.deepEqual(await namesWith(403, site), held);
    assert.match(site.logged('prod.env is held back')[0].msg, /--all-files on/);
    assert.deepEqual(await namesWith(403, openFor(test, root, { allFiles: true })), []);

    const out = scratch();
    trifold(['build', root, '--out', out]);
    assert.deepEqual(
      [...held, 'ca.pem'].filter((name) => existsSync(join(out, name))),
      ['ca.pem'],
    );
  });
}

it('lets a single file neither publish nor read a private neighbour', async (test) => {
  const root = write(scratch(), {
    'a.xml': `<?xml-stylesheet type="text/css" href="prod.env"?>${wines(2)}`,
    'b.xml':
      '<!DOCTYPE c [<!ENTITY x SYSTEM "prod.env">]><c><i><name>&x;</name></i><i><name>b</name></i></c>',
    'prod.env': 'SECRET',
    'wines.xml.bak': wines(2),
  });
  assert.equal((await openFor(test, join(root, 'a.xml')).get('/prod.env')).status, 403);
  assert.doesNotMatch((await openFor(test, join(root, 'b.xml')).get('/')).text, /SECRET/);
  // A file that is asked for by name is meant to be shown.
  assert.match((await openFor(test, join(root, 'wines.xml.bak')).get('/')).text, /Wine 2/);
  assert.match(trifold(['render', join(root, 'wines.xml.bak')]).out, /Wine 2/);
});

for (const url of ['sqlite:catalogs/shop.png', 'sqlite:data/link', 'env:PRIVATE_FILES_DATABASE']) {
  it(`queries the database ${url} in the web root, and never sends it`, async (test) => {
    const root = write(scratch(), {
      ...configWith('<Stylesheet root="a">a.xsl</Stylesheet>', `<Database name="shop" url="${url}"/>`),
      'stylesheets/a.xsl': sqlXsl(
        `<p><xsl:value-of select="sql:query($db, 'SELECT count(*) FROM wines')"/></p>`,
      ),
      'catalogs/a.xml': '<a/>',
      'catalogs/peek.xml': `${instruction('peek.xsl')}<b/>`,
      'catalogs/peek.xsl': xsl(
        `<xsl:template match="/"><p>[<xsl:value-of select="document('shop.png')"/>]</p></xsl:template>`,
        '1.0',
      ),
      'catalogs/other.db': sqliteBytes(),
      'data/.keep': '',
    });
    const file = join(root, 'catalogs/shop.png');
    writeSqlite(file);
    write(root, { 'catalogs/shop.png-journal': '' });
    symlinkSync(file, join(root, 'data/link'));
    symlinkSync(file, join(root, 'catalogs/soft.png'));
    linkSync(file, join(root, 'catalogs/hard.png'));
    process.env.PRIVATE_FILES_DATABASE = `sqlite:${file}`;
    test.after(() => delete process.env.PRIVATE_FILES_DATABASE);

    const { get, logged } = openFor(test, root, { allFiles: true });
    for (const path of ['/shop.png', '/shop.png-journal', '/soft.png', '/hard.png'])
      assert.equal((await get(path)).status, 403, path);
    assert.equal((await get('/other.db')).status, 200);
    assert.match((await get('/a.xml')).text, /120/);
    assert.match((await get('/peek.xml')).text, /\[]/);
    assert.doesNotMatch(logged('shop.png is held back')[0].msg, /all-files/);

    const out = scratch();
    const env = { ...ENV, PRIVATE_FILES_DATABASE: `sqlite:${file}` };
    trifold(['build', root, '--out', out, '--all-files', 'on'], { env });
    assert.deepEqual(
      readdirSync(out).filter((name) => /\.(png|db)/.test(name)),
      ['other.db'],
    );
  });
}
