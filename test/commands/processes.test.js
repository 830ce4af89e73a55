import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { fitDefaults, memoryAllowedBy } from '../../dist/common/limits.js';
import { config, rulesFor } from '../support/fixtures.js';
import { startServer, trifold } from '../support/process.js';
import { ROOT, scratch, write } from '../support/site.js';
import { begin, startOrigin } from '../support/sockets.js';
import { atRoot, valueOf } from '../support/stylesheets.js';
import { connectTo } from '../support/wire.js';

function siteCalling(code) {
  const [[name, text]] = Object.entries(config(rulesFor('a')));
  return write(scratch(), {
    [name]: text.replace(
      '</Styles>',
      '<Extensions><Module namespace="urn:my">my.mjs</Module></Extensions>$&',
    ),
    'stylesheets/my.mjs': code,
    'stylesheets/a.xsl': atRoot(valueOf('my:run(string(*))'), '<xsl:output method="text"/>'),
    'catalogs/a.xml': '<a/>',
  });
}

it('does not wait at shutdown for connections that have sent no request', async (test) => {
  const { url, child, exited, get } = await startServer(test, [
    siteCalling(''),
    '--shutdown-seconds',
    '3600',
  ]);
  const [silent, halfway] = [await connectTo(url), await connectTo(url)];
  halfway.write('GET / HTTP/1.1\r\n');
  await get('/-/health');
  child.kill('SIGTERM');
  await Promise.all([silent, halfway].map((socket) => once(socket.resume(), 'close')));
  assert.deepEqual(await exited, [0, null]);
});

it("gives workers their own heap limit, whatever Node's flag says", async (test) => {
  const site = siteCalling(`import v8 from 'node:v8';
    export const run = () => v8.getHeapStatistics().heap_size_limit / 2 ** 20;`);
  const env = { NODE_OPTIONS: '--max-old-space-size=3000' };
  const { get } = await startServer(test, [site, '--worker-heap-mb', '200'], env);
  const megabytes = Number((await get('/a.xml')).text);
  assert.ok(megabytes >= 200 && megabytes < 400, `${megabytes} MB`);
});

it('refuses to start with a heap that is too small for a worker', () => {
  for (const heap of ['2', '8']) {
    const { status, err } = trifold(['serve', ROOT, '--port', '0', '--worker-heap-mb', heap]);
    assert.equal(status, 1);
    assert.match(err, /No worker can start: the heap limit of \d MB \(worker-heap-mb\) is too small/);
  }
});

it("fits the default heaps and caches into a container's memory, and the Kubernetes limit holds them", () => {
  for (const megabytes of [640, 1024, 3072]) {
    const allowed = memoryAllowedBy(fitDefaults(megabytes, 2));
    assert.ok(allowed <= megabytes && allowed > megabytes * 0.95, `${allowed} of ${megabytes}`);
  }
  const gigabytes = /limits: \{ memory: (\d+)Gi/.exec(
    readFileSync(join(ROOT, 'deploy/kubernetes.yaml'), 'utf8'),
  )[1];
  assert.deepEqual(fitDefaults(gigabytes * 1024, 2), fitDefaults(Infinity, 2));
});

it('exits with 1 if shutdown cuts a request off', async (test) => {
  const origin = await startOrigin(test, { '/slow.txt': (_, response) => response.write('start') });
  const flags = ['--upstream', origin.url, '--shutdown-seconds', '0'];
  const { url, child, exited } = await startServer(test, [siteCalling(''), ...flags]);
  (await begin(url, '/slow.txt')).on('error', () => undefined).resume();
  child.kill('SIGTERM');
  assert.deepEqual(await exited, [1, null]);
});

it('starts render from bytecode that V8 accepts', () => {
  const [code, cachedData] = ['js', 'bytecode'].map((end) => join(ROOT, `dist/cli/render.${end}`));
  const script = `new vm.Script(fs.readFileSync(process.argv[1], 'latin1'), { cachedData: fs.readFileSync(process.argv[2]) }).cachedDataRejected`;
  const { stdout } = spawnSync(process.execPath, ['-p', script, code, cachedData], { env: {} });
  assert.equal(String(stdout), 'false\n');
});
