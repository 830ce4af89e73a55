import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { DiskCache } from '../../../dist/stylesheets/saxon/disk-cache.js';
import { DerivedCache } from '../../../dist/server/site/cache.js';
import { config, range, rulesFor, textXsl3, xsl3 } from '../../support/fixtures.js';
import { editsToShow, open, openFor, scratch, write } from '../../support/site.js';
import { until } from '../../support/sockets.js';
import { wines } from '../../support/web-root.js';

const part = (word) => xsl3(`<xsl:param name="ColorDepth"/><xsl:variable name="word" select="'${word}'"/>`);
const smallSite = () =>
  write(scratch(), {
    ...config(rulesFor('a')),
    'stylesheets/a.xsl': textXsl3(
      "/a, $word, $ColorDepth, document('data.xml')",
      '<xsl:include href="parts/b.xsl"/>',
    ),
    'stylesheets/parts/b.xsl': part('included'),
    'stylesheets/data.xml': '<d>data</d>',
    'catalogs/a.xml': '<!DOCTYPE a SYSTEM "a.dtd"><a>text &e;</a>',
    'catalogs/a.dtd': '<!ENTITY e "entity">',
  });
const PAGE = 'text entity included 64K data';

/** Starts a server, asks it twenty times at once, and counts its compilations. */
async function compilations(cacheDir) {
  const site = open(smallSite(), { cacheDir });
  const pages = await Promise.all(range(1, 20).map((n) => site.get('/a', n % 2 ? 'PC' : 'PDA')));
  await site.close();
  assert.equal(pages[0].text, PAGE);
  assert.equal(site.logged('page rendered').length, 2);
  return site.logged('stylesheet compiled').length;
}

it('compiles once for all who wait, not after a restart, and again if the entry is corrupt', async () => {
  const cacheDir = scratch();
  assert.deepEqual([await compilations(cacheDir), await compilations(cacheDir)], [1, 0]);
  const entry = join(cacheDir, readdirSync(cacheDir)[0]);
  writeFileSync(entry, readFileSync(entry, 'utf8').replace('included', 'tampered'));
  assert.deepEqual([await compilations(cacheDir), await compilations(cacheDir)], [1, 0]);
});

it('works with a cache folder that cannot be written', async () => {
  assert.equal(await compilations(join(write(scratch(), { file: '' }), 'file', 'cache')), 1);
});

it('shows an edit to each thing that a page is made from, and does no work without one', async (t) => {
  const site = openFor(t, smallSite());
  const afterEditing = async (files) => {
    write(site.folder, files);
    await editsToShow();
    return (await site.get('/a')).text;
  };
  assert.equal((await site.get('/a')).text, PAGE);
  assert.equal((await site.get('/new')).status, 404);
  const { length } = site.log;
  assert.deepEqual([await afterEditing({}), site.log.length], [PAGE, length]);

  assert.equal(
    await afterEditing({ 'catalogs/a.xml': '<!DOCTYPE a SYSTEM "a.dtd"><a>TEXT &e;</a>' }),
    'TEXT entity included 64K data',
  );
  assert.equal(
    await afterEditing({ 'catalogs/a.dtd': '<!ENTITY e "ENTITY">' }),
    'TEXT ENTITY included 64K data',
  );
  assert.equal(
    await afterEditing({ 'stylesheets/data.xml': '<d>DATA</d>' }),
    'TEXT ENTITY included 64K DATA',
  );
  assert.equal(await afterEditing({ 'stylesheets/parts/b.xsl': '<' }), 'TEXT ENTITY included 64K DATA');
  assert.equal(site.logged('last good version is used').length, 1);
  await afterEditing({ 'stylesheets/parts/b.xsl': part('INCLUDED') });
  await until(async () => (await site.get('/a')).text === 'TEXT ENTITY INCLUDED 64K DATA');
  assert.equal(
    await afterEditing(config(rulesFor('a'), { PC: { depth: '16' } })),
    'TEXT ENTITY INCLUDED 16 DATA',
  );
  assert.equal(
    await afterEditing({ ...config(rulesFor('a'), { PC: { depth: '3' } }), 'catalogs/new.xml': '<a/>' }),
    'TEXT ENTITY INCLUDED 16 DATA',
  );
  assert.equal(site.logged('the last good one stays').length, 1);
  assert.equal((await site.get('/new')).status, 200);

  assert.match((await site.get('/')).text, /new\.xml/);
  rmSync(join(site.folder, 'catalogs/new.xml'));
  await editsToShow();
  assert.doesNotMatch((await site.get('/')).text, /new\.xml/);
});

it('keeps a memory cache within its bytes', async () => {
  const cache = new DerivedCache({ maxBytes: 25_000, sizeOf: () => 10_000 });
  const made = [];
  for (const key of 'abacab') await cache.get(key, () => made.push(key));
  assert.equal(made.join(''), 'abcb');
});

it('keeps the disk cache within its bytes, and leaves other files alone', async () => {
  const folder = write(scratch(), { 'notes.txt': 'x'.repeat(5000) });
  const cache = new DiskCache(folder, 2500, { warn: assert.fail });
  for (const digit of '1234') await cache.write(digit.repeat(64), Buffer.alloc(1000));
  assert.deepEqual(
    readdirSync(folder).map((name) => name.split('.').at(-1)),
    ['sef', 'sef', 'txt'],
  );
});

it('drops all that was made from a file when something is made from its next version', async () => {
  const folder = write(scratch(), { edited: '1', other: '1' });
  const cache = new DerivedCache({ maxBytes: 1_000_000 });
  let made = 0;
  const get = (key, file) => cache.get(key, (sources) => (sources.note(join(folder, file)), (made += 1)));
  await get('first', 'edited');
  await get('kept', 'other');
  write(folder, { edited: '22' });
  await get('second', 'edited');
  assert.deepEqual([...cache.entries.keys()], ['second', 'kept']);
});

it('parses a catalog once although it is larger than its cache, and says so', async (test) => {
  const folder = write(scratch(), { 'a.xml': wines(20_000) });
  const { get, logged } = openFor(test, folder, { limits: { documentCacheMb: 1 } });
  for (const start of [1, 101, 201]) assert.equal((await get(`/a.xml?start=${start}`)).status, 200);
  assert.deepEqual([logged('catalog parsed').length, logged('document-cache-mb').length], [1, 1]);
});
