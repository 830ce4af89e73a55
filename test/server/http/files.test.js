import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { config, rulesFor, xsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { pageXsl } from '../../support/proxy.js';
import { demoWith, openFor, scratch, write } from '../../support/site.js';
import { begin } from '../../support/sockets.js';
import { instruction, webRoot } from '../../support/web-root.js';

it('closes the connection, and says so, if a file shrinks while it is sent', async (test) => {
  const site = openFor(test, write(scratch(), { 'film.mp4': Buffer.alloc(60e6) }));
  const response = await begin(await site.listen(), '/film.mp4');
  truncateSync(join(site.folder, 'film.mp4'), 10);
  await assert.rejects(response.toArray(), /aborted/);
  assert.equal(site.logged('shrank').length, 1);
});

it('answers a failing If-Match with 412', async (test) => {
  const { get } = openFor(test, webRoot());
  const { etag } = (await get('/')).headers;
  const statuses = [];
  for (const tags of ['"other"', `W/${etag}`, `"other", ${etag}`, '*'])
    statuses.push((await get('/', 'PC', { 'if-match': tags })).status);
  assert.deepEqual(statuses, [412, 412, 200, 200]);
});

it('styles XML that is named .html if a rule names it', async (test) => {
  const files = { 'catalogs/a.html': '<note>a</note>', 'catalogs/b.html': '<html>b</html>' };
  const { get } = openFor(
    test,
    demoWith({ ...config(rulesFor('note')), 'stylesheets/note.xsl': pageXsl('note'), ...files }),
  );
  assert.match((await get('/a.html')).text, /note: a/);
  assert.equal((await get('/b.html')).text, '<html>b</html>');
});

it("sends what a single file's page loads, and nothing else of its folder", async (test) => {
  const page =
    '<html><link rel="stylesheet" href="a.css"/><script src="js/a.js"/><a href="other.js"/></html>';
  const folder = write(scratch(), {
    'a.xml': `${instruction('a.xsl')}<a/>`,
    'a.xsl': xsl(`<xsl:template match="/">${page}</xsl:template>`, '1.0'),
    'a.css': 'p { background: url(back.png) }',
    ...Object.fromEntries(['js/a.js', 'back.png', 'other.js'].map((name) => [name, ''])),
  });
  const { get } = openFor(test, join(folder, 'a.xml'));
  const statuses = [];
  for (const path of ['/a.css', '/js/a.js', '/back.png', '/other.js'])
    statuses.push((await get(path)).status);
  assert.deepEqual(statuses, [200, 200, 200, 404]);
});

it("finds a single file's stylesheet in the folder above, and names a missing one as its owner would", async (test) => {
  const cwd = write(scratch(), {
    'data/a.xml': `${instruction('../xsl/a.xsl')}<a>found</a>`,
    'data/b.xml': `${instruction('../xsl/b.xsl')}<a/>`,
    'xsl/a.xsl': pageXsl('above'),
    'private.xml': '<private/>',
  });
  assert.match(trifold(['render', 'data/a.xml'], { cwd }).out, /above: found/);
  const { get } = openFor(test, join(cwd, 'data/a.xml'));
  assert.match((await get('/')).text, /above: found/);
  assert.equal((await get('/private.xml')).status, 404);
  const { err } = trifold(['render', 'data/b.xml'], { cwd });
  assert.match(err, /xsl\/b\.xsl/);
  assert.doesNotMatch(err, /catalogs\/|site\//);
});
