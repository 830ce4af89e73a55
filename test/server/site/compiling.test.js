import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { revalidateAllCaches } from '../../../dist/sources/files/dependencies.js';
import { config, rulesFor, textXsl3, xsl, xsl3 } from '../../support/fixtures.js';
import { ENV, MAIN, startServer, trifold } from '../../support/process.js';
import { AGENTS, BROWSER, openFor, scratch, write } from '../../support/site.js';
import { until } from '../../support/sockets.js';

const part = (select) => ({ 'stylesheets/part.xsl': xsl3(`<xsl:variable name="word" select="${select}"/>`) });
const makeSite = (files) =>
  write(scratch(), {
    ...config(rulesFor('a')),
    'stylesheets/a.xsl': textXsl3('$word', '<xsl:include href="part.xsl"/>'),
    ...part("'old'"),
    'catalogs/a.xml': '<a/>',
    ...files,
  });

/** A server with an empty cache, so that every new version has to be compiled. */
function serve(t, options, files) {
  const site = openFor(t, makeSite(files), { cacheDir: scratch(), ...options });
  const read = async () => (await site.get('/a')).text;
  const edit = (edited) => (write(site.folder, edited), revalidateAllCaches());
  const shows = (text) => until(async () => (await read()) === text);
  return { ...site, read, edit, shows };
}

it('serves the last good version during a burst of edits, and compiles only the newest to its end', async (t) => {
  const site = serve(t);
  assert.equal(await site.read(), 'old');
  for (const word of ['one', 'two', 'three', 'new']) {
    site.edit(part(`'${word}'`));
    // Another query each time gets past the cache of recent responses.
    assert.equal((await site.get(`/a?${word}`)).text, 'old');
  }
  await site.shows('new');
  assert.equal(site.logged('stylesheet compiled').length, 2);
});

it('serves the last good version for stale-seconds after an edit fails, and stays ready', async (t) => {
  const site = serve(t, { limits: { staleSeconds: 2 } });
  assert.equal(await site.read(), 'old');
  site.edit(part('1 +'));
  assert.equal((await site.get('/a?edited')).text, 'old');
  await until(() => site.logged('last good version is used').length);
  assert.equal(site.logged('last good version is used')[0].file, 'stylesheets/part.xsl');
  assert.equal(await site.read(), 'old');
  await until(async () => (await site.get('/a')).status === 500);
  assert.equal((await site.get('/-/ready')).status, 200);
  site.edit(part("'new'"));
  assert.equal(await site.read(), 'old');
  await site.shows('new');
});

it('changes a chain over as a whole', async (t) => {
  const chain = (name) => ({
    'stylesheets/first.xsl': xsl(`<xsl:template match="/"><${name}>${name}</${name}></xsl:template>`),
    'stylesheets/a.xsl': textXsl3(name),
  });
  const rule = config('<Stylesheet root="a">first.xsl a.xsl</Stylesheet>');
  const site = serve(t, {}, { ...rule, ...chain('old') });
  assert.equal(await site.read(), 'old');
  site.edit(chain('new'));
  assert.equal((await site.get('/a?edited')).text, 'old');
  await site.shows('new');
});

it('tells a browser under --dev that it is compiling, and lets other clients wait', async (t) => {
  const site = serve(t, { dev: true });
  await site.shows('old');
  site.edit(part("'new'"));
  const { status, headers, text } = await site.get('/a');
  assert.deepEqual([status, headers.refresh], [503, '1']);
  assert.match(text, /stylesheets\/a\.xsl.*has been compiling/s);
  assert.equal((await site.get('/a', 'PHONE')).text, 'new');
  assert.equal(await site.read(), 'new');
});

it('compiles once for several processes, each of which has the last good version', async (t) => {
  const folder = makeSite();
  const server = await startServer(t, [folder, '--processes', '2', '--cache-dir', scratch()]);
  const headers = { 'user-agent': AGENTS.PC, accept: BROWSER, connection: 'close' };
  const readAll = (query) =>
    Promise.all([1, 2, 3, 4].map(async () => (await server.get(`/a.xml?${query}`, { headers })).text));
  await until(async () => (await server.get('/-/ready')).status === 200);
  write(folder, part("'new'"));
  assert.deepEqual(await readAll('edited'), ['old', 'old', 'old', 'old']);
  await until(async () => (await readAll('')).every((text) => text === 'new'));
  assert.equal(server.log.filter(({ msg }) => msg === 'stylesheet compiled').length, 2);
});

it('starts with no compile from a read-only copy of the cache that check filled', async (t) => {
  const [folder, filled] = [makeSite(), join(scratch(), 'compiled')];
  const checked = trifold(['check', folder, '--cache-dir', filled]);
  assert.equal(checked.status, 0);
  assert.doesNotMatch(checked.out + checked.err, /is compiling|\r/);
  const [moved, cacheDir] = [scratch(), scratch()];
  cpSync(folder, moved, { recursive: true });
  cpSync(filled, cacheDir, { recursive: true });
  assert.equal(statSync(filled).mode & 0o005, 0o005 & ~process.umask(), 'another user can read the folder');
  for (const name of readdirSync(cacheDir)) {
    utimesSync(join(cacheDir, name), 0, 0);
    chmodSync(join(cacheDir, name), 0o444);
  }
  chmodSync(cacheDir, 0o555);
  t.after(() => chmodSync(cacheDir, 0o755));
  const site = openFor(t, moved, { cacheDir });
  assert.equal((await site.get('/a')).text, 'old');
  assert.deepEqual([site.logged('compil'), site.logged('cache folder')], [[], []]);
});

const lacksScript = spawnSync('script', ['--version']).status !== 0;
it('shows the seconds of a compile on a terminal', { skip: lacksScript }, () => {
  const command = `"${process.execPath}" "${MAIN}" check "${makeSite()}" --cache-dir "${scratch()}"`;
  const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], { env: ENV, timeout: 60_000 });
  assert.match(String(stdout), /\[\d+ s\] SaxonJS is compiling stylesheets\/a\.xsl/);
});
