import assert from 'node:assert/strict';
import { it } from 'node:test';
import axe from 'axe-core';
import fc from 'fast-check';
import { chromium, devices } from 'playwright-core';
import { htmlBodies, seeded } from '../support/arbitraries.js';
import { escape, range, xsl } from '../support/fixtures.js';
import { startPhone } from '../support/gateway.js';
import { inDeck, keysIn, walk } from '../support/pages.js';
import { openFor, scratch, write } from '../support/site.js';
import { CHROMIUM, withoutChromium, withoutKannel } from '../support/tools.js';
import { instruction, podcast, sitemap, wines } from '../support/web-root.js';

const CATALOG = wines(
  70,
  (n) => `<description>&lt;img src=x onerror=alert(1)&gt; Notes on bottle ${n}: 東京 $5</description>`,
);

for (const [name, device] of [
  ['a desktop', {}],
  ['a smartphone', devices['Pixel 7']],
]) {
  it(
    `lets ${name} sort, filter, search and open an item of a dropped-in catalog`,
    { skip: withoutChromium() },
    async (test) => {
      const url = await openFor(
        test,
        write(scratch(), {
          'wines.xml': CATALOG,
          'feed.xml': podcast(
            3,
            (n) =>
              `<h1>Day ${n}</h1><p style="color:#ccc">${'Frogs. '.repeat(60 * n)}</p><img src=x onerror=alert(1)><script>alert(2)</script>`,
          ),
          'map.xml': sitemap(3),
          'settings.xml': '<server><port>80</port><log level="info"/></server>',
        }),
      ).listen();
      const browser = await chromium.launch({ executablePath: CHROMIUM });
      test.after(() => browser.close());
      const page = await browser.newPage(device);
      page.on('dialog', () => assert.fail('catalog text ran as a script'));
      const audit = async () => {
        await page.evaluate(axe.source);
        assert.deepEqual(
          (await page.evaluate('axe.run()')).violations.map(({ id }) => id),
          [],
          page.url(),
        );
        assert.ok(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'), page.url());
      };
      const follow = (link) =>
        Promise.all([
          page.waitForEvent('load'),
          page.getByRole('link', { name: link, exact: true }).first().click(),
        ]);

      await page.goto(`${url}/wines.xml`);
      await audit();
      await follow('Price');
      if (device.isMobile) await page.locator('summary').click();
      await follow('White (23)');
      await page.emulateMedia({ colorScheme: 'dark' });
      await audit();
      await page.getByRole('searchbox').fill('wine 68');
      await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
      assert.deepEqual(await page.locator('tbody a').allTextContents(), ['Wine 68']);
      await audit();
      await follow('Wine 68');
      assert.match(await page.textContent('main'), /<img src=x onerror=alert\(1\)> Notes on bottle 68/);
      await audit();
      for (const path of ['settings.xml', 'feed.xml', 'map.xml', '', 'missing.xml']) {
        await page.goto(`${url}/${path}`);
        for (const colorScheme of ['light', 'dark']) await page.emulateMedia({ colorScheme }).then(audit);
      }
    },
  );
}

it(
  'takes a WAP phone behind Kannel through a dropped-in catalog, and through converted pages',
  { skip: withoutKannel() },
  async (test) => {
    const bodies = fc.sample(htmlBodies, seeded(25));
    const folder = write(scratch(), {
      'wines.xml': CATALOG,
      'page.xsl': xsl(
        '<xsl:template match="/"><html><body><xsl:value-of select="." disable-output-escaping="yes"/></body></html></xsl:template>',
        '1.0',
      ),
      ...Object.fromEntries(
        bodies.map(({ html }, n) => [`${n}.xml`, `${instruction('page.xsl')}<page>${escape(html)}</page>`]),
      ),
    });
    const phone = await startPhone(await openFor(test, folder).listen());
    test.after(phone.close);

    const list = await walk(phone.get, '/wines.xml?sort=price');
    assert.deepEqual(
      list.flatMap(({ text }) => keysIn(text)),
      range(1, 70).map((n) => `w${71 - n}`),
    );
    assert.match((await phone.get('/wines.xml?item=w3')).text, /東京 \$+5/);
    const all = [...list];
    for (const [n, { html, count }] of bodies.entries()) {
      const decks = await walk(phone.get, `/${n}.xml`, 'More');
      all.push(...decks);
      assert.equal(
        decks.flatMap(
          ({ text }) =>
            inDeck(text, '//p//text()')
              .join(' ')
              .match(/\bw\d+\b/g) ?? [],
        ).length,
        count,
        html,
      );
    }
    for (const { url, compiled, body } of all) assert.ok(compiled && body.length <= 1397, url);
    assert.deepEqual(phone.complaints(), []);
  },
);

it('previews a converted page, part by part', { skip: withoutChromium() }, async (test) => {
  const folder = write(scratch(), { 'a.xml': `<note>${'Many words. '.repeat(150)}The end.</note>` });
  const url = await openFor(test, folder, { preview: true }).listen();
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  test.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${url}/-/preview?catalog=a.xml`);
  await page.locator('.phone').getByRole('link', { name: 'More' }).click();
  await page.locator('.phone').getByText('The end.').waitFor();
  assert.match(await page.locator('#PHONE dl').textContent(), /text\/vnd.wap.wml/);
});

/** One second of silence, as a WAV file. */
function silence(rate = 8000) {
  const head = Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0........\x01\0\x08\0data....', 'latin1');
  for (const [at, value] of [
    [4, 36 + rate],
    [24, rate],
    [28, rate],
    [40, rate],
  ])
    head.writeUInt32LE(value, at);
  return Buffer.concat([head, Buffer.alloc(rate, 128)]);
}

it(
  "loads another server's picture, plays its episode, scrolls a wide table and rings a card",
  { skip: withoutChromium() },
  async (test) => {
    const media = await openFor(
      test,
      write(scratch(), {
        'cover.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"/>',
        'one.wav': silence(),
      }),
    ).listen();
    const table = `<table><tr>${'<td>Amphibians</td>'.repeat(12)}</tr></table>`;
    const feed = podcast(1, () => table)
      .replace('cover.svg', `${media}/cover.svg`)
      .replace('1.mp3', `${media}/one.wav`);
    const url = await openFor(
      test,
      write(scratch(), {
        'feed.xml': feed,
        'wines.xml': wines(3, () => `<image>${media}/cover.svg</image>`),
      }),
    ).listen();
    const browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: ['--autoplay-policy=no-user-gesture-required'],
    });
    test.after(() => browser.close());
    const page = await browser.newPage(devices['Pixel 7']);
    await page.goto(`${url}/feed.xml`);
    assert.equal(
      await page.locator('.masthead img').evaluate((image) => image.decode().then(() => image.naturalWidth)),
      64,
    );
    const played = (audio) =>
      new Promise(
        (resolve, reject) => ((audio.onended = () => resolve(audio.duration)), audio.play().catch(reject)),
      );
    assert.equal(await page.locator('audio').evaluate(played), 1);
    assert.ok(
      await page
        .locator('.prose table')
        .evaluate(
          ({ scrollWidth, clientWidth, clientHeight }) => scrollWidth > 2 * clientWidth && clientHeight < 60,
        ),
    );

    await page.goto(`${url}/wines.xml`);
    const card = page.locator('.items li').first();
    const edge = async () => page.screenshot({ clip: { ...(await card.boundingBox()), width: 4 } });
    const before = await edge();
    await page.keyboard.press('Tab');
    await card.locator('a').focus();
    assert.notDeepEqual(await edge(), before);
  },
);
