// Work on a large site must not fall on the main thread. These tests count its system calls, and measure no time.
import assert from 'node:assert/strict';
import fs, { rmSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { DerivedCache } from '../../../dist/server/site/cache.js';
import {
  Dependencies,
  LISTING_INTERVAL_MS,
  revalidateAllCaches,
} from '../../../dist/sources/files/dependencies.js';
import { config, range, xsl } from '../../support/fixtures.js';
import { editsToShow, openFor, scratch, write } from '../../support/site.js';
import { podcast, wines } from '../../support/web-root.js';

const MANY = 1500;
const manyFiles = (folder, extension = 'xml') =>
  Object.fromEntries(range(1, MANY).map((n) => [`${folder}f${n}.${extension}`, '<a/>']));

/** Counts the main thread's calls of statSync on the files that `manyFiles` makes. */
async function countStats(work) {
  const { statSync } = fs;
  let count = 0;
  fs.statSync = (path, options) => {
    if (/f\d+\.\w+$/.test(path)) count += 1;
    return statSync(path, options);
  };
  syncBuiltinESMExports();
  try {
    await work();
  } finally {
    fs.statSync = statSync;
    syncBuiltinESMExports();
  }
  return count;
}

async function openWithWorkers(test, folder, options) {
  const site = openFor(test, folder, { inPlace: 'none', polyfill: false, ...options });
  await site.get('/missing');
  return site;
}

it("lists a route's large folder in a worker, without its databases, and shows each kind of change", async (test) => {
  const [[name, text]] = Object.entries(config(''));
  const settings = `<Extensions><Database name="shop" url="sqlite:data/files/shop.bin"/></Extensions>
    <Routes><Route path="/files/" source="data/files/" stylesheet="copy.xsl"/></Routes>`;
  const folder = write(scratch(), {
    [name]: text.replace('</Styles>', `${settings}</Styles>`),
    'stylesheets/copy.xsl': xsl('<xsl:template match="/"><xsl:copy-of select="."/></xsl:template>', '1.0'),
    'catalogs/a.xml': '<a/>',
    'data/files/shop.bin': '',
    ...manyFiles('data/files/'),
  });
  const site = await openWithWorkers(test, folder);
  const list = async () => (await site.get('/files/')).text;
  assert.equal(await countStats(list), 0);
  assert.match(await list(), />f1500\.xml</);
  assert.doesNotMatch(await list(), /shop\.bin/);

  write(folder, { 'data/files/new.txt': '' });
  rmSync(join(folder, 'data/files/f1.xml'));
  await editsToShow();
  assert.match(await list(), />new\.txt</);
  assert.doesNotMatch(await list(), />f1\.xml</);

  write(folder, { 'data/files/f2.xml': 'x'.repeat(77) });
  await sleep(LISTING_INTERVAL_MS);
  assert.match(await list(), /size="77">f2\.xml</);
});

it("does not check each file of a large home page at each visit, but sees an .htaccess's edit", async (test) => {
  const folder = write(scratch(), { '.htaccess': '', ...manyFiles('') });
  const site = await openWithWorkers(test, folder);
  const home = async () => (await site.get('/')).text;
  assert.match(await home(), /"f1\.xml"/);
  revalidateAllCaches();
  await home();
  await sleep(500);
  assert.ok((await countStats(home)) < MANY);
  write(folder, { '.htaccess': '<Files f1.xml>\nRequire all denied\n</Files>' });
  await editsToShow();
  assert.doesNotMatch(await home(), /"f1\.xml"/);
});

it('searches a subfolder for catalogs in a worker', async (test) => {
  const closed = '<Files *.xml>\nRequire all denied\n</Files>';
  const folder = write(scratch(), { 'sub/.htaccess': closed, ...manyFiles('sub/') });
  const site = await openWithWorkers(test, folder);
  assert.equal(await countStats(async () => assert.equal((await site.get('/sub/')).status, 404)), 0);
});

it('keeps many stamps in batches, and sees an edit to any of their files', async () => {
  const files = manyFiles('');
  const folder = write(scratch(), files);
  const [cache, dependent] = [new DerivedCache({ maxBytes: 1e6 }), new Dependencies()];
  await cache.get(
    '',
    (read) => Object.keys(files).forEach((name) => read.note(join(folder, name))),
    dependent,
  );
  assert.equal(dependent.stamps.size, 0);
  assert.equal([...dependent.listPaths()].length, MANY);
  assert.equal(await dependent.changed(), false);
  write(folder, { 'f1400.xml': 'edited' });
  assert.equal(await dependent.changed(), true);
});

it('reads small catalogs for the sitemap in groups, and finds the same items as their pages do', async (test) => {
  const records = (record) => `<shop>${range(1, 6).map(record).join('')}</shop>`;
  const catalogs = {
    'wines.xml': wines(5),
    'drafts.xml': records(
      (n) => `<post id="p${n}"><title>T ${n}</title><status>${n % 2 ? 'draft' : 'published'}</status></post>`,
    ),
    'keyless.xml': records((n) => `<row><size>${n % 2}</size></row>`),
    'odd keys.xml': records((n) => `<book id="${n % 2 ? '.' : ''}é &amp;/${n}"><title>B ${n}</title></book>`),
    'no-list.xml': '<note>text</note>',
    'feed.xml': podcast(2),
    'slip.xml': records((n) => `<book id="b${n}"><title>A & B ${n}</title></book>`),
    'broken.xml': '<a><b></a>',
  };
  const padded = Object.entries(catalogs).map(([name, xml]) => [name, xml + ' '.repeat(70_000)]);
  const [small, large] = [catalogs, Object.fromEntries(padded)].map((files) =>
    openFor(test, write(scratch(), files), { siteUrl: 'https://example.org/' }),
  );
  const { text } = await small.get('/sitemap.xml');
  assert.equal(text, (await large.get('/sitemap.xml')).text);
  assert.match(text, /slip\.xml\?item=b6/);
  assert.match(text, /item=p2/);
  assert.doesNotMatch(text, /item=p1/);

  const many = Object.fromEntries(range(1, 60).map((n) => [`c${n}.xml`, wines(3)]));
  const site = openFor(test, write(scratch(), many), { siteUrl: 'https://example.org/' });
  await site.get('/sitemap.xml');
  // The report at start-up parses ten.
  assert.ok(site.logged('catalog parsed').length <= 10);
  write(site.folder, { 'c59.xml': catalogs['drafts.xml'] });
  await editsToShow();
  assert.match((await site.get('/sitemap.xml')).text, /c59\.xml\?item=p2/);
});
