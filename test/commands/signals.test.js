import assert from 'node:assert/strict';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { config, range, rulesFor, textXsl, withParameterN } from '../support/fixtures.js';
import { ENV, startServer } from '../support/process.js';
import { scratch, write } from '../support/site.js';
import { until } from '../support/sockets.js';

const CONFIG = config(withParameterN(rulesFor('a')));
const BAD_CONFIG = { 'config/XSLConfig.xml': '<Styles><Oops/></Styles>' };
const site = () =>
  write(scratch(), { ...CONFIG, 'stylesheets/a.xsl': textXsl('a'), 'catalogs/a.xml': '<a>fine</a>' });
const processes = ({ log }) => log.filter(({ msg }) => / listens$/.test(msg)).map(({ pid }) => pid);
const logged = ({ log }, text) => log.filter(({ msg }) => msg.includes(text)).length;

/** Resolves once the request is sent. Its `ending` is the response, or "" if the connection was closed without one. */
async function sendRequest({ url }, n) {
  const socket = connect(new URL(url).port, '127.0.0.1');
  await once(socket, 'connect');
  await new Promise((done) =>
    socket.write(
      `GET /a.xml?n=${n} HTTP/1.1\r\nHost: a\r\nAccept: text/html\r\nConnection: close\r\n\r\n`,
      done,
    ),
  );
  return {
    ending: socket.toArray().then(
      (chunks) => chunks.join(''),
      () => '',
    ),
  };
}

for (const count of ['1', '2'])
  it(`answers the requests that still wait to be accepted at SIGTERM, with --processes ${count}`, async (test) => {
    const server = await startServer(test, [site(), '--processes', count]);
    // While the server is paused, connections pile up in the kernel's queue.
    server.child.kill('SIGSTOP');
    const requests = await Promise.all(range(1, 60).map((n) => sendRequest(server, n)));
    server.child.kill('SIGTERM');
    server.child.kill('SIGCONT');
    const endings = await Promise.all(requests.map(({ ending }) => ending));
    assert.equal(endings.filter((text) => /^HTTP\/1.1 200.*fine$/s.test(text)).length, 60);
    assert.deepEqual(await server.exited, [0, null]);
  });

it('shuts down cleanly on a SIGTERM that is sent as it logs its address', async (test) => {
  // The server signals itself from inside the write of that line, so that the test does not depend on timing.
  const hook = `const write = process.stdout.write.bind(process.stdout);
    process.stdout.write = (line) => {
      write(line);
      if (line.includes('Serving')) process.kill(process.pid, 'SIGTERM');
    };`;
  const NODE_OPTIONS = `${ENV.NODE_OPTIONS} --import data:text/javascript,${encodeURIComponent(hook)}`;
  const server = await startServer(test, [site()], { NODE_OPTIONS });
  assert.deepEqual(await server.exited, [0, null]);
});

for (const count of [1, 2])
  it(`checks the configuration on SIGHUP and goes on serving, with --processes ${count}`, async (test) => {
    const folder = site();
    const server = await startServer(test, [folder, '--processes', String(count)]);
    process.kill(-server.child.pid, 'SIGHUP');
    await until(() => logged(server, 'configuration reloaded') === count);
    write(folder, BAD_CONFIG);
    server.child.kill('SIGHUP');
    await until(() => logged(server, 'the last good one stays in force') >= count);
    assert.equal((await server.get('/a.xml')).text, 'fine');
    assert.equal(logged(server, 'is replaced'), 0);
  });

it('leaves no client waiting when a process dies with connections on their way to it', async (test) => {
  const server = await startServer(test, [site(), '--processes', '2']);
  await until(() => processes(server).length === 2);
  const [victim] = processes(server);
  process.kill(victim, 'SIGSTOP');
  const requests = await Promise.all(range(1, 20).map((n) => sendRequest(server, n)));
  const endings = [];
  for (const { ending } of requests) void ending.then((text) => endings.push(text));
  await until(() => endings.length === 19);
  process.kill(victim, 'SIGKILL');
  await until(() => endings.length === 20);
  assert.equal(endings.filter((text) => text.endsWith('fine')).length, 19);
});

it('exits after --shutdown-seconds although a process is stuck', async (test) => {
  const server = await startServer(test, [site(), '--processes', '2', '--shutdown-seconds', '1']);
  await until(() => processes(server).length === 2);
  process.kill(processes(server)[0], 'SIGSTOP');
  server.child.kill('SIGTERM');
  assert.deepEqual(await server.exited, [1, null]);
});

it('goes on handing connections to a process that was once too slow to confirm one', async (test) => {
  const server = await startServer(test, [site(), '--processes', '2', '--access-log', 'on']);
  await until(() => processes(server).length === 2);
  const [slow] = processes(server);
  process.kill(slow, 'SIGSTOP');
  const early = await Promise.all(range(1, 2).map((n) => sendRequest(server, n)));
  // This is longer than the supervisor waits for a confirmation.
  await sleep(5500);
  process.kill(slow, 'SIGCONT');
  const later = await Promise.all(range(3, 40).map((n) => sendRequest(server, n)));
  for (const { ending } of [...early, ...later]) assert.match(await ending, /fine$/);
  await until(async () => {
    await (
      await sendRequest(server, 0)
    ).ending;
    return server.log.some(({ pid, url }) => pid === slow && url === '/a.xml?n=0');
  });
});

it('leaves no client waiting when processes are killed under load', async (test) => {
  const server = await startServer(test, [site(), '--processes', '2']);
  let [isRunning, sent, ended, answered] = [true, 0, 0, 0];
  const clients = range(1, 8).map(async () => {
    while (isRunning) {
      const text = await sendRequest(server, (sent += 1)).then(
        ({ ending }) => ending,
        () => '',
      );
      ended += 1;
      answered += Number(text.endsWith('fine'));
    }
  });
  test.after(() => (isRunning = false));
  for (const round of [0, 1]) {
    const before = answered;
    await until(() => processes(server).length === 2 + round && answered > before + 50);
    process.kill(processes(server)[round], 'SIGKILL');
  }
  await until(() => processes(server).length === 4);
  isRunning = false;
  await until(() => ended === sent);
  await Promise.all(clients);
  // A killed process takes with it only the requests that it already had.
  assert.ok(sent - answered <= 2 * clients.length, `${sent - answered} of ${sent} failed`);
});

it('starts a replacement from the last good configuration, and is not ready while one cannot start', async (test) => {
  const folder = site();
  const server = await startServer(test, [folder, '--processes', '2']);
  await server.ready();
  write(folder, BAD_CONFIG);
  for (const pid of processes(server)) process.kill(pid, 'SIGKILL');
  await until(() => processes(server).length === 4);
  for (const path of ['/a.xml', '/a.xml']) assert.equal((await server.get(path)).text, 'fine');
  assert.equal((await server.get('/-/ready')).status, 200);

  // Without the file, the folder is no site at all.
  rmSync(join(folder, 'config/XSLConfig.xml'));
  process.kill(processes(server)[2], 'SIGKILL');
  await until(() => logged(server, 'could not start'));
  assert.equal((await server.get('/-/ready')).status, 503);
  write(folder, CONFIG);
  await server.ready();
});

it('replaces one process that is told to stop, and fails no request', async (test) => {
  const server = await startServer(test, [site(), '--processes', '2']);
  await until(() => processes(server).length === 2);
  process.kill(processes(server)[0], 'SIGTERM');
  const endings = new Set();
  await until(async () => {
    endings.add((await (await sendRequest(server, 1)).ending).slice(-4));
    return processes(server).length === 3;
  });
  assert.deepEqual([...endings], ['fine']);
});
