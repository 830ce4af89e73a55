import assert from 'node:assert/strict';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { config, range, rulesFor, textXsl3, withParameterN } from '../support/fixtures.js';
import { startServer } from '../support/process.js';
import { scratch, write } from '../support/site.js';
import { until } from '../support/sockets.js';
import { atRoot, valueOf } from '../support/stylesheets.js';

const [[CONFIG, text]] = Object.entries(
  config(withParameterN(rulesFor('fine', 'endless', 'greedy', 'fatal'))),
);
/** An `endless` page holds its worker until the file `gate` exists, and then ends that worker. */
const site = (gate = '') =>
  write(scratch(), {
    [CONFIG]: text.replace(
      '</Styles>',
      '<Extensions><Module namespace="urn:my">my.mjs</Module></Extensions>$&',
    ),
    'stylesheets/my.mjs': `import { existsSync } from 'node:fs';
      export const quit = () => process.exit(1);
      export function hang() {
        while (!existsSync(${JSON.stringify(gate)})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
        quit();
      }`,
    'stylesheets/fine.xsl': textXsl3("'fine'"),
    'stylesheets/endless.xsl': atRoot(valueOf('my:hang()')),
    'stylesheets/greedy.xsl': textXsl3('count(reverse((1 to 9000) ! (1 to 9000) ! string()))'),
    'stylesheets/fatal.xsl': atRoot(valueOf('my:quit()')),
    ...Object.fromEntries(
      ['fine', 'endless', 'greedy', 'fatal'].map((name) => [`catalogs/${name}.xml`, `<${name}/>`]),
    ),
  });

it('keeps a transform that hangs to one worker, however often and however it is asked for', async (test) => {
  const gate = join(scratch(), 'gate');
  const { get, ready, metric } = await startServer(test, [site(gate), '--time-limit-ms', '120000']);
  await ready();
  await get('/fine.xml');
  let start = 1;
  for (const wave of ['first', 'repeated']) {
    const ended = [];
    const bad = range(1, 6).map(async () => ended.push(await get(`/endless.xml?n=${(start += 1)}`)));
    await until(async () => (await metric('queue_depth')) + ended.length === 6);
    for (const path of ['/fine.xml', `/fine.xml?n=${start}`]) assert.equal((await get(path)).text, 'fine');
    assert.ok(ended.length < 6, `in the ${wave} wave, good pages came while a bad one held its worker`);
    writeFileSync(gate, '');
    await Promise.all(bad);
    rmSync(gate);
    const codes = ended.map((page) => `${page.status} ${/Code: ([\w-]+)/.exec(page.text)[1]}`);
    assert.deepEqual([...new Set(codes)].sort(), ['500 worker-stopped', '503 busy']);
  }
});

for (const [name, code] of [
  ['greedy', 'memory-limit'],
  ['fatal', 'worker-stopped'],
]) {
  it(`fails a request with ${code}, and replaces the worker each time`, async (test) => {
    const { get, ready, log } = await startServer(test, [
      site(),
      '--worker-heap-mb',
      '64',
      '--time-limit-ms',
      '60000',
    ]);
    await ready();
    for (const start of range(1, 3)) {
      const [bad, good] = await Promise.all([get(`/${name}.xml`), get(`/fine.xml?n=${start}`)]);
      assert.deepEqual([bad.status, bad.text.includes(`Code: ${code}`), good.text], [500, true, 'fine']);
    }
    assert.equal(log.find((line) => line.code === code).file, `stylesheets/${name}.xsl`);
  });
}

const oneStylesheet = () =>
  write(scratch(), {
    ...config(rulesFor('fine')),
    'stylesheets/fine.xsl': textXsl3("'fine'"),
    'catalogs/fine.xml': '<fine/>',
  });
const compiles = ({ log }) => log.filter(({ msg }) => msg === 'stylesheet compiled').length;

it('starts again after a kill during a compile', async (test) => {
  const [TMPDIR, cache] = [scratch(), scratch()];
  const args = [oneStylesheet(), '--cache-dir', cache];
  const killed = await startServer(test, args, { TMPDIR });
  await until(() => readdirSync(TMPDIR).length);
  await killed.killAll();
  const compiled = readdirSync(cache).filter((name) => !name.endsWith('.lock'));
  assert.deepEqual(compiled, [], 'the kill came during the compile');
  assert.equal((await (await startServer(test, args, { TMPDIR })).get('/fine.xml')).text, 'fine');
});

it('lets two processes fill one cache folder at once, for a third to start from', async (test) => {
  const cache = scratch();
  const args = [oneStylesheet(), '--cache-dir', cache];
  const both = await Promise.all([startServer(test, args), startServer(test, args)]);
  for (const { get } of both) assert.equal((await get('/fine.xml')).text, 'fine');
  const third = await startServer(test, args);
  assert.equal((await third.get('/fine.xml')).text, 'fine');
  assert.deepEqual([readdirSync(cache).length, compiles(third)], [1, 0]);
});
