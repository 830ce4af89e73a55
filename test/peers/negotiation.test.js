import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import fc from 'fast-check';
import { startApache } from '../support/apache.js';
import { seeded } from '../support/arbitraries.js';
import { launch } from '../support/chromium.js';
import { config, range, styles } from '../support/fixtures.js';
import { startPhone } from '../support/gateway.js';
import { startNginx } from '../support/nginx.js';
import { inDeck, walk } from '../support/pages.js';
import { inFront } from '../support/proxy.js';
import { AGENTS, BROWSER, openFor, ROOT, scratch, write } from '../support/site.js';
import { send } from '../support/sockets.js';
import { withoutApache, withoutChromium, withoutKannel, withoutNginx } from '../support/tools.js';
import { wines } from '../support/web-root.js';

const FILES = {
  'wines.xml': wines(30),
  'note.xml': '<note>Hello</note>',
  'note.ru.xml': '<note>Привет</note>',
  'index.html': '<h1>Home</h1>',
};

const SET_UPS = {
  'the shipped configuration': {
    options: { profileHeader: 'X-Device-Class' },
    nginx: (host, folder, port) =>
      readFileSync(join(ROOT, 'deploy/nginx.conf'), 'utf8')
        .replace(/trifold-\d:3000/g, host)
        .replace('listen 8080', `listen 127.0.0.1:${port}`)
        .replace('/var/cache/nginx', folder),
  },
  'a plain cache': {
    nginx: (host, _, port) => `proxy_cache_path cache keys_zone=pages:1m;
      server { listen 127.0.0.1:${port}; location / { proxy_pass http://${host}; proxy_cache pages; add_header X-Cache $upstream_cache_status; } }`,
  },
};

for (const [name, { options, nginx }] of Object.entries(SET_UPS)) {
  it(
    `gives every client its own answer through nginx, with ${name}`,
    { skip: withoutNginx() },
    async (test) => {
      const direct = await openFor(test, write(scratch(), FILES), {
        languages: ['en', 'ru'],
        sharedMaxAge: 600,
        ...options,
      }).listen();
      const cached = await startNginx(test, (folder, port) => nginx(new URL(direct).host, folder, port));
      const requests = fc.tuple(
        fc.constantFrom(
          '/wines.xml',
          '/wines.xml?as=json',
          '/note.xml',
          '/note.xml?as=markdown',
          '/',
          '/wines.xml?lang=ru',
        ),
        fc.record(
          {
            'user-agent': fc.constantFrom(...Object.values(AGENTS), 'Googlebot/2.1'),
            accept: fc.constantFrom(
              BROWSER,
              '*/*',
              'application/json',
              'text/markdown, */*',
              'text/csv, text/html;q=0.5',
            ),
            'accept-language': fc.constantFrom('ru', 'en'),
            'accept-charset': fc.constant('iso-8859-1'),
            'sec-fetch-dest': fc.constant('iframe'),
          },
          { requiredKeys: ['user-agent', 'accept'] },
        ),
      );
      const essenceOf = ({ status, type, headers, text }) => [
        status,
        type,
        headers['content-language'],
        text,
      ];
      const sample = fc.sample(requests, seeded(400));
      let hits = 0;
      for (const [path, headers] of [...sample, ...sample.toReversed()]) {
        const [theirs, ours] = await Promise.all([cached, direct].map((url) => send(url, path, { headers })));
        assert.deepEqual(essenceOf(theirs), essenceOf(ours), JSON.stringify([path, headers]));
        hits += Number(theirs.headers['x-cache'] === 'HIT');
      }
      assert.ok(hits > sample.length / 2, `only ${hits} came from the cache`);
    },
  );
}

it(
  "chooses the form that Apache's MultiViews does, wherever that finds one",
  { skip: withoutApache() },
  async (test) => {
    const languages = ['en', 'de', 'pt-br', 'ja'];
    const roots = write(scratch(), {
      'site/.htaccess': `Options +MultiViews\nAddType text/html .html\n${languages.map((tag) => `AddLanguage ${tag} .${tag}`).join('\n')}`,
      ...Object.fromEntries(languages.map((tag) => [`site/page.html.${tag}`, tag])),
    });
    const apache = await startApache(test, roots);
    const { get } = openFor(test, join(roots, 'site'), { languages, allFiles: true });
    let compared = 0;
    const sample = fc.sample(
      fc.shuffledSubarray(['en', 'de', 'DE', 'pt', 'pt-BR', 'ja', 'fr', 'ko']),
      seeded(150),
    );
    for (const ranges of sample) {
      const named = ranges.filter(
        (range, n) =>
          !ranges
            .slice(0, n)
            .some((other) => other.slice(0, 2).toLowerCase() === range.slice(0, 2).toLowerCase()),
      );
      const headers = {
        'accept-language': named
          .map((range, n) => `${range};q=${(9 - n) / 10}`)
          .reverse()
          .join(', '),
      };
      const theirs = await send(apache, '/page.html', { headers: { ...headers, host: 'site' } });
      if (theirs.status !== 200 || !named.length) continue;
      assert.equal((await get('/page.html', 'PC', headers)).text, theirs.text, headers['accept-language']);
      compared += 1;
    }
    assert.ok(compared > sample.length / 3, `only ${compared} were compared`);
  },
);

it(
  'takes Russian and Japanese through Kannel, from a profile in ISO-8859-1',
  { skip: withoutKannel() },
  async (test) => {
    const folder = write(scratch(), {
      ...config('<Stylesheet root="*"/>'),
      'catalogs/a.xml': wines(25, () => '<note>Вино 葡萄酒</note>'),
    });
    const phone = await startPhone(await openFor(test, folder, { languages: ['en', 'ru', 'ja'] }).listen());
    test.after(phone.close);
    for (const [language, next, count, missing] of [
      ['ru', 'Следующая', '25 записей', 'По этому адресу нет страницы.'],
      ['ja', '次へ', '25件', 'このアドレスにページはありません。'],
    ]) {
      const decks = await walk(phone.get, `/a.xml?lang=${language}`, next);
      assert.deepEqual(
        decks.flatMap(({ text }) => text.match(/(?<=item=)w\d+/g)),
        range(1, 25).map((n) => `w${n}`),
      );
      assert.ok(inDeck(decks[0].text, '//p').includes(count));
      assert.ok(decks.every(({ compiled, body }) => compiled && body.length <= 1400));
      assert.match((await phone.get(`/a.xml?item=w1&lang=${language}`)).text, /Вино 葡萄酒/);
      assert.equal(inDeck((await phone.get(`/none?lang=${language}`)).text, '//p')[0], missing);
    }
    assert.deepEqual(phone.complaints(), []);
  },
);

it(
  "keeps the view's style under an origin's policy, and the rest of the policy",
  { skip: withoutChromium() },
  async (test) => {
    const policies = [
      "default-src 'none'",
      "style-src 'self'; script-src 'none'",
      "default-src 'unsafe-inline'",
      "style-src-elem 'none', default-src 'self'",
    ];
    const routes = Object.fromEntries(
      policies.map((policy, n) => [`/${n}.xml`, [wines(3), { 'content-security-policy': policy }]]),
    );
    const { url, get } = await inFront(test, routes, {
      files: styles('<Stylesheets><Stylesheet root="*"/></Stylesheets>'),
    });
    const browser = await launch({ xslt: false });
    test.after(() => browser.close());
    const page = await browser.newPage();
    for (const n of policies.keys()) {
      await page.goto(`${url}/${n}.xml`);
      assert.equal(await page.evaluate('getComputedStyle(document.body).marginTop'), '0px', policies[n]);
    }
    assert.match(
      (await get('/0.xml')).headers['content-security-policy'],
      /^default-src 'none'; style-src 'sha256-[^']+'$/,
    );
  },
);
