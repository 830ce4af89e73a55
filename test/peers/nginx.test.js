import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { startNginx } from '../support/nginx.js';
import { startServer } from '../support/process.js';
import { pageXsl, styled } from '../support/proxy.js';
import { BROWSER, demoWith, ROOT, scratch, write } from '../support/site.js';
import { send, startOrigin, until } from '../support/sockets.js';
import { withoutNginx } from '../support/tools.js';
import { exchange, message } from '../support/wire.js';

/** The shipped configuration, with nothing changed but addresses and folders. */
async function startBalancer(test, replicas) {
  const url = await startNginx(test, (folder, port) =>
    readFileSync(join(ROOT, 'deploy/nginx.conf'), 'utf8')
      .replace(/trifold-(\d):3000/g, (_, n) => new URL(replicas[n - 1].url).host)
      .replace('listen 8080', `listen 127.0.0.1:${port}`)
      .replace('/var/cache/nginx', folder),
  );
  const get = (path, options) => send(url, path, options);
  await until(() => get('/-/health'));
  return Object.assign(get, { url });
}

it(
  'balances and caches over two replicas with the shipped configuration',
  { skip: withoutNginx() },
  async (test) => {
    const folder = demoWith({ 'catalogs/s.xsl': pageXsl('s'), 'catalogs/feed.xml': styled('s.xsl') });
    const flags = [folder, '--profile-header', 'X-Device-Class', '--shared-max-age', '600'];
    const replicas = await Promise.all([startServer(test, flags), startServer(test, flags)]);
    await Promise.all(replicas.map(({ ready }) => ready()));
    const get = await startBalancer(test, replicas);

    await test.test(
      "a handheld's script gets XML where the handheld gets a page, whoever asks first",
      async () => {
        for (const [path, order] of [
          ['/feed.xml?a', ['document', 'empty']],
          ['/feed.xml?b', ['empty', 'document']],
        ]) {
          for (const destination of [...order, ...order]) {
            const { type } = await get(path, { device: 'PDA', headers: { 'sec-fetch-dest': destination } });
            assert.equal(/html/.test(type), destination === 'document');
          }
        }
      },
    );

    await test.test(
      'each class gets its own page from the cache, with the ETag of either replica',
      async () => {
        const devices = ['PHONE', 'PC', 'PDA'];
        // The same Accept for all, so that only the class can keep them apart.
        const headers = { accept: '*/*' };
        for (const device of devices) await get('/dvdlist.xml', { device, headers });
        const tags = new Set();
        for (const device of devices) {
          const page = await get('/dvdlist.xml', { device, headers });
          assert.deepEqual([page.headers['x-cache'], page.headers['x-trifold-profile']], ['HIT', device]);
          assert.equal(page.text.includes('<wml>'), device === 'PHONE');
          assert.match(page.headers.vary, /User-Agent/);
          for (const replica of replicas)
            assert.equal(
              (await replica.get('/dvdlist.xml', { headers: { 'x-device-class': device } })).headers.etag,
              page.headers.etag,
            );
          tags.add(page.headers.etag);
        }
        assert.equal(tags.size, 3);
        const another = await get('/dvdlist.xml', { headers: { ...headers, 'user-agent': 'Nokia6210/1.0' } });
        assert.deepEqual(
          [another.headers['x-cache'], another.headers['x-trifold-profile']],
          ['HIT', 'PHONE'],
        );
      },
    );

    await test.test('a client cannot choose the class, and programs never get the cached page', async () => {
      assert.equal(
        (await get('/cdlist.xml', { headers: { 'x-device-class': 'PHONE' } })).headers['x-trifold-profile'],
        'PC',
      );
      assert.match((await get('/feed.xml')).text, /s: hello/);
      for (const headers of [
        { accept: 'application/rss+xml, text/html' },
        { accept: BROWSER, 'user-agent': 'Feedly/1.0 (+http://feedly.com/fetcher.html)' },
      ])
        assert.equal((await get('/feed.xml', { headers })).text, styled('s.xsl'));
      assert.equal((await get('/-/metrics')).status, 404);
    });
  },
);

it('passes uploads and HTTP/1.0 with the shipped configuration', { skip: withoutNginx() }, async (test) => {
  const measure = async (incoming, response) =>
    response.end(`${Buffer.concat(await incoming.toArray()).length} bytes`);
  const origin = await startOrigin(test, { '/size': measure });
  const replica = await startServer(test, [
    ROOT,
    '--profile-header',
    'X-Device-Class',
    '--upstream',
    origin.url,
  ]);
  const get = await startBalancer(test, [replica, replica]);
  // Each is a new kind of client, so each is classified over the connections that the last ones left.
  for (const [n, size] of [5, 0, 0, 3_000_000, 0, 0].entries()) {
    const request = {
      method: size ? 'POST' : 'GET',
      body: Buffer.alloc(size),
      headers: { 'user-agent': `Client/${n}` },
    };
    assert.equal((await get('/size', request)).text, `${size} bytes`);
  }
  assert.match(await exchange(get.url, message('GET /size HTTP/1.0', '', '')), /^HTTP\/1.1 200 .*0 bytes$/s);
});

it("lets a login on a document's path cover every form of it", { skip: withoutNginx() }, async (test) => {
  const staff = '<staff><person><name>Ada Quill</name></person><person><name>Bo Reed</name></person></staff>';
  const folder = write(scratch(), {
    'hr/staff.xml': staff,
    'hr/staff.de.xml': staff,
    'other.xml': '<other/>',
  });
  const trifold = await startServer(test, [folder, '--languages', 'en de']);
  const url = await startNginx(test, (home, port) => {
    write(home, { users: 'ada:{PLAIN}sesame\n' });
    return `server { listen 127.0.0.1:${port};
      location / { proxy_pass ${trifold.url}; }
      location = /hr/staff.xml { auth_basic staff; auth_basic_user_file ${home}/users; proxy_pass ${trifold.url}; } }`;
  });
  const spellings = [
    'staff.xml',
    'staff',
    'staff.json',
    'staff.csv',
    'staff.md',
    'staff.xml.json',
    'staff.xml?raw',
  ];
  const variants = ['staff.de.xml', 'staff.de', 'staff.de.json', 'st%61ff.xml'];
  for (const path of [...spellings, ...variants].map((name) => `/hr/${name}`).concat('/hr%2Fstaff.xml')) {
    assert.equal((await fetch(url + path)).status, 401, path);
    const headers = { authorization: `Basic ${btoa('ada:sesame')}` };
    assert.match(await (await fetch(url + path, { headers })).text(), /Ada Quill/, path);
  }
  for (const path of ['/', '/hr/', '/hr/?q=ada', '/hr/staff.xml/', '/hr//staff.xml', '/hr/staff.xml;x'])
    assert.doesNotMatch((await send(url, path)).text, /Ada Quill/, path);
});

it(
  'fails no request while two replicas restart in turn behind the shipped configuration',
  { skip: withoutNginx() },
  async (test) => {
    const folder = demoWith();
    const start = async (port = '0') => {
      const flags = ['--profile-header', 'X-Device-Class', '--shared-max-age', '0', '--access-log', 'on'];
      const replica = await startServer(test, [folder, '--port', port, ...flags]);
      await until(async () => (await replica.get('/dvdlist.xml')).status === 200);
      return replica;
    };
    const replicas = [await start(), await start()];
    const get = await startBalancer(test, replicas);
    const statuses = [];
    let isRunning = true;
    const clients = Array.from({ length: 8 }, async (_, client) => {
      for (let n = 0; isRunning; n += 1) {
        // A new User-Agent makes nginx ask a replica for the class too.
        const headers = { 'user-agent': `Mozilla/5.0 (X11) Firefox/${client}.${n}` };
        statuses.push(
          await get(`/dvdlist.xml?q=${client}-${n}`, { headers }).then(({ status }) => status, String),
        );
      }
    });
    const hasServed = ({ log }) => log.filter(({ url }) => url?.includes('?q=')).length > 20;
    try {
      for (const n of [0, 1, 0]) {
        await until(() => replicas.every(hasServed));
        replicas[n].child.kill('SIGTERM');
        assert.deepEqual(await replicas[n].exited, [0, null]);
        replicas[n] = await start(new URL(replicas[n].url).port);
      }
      await until(() => replicas.every(hasServed));
    } finally {
      isRunning = false;
    }
    await Promise.all(clients);
    assert.deepEqual([...new Set(statuses)], [200]);
  },
);
