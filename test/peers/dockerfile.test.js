import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { it } from 'node:test';
import { buildImage } from '../support/dockerfile.js';
import { ROOT, scratch } from '../support/site.js';
import { freePort, send, until } from '../support/sockets.js';

it("builds by the Dockerfile's own lines, and the result serves a deck", async (test) => {
  const image = buildImage(ROOT);
  const port = await freePort();
  // The image listens on every interface, which is safe only inside a container.
  const env = { ...image.env, TRIFOLD_HOST: '127.0.0.1', PORT: port, HOME: scratch() };
  const options = { cwd: image.cwd, env, stdio: ['ignore', 'ignore', 'inherit'] };
  const server = spawn(image.command[0], image.command.slice(1), options);
  const exited = once(server, 'exit');
  test.after(() => (server.kill(), exited));

  const get = (path) => send(`http://127.0.0.1:${port}`, path, { device: 'PHONE' });
  await until(async () => (await get('/-/ready')).status === 200);
  const deck = await get('/dvdlist.xml');
  assert.equal(deck.status, 200);
  assert.match(deck.type, /^text\/vnd\.wap\.wml/);
  assert.match(deck.text, /<card[^]*Amélie/);
  // Images need a native library, which the install must have kept.
  assert.equal((await get('/covers/64K/2001.jpg?depth=WBMP')).type, 'image/vnd.wap.wbmp');
  assert.equal(spawnSync(image.healthCheck[0], image.healthCheck.slice(1), options).status, 0);
});
