import assert from 'node:assert/strict';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { it } from 'node:test';
import sharp from 'sharp';
import { openFor, scratch, write } from '../../support/site.js';
import { send, until } from '../../support/sockets.js';

const canvas = (width, height) => sharp({ create: { width, height, channels: 3, background: '#808080' } });
const folder = scratch();
write(folder, {
  'list.xml': '<list/>',
  'small.png': await canvas(20, 20).png().toBuffer(),
  'wide.png': await canvas(2100, 2100).png().toBuffer(),
  'heavy.png': await canvas(1300, 1300).png({ compressionLevel: 0 }).toBuffer(),
  'broken.png': Buffer.alloc(5_000_000),
});
const { toBuffer } = sharp.prototype;
const JPEG = { headers: { accept: 'image/jpeg' } };

it('reduces large images one at a time, and lets a small one pass them', async (test) => {
  const base = await openFor(test, folder).listen();
  assert.equal((await send(base, '/broken.png?depth=64K')).status, 422);
  let [running, most, resume] = [0, 0];
  const resumed = new Promise((resolve) => (resume = resolve));
  test.after(() => resume());
  test.mock.method(sharp.prototype, 'toBuffer', async function (...options) {
    if (this.options.width === 1440) return toBuffer.apply(this, options);
    most = Math.max(most, (running += 1));
    await resumed;
    return toBuffer.apply(this, options).finally(() => (running -= 1));
  });
  const large = ['wide', 'heavy'].flatMap((name) =>
    [240, 480].map((pixels) => send(base, `/${name}.png?depth=64K&pixels=${pixels}`, JPEG)),
  );
  await until(() => running);
  assert.equal((await send(base, '/small.png?depth=64K&pixels=1440', JPEG)).status, 200);
  resume();
  for (const { status } of await Promise.all(large)) assert.equal(status, 200);
  assert.equal(most, 1);
});

it('does not read a large image on the main thread', async (test) => {
  const base = await openFor(test, folder).listen();
  const { mock } = test.mock.method(fs, 'readFileSync');
  syncBuiltinESMExports();
  const { status } = await send(base, '/heavy.png?depth=16');
  const reads = mock.calls.filter((call) => String(call.arguments[0]).endsWith('heavy.png'));
  mock.restore();
  syncBuiltinESMExports();
  assert.deepEqual([status, reads.length], [200, 0]);
});

for (const colors of ['64K', 'WBMP'])
  it(`lets other work run while it turns many pixels to ${colors}`, async (test) => {
    const base = await openFor(test, folder).listen();
    let [turns, timer] = [0];
    const count = () => (timer = setImmediate(() => ((turns += 1), count())));
    // The pixels are worked on between the first call, which decodes, and the second, which encodes.
    test.mock.method(sharp.prototype, 'toBuffer', function (...options) {
      if (!timer) return toBuffer.apply(this, options).finally(count);
      clearImmediate(timer);
      return toBuffer.apply(this, options);
    });
    const headers = { accept: 'image/png' };
    test.after(() => clearImmediate(timer));
    assert.equal((await send(base, `/wide.png?depth=${colors}&pixels=960`, { headers })).status, 200);
    assert.ok(turns >= 10, `${turns} turns`);
  });
