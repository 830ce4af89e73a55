import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { it } from 'node:test';
import { brotliDecompressSync, createBrotliDecompress, createGunzip, gunzipSync } from 'node:zlib';
import { Scheduler } from '../../../dist/workers/scheduler.js';
import { range } from '../../support/fixtures.js';
import { openFor, scratch, write } from '../../support/site.js';
import { begin, send, until } from '../../support/sockets.js';

const CSV = '/teas.xml?as=csv';
const MAX_STREAMS = 32;
const folder = scratch();
const teas = range(1, 3000).map((n) => `<tea><name>Tea ${n}</name><price>${n}</price></tea>`);
write(folder, { 'teas.xml': `<teas>${teas.join('')}</teas>` });

/** A site whose streams stop before their second piece until `resume` is called, as they do for a slow reader. */
async function openPaused(test, limits) {
  const { run } = Scheduler.prototype;
  const gate = { asked: 0 };
  const resumed = new Promise((resume, fail) => Object.assign(gate, { resume, fail }));
  test.mock.method(Scheduler.prototype, 'run', async function (name, input, ...rest) {
    if (name === 'csv' && input.from) {
      gate.asked += 1;
      await resumed;
    }
    return run.call(this, name, input, ...rest);
  });
  test.after(() => gate.resume());
  return { gate, base: await openFor(test, folder, { limits }).listen() };
}

async function fill(base) {
  const responses = await Promise.all(range(1, MAX_STREAMS).map(() => begin(base, CSV)));
  assert.deepEqual([...new Set(responses.map(({ statusCode }) => statusCode))], [200]);
  return responses;
}

for (const [coding, createDecoder, decode] of [
  ['br', createBrotliDecompress, brotliDecompressSync],
  ['gzip', createGunzip, gunzipSync],
])
  it(`sends each piece in ${coding} before the next is made, and stops when the client leaves`, async (test) => {
    const { base, gate } = await openPaused(test);
    const headers = { 'accept-encoding': coding };
    let [response, text] = [undefined, ''];
    void begin(base, CSV, { headers }).then((begun) =>
      (response = begun).pipe(createDecoder()).on('data', (chunk) => (text += chunk)),
    );
    await until(() => text.includes('Tea 500,'));
    response.destroy();
    await send(base, '/teas.xml');
    gate.resume();
    const whole = await send(base, CSV, { headers });
    // The whole list takes five pieces after the first.
    assert.equal(gate.asked, 1 + 5);
    assert.equal(decode(whole.bytes).toString(), (await send(base, CSV)).text);
  });

it('refuses a stream over the limit, but no page, and frees a place after every kind of end', async (test) => {
  const { base, gate } = await openPaused(test, { maxWaiting: MAX_STREAMS });
  await Promise.all(range(1, MAX_STREAMS).map(() => send(base, CSV, { method: 'HEAD' })));
  const responses = await fill(base);
  const refused = await begin(base, CSV, { headers: { 'accept-encoding': 'gzip' } });
  const { 'retry-after': retry, 'content-encoding': coding } = refused.headers;
  assert.deepEqual([refused.statusCode, retry, coding], [503, '1', undefined]);
  for (const path of ['/teas.xml', '/teas.xml?as=json', `${CSV}&q=2999`])
    assert.equal((await send(base, path)).status, 200);

  responses.pop().destroy();
  await until(async () => (await begin(base, CSV)).statusCode === 200);
  gate.fail(new Error('The piece failed'));
  for (const response of responses) await assert.rejects(response.toArray());
  test.mock.restoreAll();
  for (const response of await fill(base)) await response.toArray();
  await fill(base);
});

it('frees the places of pipelined requests whose client left before their turn', async (test) => {
  const { base, gate } = await openPaused(test);
  const socket = connect(new URL(base).port, '127.0.0.1');
  socket.write(`GET ${CSV} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n`.repeat(MAX_STREAMS));
  await until(() => gate.asked === MAX_STREAMS);
  socket.destroy();
  await send(base, '/teas.xml');
  await fill(base);
});

it('gives the place of a stalled stream to a new client, and cuts that stream short', async (test) => {
  const { base, gate } = await openPaused(test);
  const responses = await fill(base);
  const now = performance.now.bind(performance);
  test.mock.method(performance, 'now', () => now() + 30_000);
  assert.equal((await begin(base, CSV)).statusCode, 200);
  gate.resume();
  const ends = await Promise.allSettled(responses.map((response) => response.toArray()));
  assert.equal(ends.filter(({ status }) => status === 'rejected').length, 1);
});
