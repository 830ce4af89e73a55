// Runs the files in deploy/ with nothing changed but addresses, paths and the certificate.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { it } from 'node:test';
import sharp from 'sharp';
import { startCaddy } from '../support/caddy.js';
import { configWith, sqlXsl, writeSqlite } from '../support/databases.js';
import { startNginx } from '../support/nginx.js';
import { MAIN, startServer } from '../support/process.js';
import { ROOT, scratch, write } from '../support/site.js';
import { freePort, send, until } from '../support/sockets.js';
import { createTlsClient, makeCertificate } from '../support/tls.js';
import {
  withoutCaddy,
  withoutNginx,
  withoutOpenssl,
  withoutStrace,
  withoutSystemd,
} from '../support/tools.js';

const shipped = (name) => readFileSync(join(ROOT, 'deploy', name), 'utf8');
const run = (command, args, input) => execFileSync(command, args, { input, encoding: 'utf8' }).trim();

const HSTS = 'max-age=31536000';
const SECURITY_HEADERS = {
  'strict-transport-security': HSTS,
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'SAMEORIGIN',
  'referrer-policy': 'strict-origin-when-cross-origin',
};
const LOGIN = { headers: { authorization: `Basic ${btoa('ada:sesame')}` } };
const PEOPLE = '<staff><person><name>Ada Quill</name></person><person><name>Bo Reed</name></person></staff>';
const SITE = {
  'wines.xml': '<wines><wine><name>Rioja</name></wine><wine><name>Mosel</name></wine></wines>',
  'staff/people.xml': PEOPLE,
  'staff/index.xml': PEOPLE,
};

function assertSecured({ status, headers }, expectedStatus) {
  assert.equal(status, expectedStatus);
  for (const [name, value] of Object.entries(SECURITY_HEADERS))
    assert.equal(headers[name], value, `${name} on a ${status}`);
}

/** An origin with a cacheable page and a WebSocket that echoes, both at /chat. /headers shows what it was sent. */
async function startChat(test) {
  const origin = createServer(({ url, headers }, response) => {
    if (url === '/chat') response.writeHead(200, { 'cache-control': 'max-age=600' }).end('page');
    else if (url === '/headers') response.end(JSON.stringify(headers));
    else response.writeHead(404).end();
  });
  origin.on('upgrade', (_, socket) => {
    socket.write('HTTP/1.1 101 Switching Protocols\r\nconnection: upgrade\r\nupgrade: websocket\r\n\r\n');
    socket.on('error', () => undefined).pipe(socket);
  });
  await once(origin.listen(0, '127.0.0.1'), 'listening');
  test.after(() => origin.close().closeAllConnections());
  return `http://127.0.0.1:${origin.address().port}`;
}

const HANDSHAKE = {
  headers: {
    connection: 'Upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': '13',
    'sec-websocket-key': btoa('sixteen letters.'),
  },
};

async function assertEchoes(handshake) {
  const [response, socket] = await Promise.race([once(handshake, 'upgrade'), once(handshake, 'response')]);
  assert.equal(response.statusCode, 101);
  socket.write('hello');
  assert.equal(String((await once(socket, 'data'))[0]), 'hello');
  socket.destroy();
}

async function startNginxTls(test, trifold) {
  const [certificate, port] = [makeCertificate(), await freePort()];
  const plainUrl = await startNginx(test, (folder, plainPort) => {
    write(folder, {
      'staff.users': `ada:${run('openssl', ['passwd', '-6', '-stdin'], 'sesame\n')}\n`,
      'html/.well-known/acme-challenge/token': 'proof',
    });
    return shipped('nginx-tls.conf')
      .replace(/listen \[::\].*/g, '')
      .replace('listen 80', `listen 127.0.0.1:${plainPort}`)
      .replace('listen 443', `listen 127.0.0.1:${port}`)
      .replaceAll('/etc/letsencrypt/live/example.org', certificate.folder)
      .replaceAll('example.org', 'localhost')
      .replaceAll('http://127.0.0.1:3000', trifold.url)
      .replace(/\/etc\/nginx|\/var\/www/g, folder);
  });
  return { ...createTlsClient(port, certificate), plainUrl };
}

async function startCaddyTls(test, trifold) {
  const [certificate, port] = [makeCertificate(), await freePort()];
  const { folder } = certificate;
  write(folder, { 'staff.users': `ada ${run('caddy', ['hash-password'], 'sesame\n')}\n` });
  startCaddy(
    test,
    shipped('Caddyfile')
      .replace('127.0.0.1:3000', new URL(trifold.url).host)
      .replace(
        'example.org {',
        `https://localhost:${port} {\ntls ${folder}/fullchain.pem ${folder}/privkey.pem`,
      )
      .replaceAll('/etc/caddy', folder),
  );
  const client = createTlsClient(port, certificate);
  await until(() => client.get('/-/health'));
  return client;
}

const skipNginxTls = withoutNginx() || withoutOpenssl();

for (const [name, start, skip] of [
  ['nginx-tls.conf', startNginxTls, skipNginxTls],
  ['Caddyfile', startCaddyTls, withoutCaddy() || withoutOpenssl()],
]) {
  it(`serves a site through ${name}`, { skip }, async (test) => {
    // Trifold gives its metrics to anyone here, so that only the proxy can close them.
    const flags = ['--trust-proxy', '127.0.0.1', '--metrics', 'on'];
    const trifold = await startServer(test, [write(scratch(), SITE), ...flags]);
    const { get } = await start(test, trifold);

    await test.test('a page comes over TLS', async () => {
      assert.match((await get('/wines.xml')).text, /<html.*Rioja/s);
    });

    await test.test('each security header is sent once, whatever the status', async () => {
      assertSecured(await get('/wines.xml'), 200);
      assertSecured(await get('/wines.json'), 308);
      assertSecured(await get('/missing'), 404);
      assertSecured(await get('/staff/people.xml'), 401);
      assertSecured(await get('/staff/people.xml', LOGIN), 200);
      assertSecured(await get('/staff/missing', LOGIN), 404);
    });

    await test.test('the login covers every form and spelling of a file in the folder', async () => {
      const names = [
        '',
        'people.xml',
        'people',
        'people.json',
        'people.csv',
        'people.xml?raw',
        'p%65ople.xml',
      ];
      const encoded = ['/st%61ff/people.xml', '/staff%2Fpeople.xml', '/%73taff/people.json'];
      for (const path of [...names.map((file) => `/staff/${file}`), ...encoded]) {
        assert.equal((await get(path)).status, 401, path);
        const first = await get(path, LOGIN);
        const next = first.headers.location && new URL(first.headers.location, `https://localhost${path}`);
        const { text } = next ? await get(next.pathname + next.search, LOGIN) : first;
        assert.match(text, /Ada Quill/, path);
      }
      const wrong = { headers: { authorization: `Basic ${btoa('ada:barley')}` } };
      assert.equal((await get('/staff/people.xml', wrong)).status, 401);
    });

    await test.test('no path that the proxy reads differently gets past the login', async () => {
      const folders = [
        '//staff/',
        '/./staff/',
        '/x/../staff/',
        '/x/%2e%2e/staff/',
        '/x%2F..%2Fstaff/',
        '/STAFF/',
      ];
      const separators = ['/staff\\', '/staff%5C', '/staff%252F', '/staff;x/', '/staff./'];
      const files = [...folders, ...separators].map((folder) => `${folder}people.xml`);
      for (const path of [...files, '/', '/staff', '/staff?raw', '/staff.json', '/staff/.', '/sitemap.xml'])
        assert.doesNotMatch((await get(path)).text, /Ada Quill/, path);
    });

    await test.test('the metrics are closed', async () => {
      assert.match((await trifold.get('/-/metrics')).text, /trifold_requests_total/);
      for (const path of ['/-/metrics', '/-/metrics?x', '/-/m%65trics', '/%2D/metrics', '/-/metrics/'])
        assertSecured(await get(path), 404);
    });
  });

  it(`serves an origin through ${name}`, { skip }, async (test) => {
    const flags = ['--trust-proxy', '127.0.0.1', '--upstream', await startChat(test)];
    const { get, open } = await start(test, await startServer(test, [scratch(), ...flags]));

    await test.test('a client cannot forge its address, host or scheme', async () => {
      const headers = {
        'x-forwarded-for': '192.0.2.1',
        'x-forwarded-host': 'forged.example',
        'x-forwarded-proto': 'http',
      };
      const { text } = await get('/headers', { headers });
      assert.doesNotMatch(text, /192\.0\.2\.1|forged/);
      assert.equal(JSON.parse(text)['x-forwarded-proto'], 'https');
    });

    await test.test('a WebSocket passes', () => assertEchoes(open('/chat', HANDSHAKE)));
  });
}

it('redirects HTTP and limits the rate with nginx-tls.conf', { skip: skipNginxTls }, async (test) => {
  const { get, plainUrl } = await startNginxTls(test, await startServer(test, [write(scratch(), SITE)]));
  const plain = (path) => send(plainUrl, path, { headers: { host: 'localhost' } });
  assert.equal((await plain('/staff/people.xml?a')).headers.location, 'https://localhost/staff/people.xml?a');
  assert.equal((await plain('/.well-known/acme-challenge/token')).text, 'proof');

  const replies = [];
  const isRefusal = ({ status }) => status === 429;
  // Requests for the login count too, so that passwords cannot be tried at full speed.
  while (replies.length < 1000 && !replies.some(isRefusal))
    replies.push(...(await Promise.all(Array.from({ length: 20 }, () => get('/staff/')))));
  assert.ok(replies.findIndex(isRefusal) >= 100, 'the burst is let through, and then a request is refused');
  assertSecured(replies.find(isRefusal), 429);
  await until(async () => (await get('/wines.xml')).status === 200);
});

it('balances with nginx.conf', { skip: withoutNginx() }, async (test) => {
  const flags = [write(scratch(), SITE), '--profile-header', 'X-Device-Class'];
  const site = await startServer(test, flags);
  const startBalancer = (subtest, edit, replica = site) =>
    startNginx(subtest, (folder, port) =>
      edit(shipped('nginx.conf'))
        .replace(/trifold-\d:3000/g, new URL(replica.url).host)
        .replace('listen 8080', `listen 127.0.0.1:${port}`)
        .replace('/var/cache/nginx', folder),
    );
  const operators = `add_header Strict-Transport-Security "${HSTS}" always;`;
  const inServer = (text, lines) => text.replace('listen 8080;', (listen) => `${listen} ${lines}`);

  await test.test('a WebSocket passes, even at the URL of a cached page', async (subtest) => {
    const replica = await startServer(subtest, [...flags, '--upstream', await startChat(subtest)]);
    const url = await startBalancer(subtest, (text) => text, replica);
    const getPage = () => send(url, '/chat', { headers: { accept: '*/*' } });
    await getPage();
    assert.equal((await getPage()).headers['x-cache'], 'HIT');
    const headers = { ...HANDSHAKE.headers, accept: '*/*' };
    await assertEchoes(request(`${url}/chat`, { headers, agent: false }).end());
  });

  await test.test("an operator's HSTS in the server block is sent", async (subtest) => {
    const url = await startBalancer(subtest, (text) => inServer(text, operators));
    assert.equal((await send(url, '/wines.xml')).headers['strict-transport-security'], HSTS);
  });

  for (const [place, edit] of Object.entries({
    'in the http block': (text) => `${operators}\n${text}`,
    'in the server block, beside a copy of the shipped headers,': (text) =>
      inServer(text, [operators, ...text.match(/^add_header .*/gm)].join(' ')),
  }))
    await test.test(`an operator's HSTS ${place} is sent with Vary and X-Cache`, async (subtest) => {
      const url = await startBalancer(subtest, edit);
      const { headers } = await send(url, '/wines.xml');
      assert.deepEqual([headers['strict-transport-security'], headers['x-cache']], [HSTS, 'MISS']);
      assert.match(headers.vary, /User-Agent/);
      for (const path of ['/missing', '/-/metrics'])
        assert.equal((await send(url, path)).headers['strict-transport-security'], HSTS, path);
    });
});

const UNIT = shipped('trifold.service');
const settingsOf = (name) =>
  Array.from(UNIT.matchAll(new RegExp(`^${name}=(.*)`, 'gm')), ([, value]) => value);

it('has a unit that systemd accepts, and rates as well confined', { skip: withoutSystemd() }, () => {
  // systemd-analyze checks that the command exists, and Trifold need not be installed here.
  const folder = write(scratch(), { trifold: '' });
  chmodSync(join(folder, 'trifold'), 0o755);
  write(folder, { 'trifold.service': UNIT.replace('ExecStart=', `ExecStart=${folder}/`) });
  const analyze = (...args) =>
    spawnSync('systemd-analyze', [...args, join(folder, 'trifold.service')], { encoding: 'utf8' });

  // A misspelt setting is only a warning, so the exit status is not enough.
  const verified = analyze('verify');
  assert.equal(verified.status, 0, verified.stderr);
  assert.doesNotMatch(verified.stderr, /trifold\.service/);
  const { stdout } = analyze('security', '--offline=true');
  assert.ok(Number(/exposure level for trifold\.service: ([\d.]+)/.exec(stdout)?.[1]) <= 2, stdout);
});

/** The system calls in a list of calls and groups, as this machine's systemd defines the groups. */
function expandCalls(names) {
  return names.flatMap((name) =>
    name.startsWith('@')
      ? expandCalls(run('systemd-analyze', ['syscall-filter', name]).match(/(?<=^ +)[@\w-]+$/gm))
      : name,
  );
}

it(
  "uses only the system calls and sockets that the unit allows, with the unit's flags",
  { skip: withoutSystemd() || withoutStrace() },
  async (test) => {
    const folder = write(scratch(), {
      ...configWith(
        '<Stylesheet root="stock">stock.xsl</Stylesheet><Stylesheet root="new">new.xsl</Stylesheet>',
        '<Database name="shop" url="sqlite:data/shop.db"/>',
      ),
      'catalogs/stock.xml': '<stock/>',
      'stylesheets/stock.xsl': sqlXsl(`<xsl:value-of select="sql:query($db, 'SELECT name FROM wines')"/>`),
      'catalogs/new.xml': '<new/>',
      'stylesheets/new.xsl': `<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:template match="/"><html><xsl:value-of select="upper-case('compiled')"/></html></xsl:template>
      </xsl:stylesheet>`,
      'catalogs/red.png': await sharp({ create: { width: 64, height: 64, channels: 3, background: 'red' } })
        .png()
        .toBuffer(),
    });
    writeSqlite(join(folder, 'data/shop.db'));
    const home = scratch();
    const flags = settingsOf('ExecStart')[0]
      .replace('--port 3000', '--port 0')
      .replace('/srv/trifold', folder)
      .replace('%C', home)
      .split(' ')
      .slice(2);
    const strace = ['strace', '--follow-forks', '--output', join(home, 'calls')];
    const server = await startServer(test, flags, { TRIFOLD_PROCESSES: '2' }, strace);
    // SQLite and the XSLT 3.0 compiler run in child processes, and pictures are reduced by native code.
    assert.match((await server.get('/stock.xml')).text, /Rioja/);
    assert.match((await server.get('/new.xml')).text, /COMPILED/);
    assert.equal((await server.get('/red.png?depth=256')).status, 200);
    // With KillMode=mixed, only the main process is told to stop. It is the first that strace names.
    const readTrace = () => readFileSync(join(home, 'calls'), 'latin1');
    process.kill(parseInt(readTrace()), 'SIGTERM');
    assert.deepEqual(await server.exited, [0, null]);

    const trace = readTrace();
    const found = (pattern) => [...new Set(Array.from(trace.matchAll(pattern), ([, name]) => name))];
    const [allowed, denied] = settingsOf('SystemCallFilter').map((list) =>
      expandCalls(list.match(/[@\w-]+/g)),
    );
    const calls = found(/^\d+ +(\w+)\(/gm);
    assert.ok(calls.includes('execve') && calls.includes('listen'));
    assert.deepEqual(
      calls.filter((call) => !allowed.includes(call) || denied.includes(call)),
      [],
    );
    const families = settingsOf('RestrictAddressFamilies')[0].split(' ');
    assert.deepEqual(
      found(/ socket(?:pair)?\((\w+)/g).filter((family) => !families.includes(family)),
      [],
    );
  },
);

it('gives the unit longer to stop than open requests have to finish', () => {
  const help = run(process.execPath, [MAIN, 'serve', '--help']);
  const [, seconds] = /--shutdown-seconds.*?default:\s+(\d+)/s.exec(help);
  assert.ok(Number(settingsOf('TimeoutStopSec')[0]) > Number(seconds));
});
