import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, range, rulesFor, textXsl, xsl } from '../support/fixtures.js';
import { openFor, scratch, write } from '../support/site.js';

const recursive = (body) =>
  xsl(
    `<xsl:output method="text"/><xsl:template match="/" name="t"><xsl:param name="n" select="number(*)"/>${body}</xsl:template>`,
  );
const call = '<xsl:call-template name="t"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template>';
const folder = write(scratch(), {
  ...config(rulesFor('fine', 'endless', 'greedy', 'deep')),
  'stylesheets/fine.xsl': textXsl("'fine'"),
  'stylesheets/endless.xsl': recursive(`<xsl:if test="$n > 0">${call}${call}</xsl:if>`),
  'stylesheets/deep.xsl': recursive(`<xsl:if test="$n > 0">${call}x</xsl:if>`),
  'stylesheets/greedy.xsl': recursive(
    '<xsl:value-of select="count(reverse((1 to 9000) ! (1 to 9000) ! string()))"/>',
  ),
  'catalogs/fine.xml': '<fine/>',
  'catalogs/endless.xml': '<endless>60</endless>',
  'catalogs/greedy.xml': '<greedy/>',
  'catalogs/deep.xml': '<deep>10000</deep>',
  'catalogs/bottomless.xml': '<deep>1e9</deep>',
  'catalogs/large.xml': `<fine>${'x'.repeat(2 ** 20)}</fine>`,
});

for (const [path, limits, message] of [
  ['/endless', { timeLimitMs: 1500 }, /time limit of 1500 ms/],
  ['/greedy', { workerHeapMb: 64, timeLimitMs: 60_000 }, /heap limit of 64 MB/],
  ['/bottomless', { timeLimitMs: 120_000 }, /stack limit/],
  ['/large', { maxDocumentMb: 1 }, /size limit of 1 MB/],
]) {
  it(`refuses ${path} with ${message}, and its one worker serves again`, async (t) => {
    const site = openFor(t, folder, { limits: { ...limits, workers: 1 } });
    const page = await site.get(path);
    assert.equal(page.status, 500);
    assert.match(page.text, message);
    assert.equal((await site.get('/fine')).text, 'fine');
  });
}

it('recurses 10,000 levels', async (t) =>
  assert.equal((await openFor(t, folder).get('/deep')).text.length, 10_000));

it('answers 503 when too many renders wait, and still serves cached pages', async (t) => {
  const site = openFor(t, folder, { limits: { maxWaiting: 2 } });
  await site.get('/fine');
  const [cached, ...fresh] = await Promise.all([
    site.get('/fine'),
    ...range(2, 6).map((n) => site.get(`/fine?start=${n}`)),
  ]);
  assert.deepEqual(
    [cached, ...fresh].map(({ status }) => status),
    [200, 200, 200, 503, 503, 503],
  );
  assert.equal(fresh[4].headers['retry-after'], '1');
  assert.equal((await site.get('/fine?start=6')).status, 200);
});
