import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { configWith } from '../support/databases.js';
import { range, rulesFor, withParameterN } from '../support/fixtures.js';
import { startServer } from '../support/process.js';
import { inFront, styled } from '../support/proxy.js';
import { BROWSER, scratch, write } from '../support/site.js';
import { begin, until } from '../support/sockets.js';
import { atRoot, valueOf } from '../support/stylesheets.js';

/** A page of `slow` ends when the test makes the file of its number. Each page notes that it has started. */
async function gated(test, ...args) {
  const gates = scratch();
  const pages = { slow: 'my:pass($n)', fine: "my:note('fine')", large: "str:padding(30000000, 'x')" };
  const folder = write(scratch(), {
    ...configWith(
      withParameterN(rulesFor(...Object.keys(pages))),
      '<Module namespace="urn:my">my.mjs</Module>',
    ),
    'stylesheets/my.mjs': `import { appendFileSync, existsSync } from 'node:fs';
      export const note = (n) => (appendFileSync('${gates}/started', n + ' '), 'done');
      
      export function pass(n) {
        note(n);
        while (!existsSync('${gates}/' + n) && !existsSync('${gates}/all')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
        if (n === 'fatal') process.exit(1);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15);
        return 'done';
      }`,
    ...Object.fromEntries(
      Object.entries(pages).flatMap(([name, select]) => [
        [`catalogs/${name}.xml`, `<${name}/>`],
        [
          `stylesheets/${name}.xsl`,
          atRoot(valueOf(select), '<xsl:param name="n"/><xsl:output method="text"/>'),
        ],
      ]),
    ),
  });
  const server = await startServer(test, [folder, ...args]);
  const release = (n) => writeFileSync(join(gates, String(n)), '');
  const started = () =>
    existsSync(`${gates}/started`) ? readFileSync(`${gates}/started`, 'utf8').trim().split(' ') : [];
  const queued = (count) => until(async () => (await server.metric('queue_depth')) === count);
  release(0);
  await server.get('/slow.xml?n=0');
  return { ...server, release, started, queued };
}

it('drops the pages of clients that have left, but not one that another waits for', async (test) => {
  const { url, get, release, started, queued } = await gated(test);
  const leaving = range(1, 20).map((n) =>
    request(`${url}/slow.xml?n=${n}`, { headers: { accept: BROWSER } })
      .on('error', () => undefined)
      .end(),
  );
  await queued(20);
  await until(() => started().length === 3);
  const staying = get('/slow.xml?n=20');
  for (const client of leaving) client.destroy();
  await queued(3);
  release('all');
  assert.equal((await staying).text, 'done');
  assert.equal(started().length, 4);
});

it('lets another page into a queue that one stylesheet has filled, and runs it next', async (test) => {
  const { get, release, started, queued } = await gated(test, '--max-waiting', '8');
  await get('/fine.xml?n=0');
  const slow = range(1, 8).map((n) => get(`/slow.xml?n=${n}`));
  await queued(8);
  await until(() => started().length === 4);
  assert.equal((await get('/slow.xml?n=9')).status, 503);
  const fine = get('/fine.xml?n=1');
  assert.equal((await Promise.race(slow)).status, 503);
  release(started().at(-1));
  assert.equal((await fine).status, 200);
  assert.equal(started()[4], 'fine');
  release('all');
  assert.equal((await Promise.all(slow)).filter(({ status }) => status === 200).length, 7);
});

it(
  'starts workers again after a shortage of file descriptors',
  { skip: process.platform !== 'linux' },
  async (test) => {
    const { url, get, child, log, release, started } = await gated(test, '--workers', '1');
    const agent = new Agent({ keepAlive: true });
    test.after(() => agent.destroy());
    const dying = begin(url, '/slow.xml?n=fatal', { agent: false });
    await until(() => started().includes('fatal'));
    await get('/-/health', { agent });
    const limit = (soft) => execFileSync('prlimit', ['--pid', String(child.pid), `--nofile=${soft}:`]);
    limit(3);
    release('fatal');
    (await dying).resume();
    await until(() => log.some(({ msg }) => msg.includes('No worker can start')));
    assert.equal((await get('/-/health', { agent })).status, 503);
    limit(1024);
    await until(async () => (await get('/fine.xml?n=2')).text === 'done');
    assert.equal((await get('/-/health')).status, 200);
  },
);

it('lets a slow client read a large page to its end after SIGTERM', async (test) => {
  const { url, child, exited, log } = await gated(test);
  const response = await begin(url, '/large.xml');
  child.kill('SIGTERM');
  await until(() => log.some(({ msg }) => msg === 'shutting down'));
  await sleep(700);
  assert.equal(Buffer.concat(await response.toArray()).length, 30_000_000);
  assert.deepEqual(await exited, [0, null]);
});

it("counts an error's download as waiting, and relays it when the queue is full", async (test) => {
  const open = [];
  const stalling = (_request, response) => {
    response.writeHead(500, { 'content-type': 'text/xml' }).write(styled('note.xsl').replace('</doc>', ''));
    open.push(response);
  };
  const { get, begin } = await inFront(test, { '/e.xml': stalling }, { limits: { maxWaiting: 1 } });
  const first = get('/e.xml');
  await until(async () => (await get('/-/metrics')).text.includes('queue_depth 1'));
  const second = await begin('/e.xml');
  assert.deepEqual([second.statusCode, second.headers['content-type']], [500, 'text/xml']);
  for (const response of open) response.end('</doc>');
  await once(second.resume(), 'end');
  assert.match((await first).text, /note: hello/);
});
