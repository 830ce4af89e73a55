import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AGENTS, scratch } from './site.js';
import { PATH } from './tools.js';

const ORIGIN_PORT = 8080;
const [WMLC, LATIN_1, UTF_8] = [0x94, 4, 106];

/** A WAP 1 phone behind a real Kannel gateway. It can reach `origin` and nothing else. */
export async function startPhone(origin) {
  const folder = scratch();
  const relay = createServer((near) => {
    const far = connect(Number(new URL(origin).port), '127.0.0.1');
    near.on('error', () => far.destroy()).pipe(far);
    far.on('error', () => near.destroy()).pipe(near);
  }).listen(join(folder, 'origin.sock'));
  const script = fileURLToPath(new URL('gateway-host.js', import.meta.url));
  const host = spawn('unshare', ['--map-root-user', '--net', process.execPath, script, folder, ORIGIN_PORT], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    serialization: 'advanced',
    env: { ...process.env, PATH },
  });
  const nextMessage = async () => (await once(host, 'message', { signal: AbortSignal.timeout(60_000) }))[0];
  await nextMessage();

  let transaction = 0;
  return {
    /** `charsets` are the IANA numbers of those that the phone accepts. */
    async get(path, charsets = [LATIN_1, UTF_8]) {
      host.send(wspGet(++transaction & 0xff, `http://127.0.0.1:${ORIGIN_PORT}${path}`, charsets));
      const { status, headers, body } = readReply(await nextMessage());
      const compiled = headers.subarray(0, 2).includes(WMLC);
      return { status, compiled, body, text: compiled ? decompile(body, folder) : undefined };
    },
    /** Kannel answers 200 even when it drops text; only its log tells. */
    complaints: () =>
      readFileSync(join(folder, 'wapbox.log'), 'utf8').match(
        /(ERROR|WARNING): .*(WML compiler|XML|multibyte).*/g,
      ) ?? [],
    async close() {
      host.disconnect();
      await once(host, 'exit');
      relay.close();
    },
  };
}

function wspGet(transaction, url, charsets) {
  const length = url.length < 128 ? [url.length] : [0x80 | (url.length >> 7), url.length & 0x7f];
  return Buffer.concat([
    Buffer.from([transaction, 0x40, ...length]),
    Buffer.from(url),
    Buffer.from([0x80, WMLC, 0x80, 0xa1]), // Accept: compiled WML, WBMP
    Buffer.from(charsets.flatMap((charset) => [0x81, 0x80 | charset])), // Accept-Charset
    Buffer.from(`\xa9${AGENTS.PHONE}\0`, 'latin1'), // User-Agent
  ]);
}

function readReply(reply) {
  let [length, at] = [0, 3];
  do length = length * 128 + (reply[at] & 0x7f);
  while (reply[at++] & 0x80);
  const code = reply[2];
  const status =
    code >= 0x60 ? 500 + code - 0x60 : code >= 0x40 ? 400 + code - 0x40 : (code >> 4) * 100 + (code & 15);
  return { status, headers: reply.subarray(at, at + length), body: reply.subarray(at + length) };
}

/** wbxml2xml refuses ISO-8859-1 but copies "UTF-8" untouched, so the real charset is applied afterwards. */
function decompile(deck, folder) {
  const [input, output] = [join(folder, 'deck.wbxml'), join(folder, 'deck.xml')];
  writeFileSync(input, Buffer.from(deck).fill(UTF_8, 2, 3));
  execFileSync('wbxml2xml', ['-k', '-m', '0', '-o', output, input], { stdio: 'pipe' });
  return readFileSync(output, deck[2] === UTF_8 ? 'utf8' : 'latin1');
}
