import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { config, rulesFor, textXsl3, xsl3 } from '../../support/fixtures.js';
import { INNER_TRANSFORMS } from '../../support/saxon/inner.js';
import { readResults, writeSuite } from '../../support/saxon/suite.js';
import { editsToShow, open, openFor, scratch, write } from '../../support/site.js';
import { transform } from '../../support/transform.js';

it('fn:transform takes the options of the standard', async () => {
  const { xml, others, expected } = INNER_TRANSFORMS;
  const { text } = await transform(writeSuite(INNER_TRANSFORMS), xml, others);
  assert.deepEqual(readResults(INNER_TRANSFORMS, text), expected);
});

const inner = (greeting) =>
  xsl3(`<xsl:template match="call">${greeting} <xsl:value-of select="."/></xsl:template>
    <xsl:template match="call[@read]"><xsl:value-of select="document(@read)"/></xsl:template>
    <xsl:template match="call[@fail]"><xsl:value-of select="xs:integer(@fail)" xmlns:xs="http://www.w3.org/2001/XMLSchema"/></xsl:template>
    <xsl:template match="call[@recurse]"><a><xsl:apply-templates select="."/></a></xsl:template>
    <xsl:template match="call[@spin]"><xsl:value-of select="count(for $a in 1 to 99999, $b in 1 to 99999 return $b[. = -$a])"/></xsl:template>`);
const CALLER = textXsl3(
  "transform(map { 'stylesheet-location': string((*/@run, 'inner.xsl')[1]), 'source-node': . })?output",
);

const outside = write(scratch(), { 'secret.xml': '<a>SECRET</a>', 'secret.xsl': textXsl3("'SECRET'") });
const folder = write(join(outside, 'site'), {
  ...config(`${rulesFor('call')}<Stylesheet root="shop" hide="cost">call.xsl</Stylesheet>`),
  'stylesheets/call.xsl': CALLER,
  'stylesheets/inner.xsl': inner('Hello'),
  'stylesheets/broken.xsl': xsl3('\n<xsl:template match="/"><xsl:value-of select="1 +"/></xsl:template>'),
  'catalogs/shop.xml': '<shop><name>Mug</name><cost>SECRET</cost></shop>',
  'catalogs/scripting.xsl': textXsl3("Q{http://saxonica.com/ns/globalJS}String('SECRET')"),
});
const site = open(folder, { cacheDir: scratch() });
after(() => site.close());

let documents = 0;
async function call(attributes, server = site) {
  write(folder, { [`catalogs/${++documents}.xml`]: `<call ${attributes}>${documents}</call>` });
  const page = await server.get(`/${documents}.xml`);
  return { ...page, error: server.log.findLast(({ url, code }) => url && code) };
}

it('compiles a called stylesheet once', async () => {
  for (const n of [1, 2, 3]) assert.equal((await call('')).text, `Hello ${n}`);
  assert.deepEqual(
    site.logged('stylesheet compiled').map(({ file }) => file),
    ['stylesheets/call.xsl', 'stylesheets/inner.xsl'],
  );
});

it("gives the called stylesheet's file and line for an error, and goes on serving other pages", async () => {
  const { error: failed } = await call('fail="x"');
  assert.deepEqual([failed.code, failed.file, failed.line], ['transform-failed', 'stylesheets/inner.xsl', 3]);
  const { error: broken } = await call('run="broken.xsl"');
  assert.deepEqual([broken.code, broken.file, broken.line], ['bad-stylesheet', 'stylesheets/broken.xsl', 2]);
  assert.equal((await call('')).status, 200);
});

it('confines a called stylesheet, and hides fields from it', async () => {
  assert.equal((await call('read="shop.xml"')).text, 'Mug');
  assert.equal((await call('read="../../secret.xml"')).status, 500);
  assert.match((await call('run="../../secret.xsl"')).error.msg, /outside the site/);
  assert.match((await call('run="../catalogs/scripting.xsl"')).error.msg, /can run JavaScript/);
});

it('holds a called stylesheet to the limits', async (test) => {
  assert.equal((await call('recurse=""')).error.code, 'limit-exceeded');
  const hurried = openFor(test, folder, { inPlace: 'none', limits: { timeLimitMs: 2000 } });
  assert.equal((await call('spin=""', hurried)).error.code, 'time-limit');
});

it('shows an edit of a called stylesheet on a cached page', async () => {
  assert.equal((await site.get('/1.xml')).text, 'Hello 1');
  write(folder, { 'stylesheets/inner.xsl': inner('Goodbye') });
  // The last good version may be served while the new one compiles.
  while ((await site.get('/1.xml')).text === 'Hello 1') await editsToShow();
  assert.equal((await site.get('/1.xml')).text, 'Goodbye 1');
});
