import assert from 'node:assert/strict';
import { it } from 'node:test';
import { xsl } from '../../support/fixtures.js';
import { inDeck } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { demoWith, openFor, write } from '../../support/site.js';
import { webRoot } from '../../support/web-root.js';

const TYPO = {
  'style/page.xsl': xsl(
    '\n<xsl:template match="/">\n<xsl:value-of select="count(to"/>\n</xsl:template><!-- <script> -->',
    '1.0',
  ),
};

it('shows the file, line, cause and lines around, in a page and in a deck', async (test) => {
  const { get } = openFor(test, webRoot(TYPO), { dev: true });
  const { status, text } = await get('/');
  assert.equal(status, 500);
  assert.match(text, /<b>style\/page.xsl:3<\/b>.*count\(to/);
  assert.match(text, /<mark> +3 +&lt;xsl:value-of select="count\(to"\/&gt;/);
  assert.match(text, /&lt;!-- &lt;script&gt;/);
  assert.match(inDeck((await get('/', 'PHONE')).text, '//p').join(' '), /^style\/page.xsl:3 .*count\(to/);
});

it('exposes none of it without --dev', async (test) => {
  const { get } = openFor(test, webRoot(TYPO));
  assert.doesNotMatch((await get('/')).text, /page.xsl|count|<script/);
  assert.equal((await get('/-/dev/version')).status, 404);
});

it('shows an edit at once, and a bad configuration too', async (test) => {
  const { get, folder } = openFor(test, demoWith({ 'catalogs/a.xml': '<a>one</a>' }), { dev: true });
  assert.match((await get('/a.xml')).text, /one/);
  write(folder, { 'catalogs/a.xml': '<a>two</a>' });
  assert.match((await get('/a.xml')).text, /two/);
  write(folder, { 'config/XSLConfig.xml': '<Styles>\n</Style>' });
  assert.match((await get('/a.xml')).text, /config\/XSLConfig.xml:2/);
});

it('is for loopback alone', async (test) => {
  const { get } = openFor(test, webRoot(TYPO), { dev: true });
  assert.equal((await get('/', 'PC', { host: 'rebound.example' })).status, 400);
  const { status, err } = trifold(['serve', '--dev', '--host', '0.0.0.0']);
  assert.deepEqual([status, /loopback only/.test(err)], [2, true]);
});

it('reloads the page of a bad configuration', async (test) => {
  const { get, folder } = openFor(test, demoWith(), { dev: true });
  write(folder, { 'config/XSLConfig.xml': '<Styles>\n</Style>' });
  const { status, text } = await get('/');
  assert.equal(status, 500);
  assert.match(text, /<script [^>]*src="\/-\/dev\/reload.js\?/);
  assert.equal((await get('/-/dev/reload.js')).status, 200);
});
