import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, range, rulesFor, textXsl, withParameterN, xsl3 } from '../../support/fixtures.js';
import { startServer } from '../../support/process.js';
import { scratch, write } from '../../support/site.js';
import { until } from '../../support/sockets.js';
import { atRoot, valueOf } from '../../support/stylesheets.js';

const MB = 2 ** 20;
const TEXT = '<xsl:output method="text"/>';
const script = (code) =>
  atRoot(
    valueOf('my:run(number(*))'),
    `${TEXT}<xalan:component prefix="my"><xalan:script lang="javascript"><![CDATA[${code}]]></xalan:script></xalan:component>`,
  );
const call = '<xsl:call-template name="t"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template>';

const STYLESHEETS = {
  list: textXsl('$Total', '<xsl:param name="Start"/><xsl:param name="Total"/>'),
  size: textXsl("concat(string-length(.), ' ', count(//*))"),
  deep: xsl3(
    `${TEXT}<xsl:template match="/" name="t"><xsl:param name="n" select="number(*)"/><xsl:if test="$n > 0">${call}x</xsl:if></xsl:template>`,
  ),
  slow: script(
    'function run(ms) { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms); return "done"; }',
  ),
  greedy: script(
    'function run(mb) { return Array.from({ length: mb * 2 }, () => new Array(65536).fill(0.5)).length / 2; }',
  ),
};

async function serve(test, catalogs, ...flags) {
  const used = Object.keys(STYLESHEETS).filter((name) =>
    Object.values(catalogs).some((text) => text.includes(`<${name}`)),
  );
  const folder = write(scratch(), {
    ...config(withParameterN(rulesFor(...used))),
    ...Object.fromEntries(
      Object.entries(STYLESHEETS).map(([name, text]) => [`stylesheets/${name}.xsl`, text]),
    ),
    ...Object.fromEntries(Object.entries(catalogs).map(([name, text]) => [`catalogs/${name}.xml`, text])),
  });
  const server = await startServer(test, [folder, ...flags]);
  await server.ready();
  return server;
}

const ITEM = `<i>${'x'.repeat(1017)}</i>`;
const listOf = (bytes) => `<list>${ITEM.repeat(Math.floor(bytes / 1024) - 1)}</list>`.padEnd(bytes);
const nested = (depth) => `<size>${'<a>'.repeat(depth - 1)}${'</a>'.repeat(depth - 1)}</size>`;
const expanding = (times) =>
  `<!DOCTYPE size [<!ENTITY e "${'x'.repeat(1000)}">]><size>${'&e;'.repeat(times)}</size>`;

for (const [limit, flags, under, result, over, message] of [
  ['size', [], () => listOf(64 * MB), '65535', () => listOf(64 * MB + 1), /size limit of 64 MB/],
  ['nesting', [], () => nested(256), '0 256', () => nested(257), /nesting limit of 256/],
  ['entity', [], () => expanding(950), '950000 1', () => expanding(1050), /entity expansion limit/],
  [
    'time',
    ['--time-limit-ms', '2000'],
    () => '<slow>100</slow>',
    'done',
    () => '<slow>60000</slow>',
    /time limit of 2000 ms/,
  ],
  [
    'heap',
    ['--worker-heap-mb', '200'],
    () => '<greedy>130</greedy>',
    '130',
    () => '<greedy>350</greedy>',
    /heap limit of 200 MB/,
  ],
  [
    'stack',
    ['--time-limit-ms', '120000'],
    () => '<deep>10000</deep>',
    'x'.repeat(10_000),
    () => '<deep>1e9</deep>',
    /stack limit/,
  ],
]) {
  it(`refuses what is over the ${limit} limit by name, and then serves what is under it`, async (test) => {
    const { get } = await serve(test, { under: under(), over: over() }, ...flags);
    const refused = await get('/over.xml');
    assert.equal(refused.status, 500);
    assert.match(refused.text, message);
    assert.equal((await get('/under.xml')).text, result);
  });
}

it('answers 503 to one more render than the queue holds, still serves cached pages, and recovers', async (test) => {
  const { get, metric } = await serve(
    test,
    { slow: '<slow>1500</slow>', size: '<size/>' },
    '--max-waiting',
    '3',
  );
  await get('/size.xml');
  const waiting = Promise.all(range(1, 3).map((n) => get(`/slow.xml?n=${n}`)));
  await until(async () => (await metric('queue_depth')) === 3);
  const refused = await get('/slow.xml?n=4');
  assert.deepEqual([refused.status, refused.headers['retry-after']], [503, '1']);
  assert.match(refused.text, /limit of 3 waiting pages/);
  assert.equal((await get('/size.xml')).status, 200);
  assert.deepEqual(
    (await waiting).map(({ text }) => text),
    ['done', 'done', 'done'],
  );
  assert.equal((await get('/size.xml?n=2')).status, 200);
});

it('keeps a document that fits its cache, and one that does not', async (test) => {
  const { get, metric } = await serve(
    test,
    { under: listOf(0.9 * MB), over: listOf(1.1 * MB) },
    '--document-cache-mb',
    '1',
  );
  const parsesFor = async (name) => {
    await get(`/${name}.xml?start=3`);
    const before = await metric('cache_misses_total{cache="document"}');
    for (const start of [1, 2]) assert.equal((await get(`/${name}.xml?start=${start}`)).status, 200);
    return (await metric('cache_misses_total{cache="document"}')) - before;
  };
  assert.deepEqual([await parsesFor('under'), await parsesFor('over')], [0, 0]);
});
