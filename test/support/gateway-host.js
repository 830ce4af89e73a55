// Runs Kannel inside a private network namespace, because its ports are fixed and cannot all be
// bound to loopback. Datagrams come and go by IPC, and the origin is reached through a Unix socket.
import { execFileSync, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { openSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const [folder, originPort] = process.argv.slice(2);
const BOX_PORT = 13002;
const WSP_PORT = 9200;

if (Object.keys(networkInterfaces()).length) throw new Error('This must run in a new network namespace');
execFileSync('ip', ['link', 'set', 'lo', 'up']);

createServer((near) => {
  const far = connect(join(folder, 'origin.sock'));
  near.on('error', () => far.destroy()).pipe(far);
  far.on('error', () => near.destroy()).pipe(near);
}).listen(Number(originPort), '127.0.0.1');

const config = join(folder, 'kannel.conf');
writeFileSync(
  config,
  `group = core
admin-port = 13000
admin-interface = 127.0.0.1
admin-password = unused
wapbox-port = ${BOX_PORT}
wdp-interface-name = "127.0.0.1"

group = wapbox
bearerbox-host = 127.0.0.1
`,
);

const boxes = [];
process.on('exit', () => boxes.forEach((box) => box.kill('SIGKILL')));
process.on('disconnect', () => process.exit());

const logOf = (name) => readFileSync(join(folder, `${name}.log`), 'utf8');
async function start(name, isReady) {
  const log = openSync(join(folder, `${name}.log`), 'w');
  boxes.push(spawn(name, ['-v', '1', config], { stdio: ['ignore', log, log] }));
  for (let tries = 0; !isReady(); tries++) {
    if (tries > 600) throw new Error(`${name} did not start:\n${logOf(name)}`);
    await sleep(25);
  }
}
const listening = new RegExp(`:${BOX_PORT.toString(16)} 0+:0000 0A`, 'i');
await start(
  'bearerbox',
  () => listening.test(readFileSync('/proc/net/tcp', 'utf8')) && /Start-up done/.test(logOf('bearerbox')),
);
await start(
  'wapbox',
  () => /Client connected/.test(logOf('bearerbox')) && /Connected to bearerbox/.test(logOf('wapbox')),
);
await sleep(200);

const phone = createSocket('udp4').on('message', (reply) => process.send(reply));
process.on('message', (request) => phone.send(request, WSP_PORT, '127.0.0.1'));
phone.bind(0, '127.0.0.1', () => process.send('ready'));
