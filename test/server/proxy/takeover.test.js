import assert from 'node:assert/strict';
import { it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { config, xsl } from '../../support/fixtures.js';
import { keysIn, walk } from '../../support/pages.js';
import { inFront, pageXsl, styled } from '../../support/proxy.js';
import { scratch, write, openFor } from '../../support/site.js';
import { send, startOrigin } from '../../support/sockets.js';
import { wines } from '../../support/web-root.js';

const files = {
  'stylesheets/s.xsl': pageXsl('s'),
  'stylesheets/stop.xsl': xsl('<xsl:template match="/"><xsl:message terminate="yes"/></xsl:template>', '1.0'),
};
const CACHEABLE = { 'cache-control': 'max-age=600' };

it("transforms an error and a form's answer for browsers, with their status, and keeps neither", async (test) => {
  const { get, origin } = await inFront(
    test,
    {
      '/gone': [styled('s.xsl', 'gone'), CACHEABLE, 410],
      '/form': [styled('s.xsl', 'thanks'), { ...CACHEABLE, 'set-cookie': 'a=1' }, 201],
    },
    { files },
  );
  for (const [path, request, status, text] of [
    ['/gone', {}, 410, 'gone'],
    ['/form', { method: 'POST', body: 'a=1' }, 201, 'thanks'],
  ]) {
    const page = await get(path, request);
    assert.deepEqual(
      [page.status, page.headers['cache-control'], page.headers.etag],
      [status, 'no-store', undefined],
    );
    assert.match(page.text, new RegExp(`s: ${text}`));
    assert.equal((await get(path, { ...request, headers: { accept: '*/*' } })).text, styled('s.xsl', text));
    assert.equal(origin.askedFor(path).length, 2);
  }
  assert.deepEqual((await get('/form', { method: 'POST' })).headers['set-cookie'], ['a=1']);
  assert.equal((await get('/form', { method: 'PUT' })).text, styled('s.xsl', 'thanks'));
});

it("passes on a form's answer whose page cannot be made", async (test) => {
  const { get, logged } = await inFront(
    test,
    { '/form': [gzipSync(styled('stop.xsl')), { 'content-encoding': 'gzip' }] },
    { files },
  );
  const answer = await get('/form', { method: 'POST' });
  assert.deepEqual([answer.status, answer.text], [200, styled('stop.xsl')]);
  assert.equal(logged('sent as it is').length, 1);
});

it('follows a redirect to a stylesheet on the origin, and to no other server', async (test) => {
  const other = await startOrigin(test, { '/s.xsl': [pageXsl('other')] });
  const { get } = await inFront(
    test,
    {
      '/a.xml': [styled('old.xsl')],
      '/old.xsl': ['', { location: '/new/main.xsl' }, 301],
      '/new/main.xsl': [xsl('<xsl:import href="part.xsl"/>', '1.0')],
      '/new/part.xsl': [pageXsl('moved')],
      '/b.xml': [styled('away.xsl')],
      '/away.xsl': ['', { location: `${other.url}/s.xsl` }, 302],
    },
    { trustUpstreamStylesheets: true },
  );
  assert.match((await get('/a.xml')).text, /moved: hello/);
  assert.deepEqual([(await get('/b.xml')).status, other.asked], [502, []]);
});

it('says why a document that the origin protects is sent as it is', async (test) => {
  const { get, logged } = await inFront(
    test,
    { '/a.xml': [styled('s.xsl'), { 'cache-control': 'no-transform' }] },
    { files },
  );
  assert.equal((await get('/a.xml')).text, styled('s.xsl'));
  assert.match(logged('sent as it is')[0].msg, /no-transform/);
});

it("keeps a rule's sort and filters from the origin, and no parameter of another document", async (test) => {
  const { get, origin } = await inFront(
    test,
    { '/w.xml': [wines(9), CACHEABLE], '/n.xml': ['<note>n</note>'] },
    {
      files: config(
        '<Stylesheet root="wines" sort="price" filter="colour"/><Stylesheet root="note">note.xsl</Stylesheet>',
      ),
    },
  );
  assert.deepEqual(keysIn((await get('/w.xml?sort=price&colour=Red')).text), ['w7', 'w4', 'w1']);
  assert.deepEqual(keysIn((await get('/w.xml?colour=White')).text), ['w2', 'w5', 'w8']);
  assert.deepEqual(
    origin.askedFor('/w.xml').map(({ url }) => url),
    ['/w.xml'],
  );
  assert.match((await get('/n.xml?colour=Red&part=2')).text, /note: n/);
  assert.equal(origin.asked.at(-1).url, '/n.xml?colour=Red&part=2');
});

it('converts a page for a phone, from one request to the origin, with a plain folder of stylesheets', async (test) => {
  const words = Array.from({ length: 900 }, (_, n) => `w${n}`);
  const origin = await startOrigin(test, { '/long.xml': [styled('s.xsl', words.join(' ')), CACHEABLE] });
  const url = await openFor(test, write(scratch(), { 's.xsl': pageXsl('s') }), {
    upstream: origin.url,
  }).listen();
  const decks = await walk((path) => send(url, path, { device: 'PHONE' }), '/long.xml?id=7', 'More');
  assert.deepEqual(
    decks.flatMap(({ text }) => text.match(/\bw\d+\b/g)),
    words,
  );
  assert.deepEqual(
    origin.asked.map((request) => request.url),
    ['/long.xml?id=7'],
  );
});
