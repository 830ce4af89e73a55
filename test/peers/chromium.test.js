import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import axe from 'axe-core';
import { chromium, devices } from 'playwright-core';
import { config, dvds, numbered, rulesFor, xsl } from '../support/fixtures.js';
import { keysIn } from '../support/pages.js';
import { AGENTS, demoWithCovers, open, openFor, write } from '../support/site.js';
import { CHROMIUM, withoutChromium } from '../support/tools.js';

const HOSTILE = '<img src=x onerror=alert(1)> "$5" & é';
const CLIENTS = [
  ['a desktop', { viewport: { width: 1280, height: 800 } }, { lines: 50, depth: '64K' }],
  ['a smartphone', devices['Pixel 7'], { lines: 20, depth: '256' }],
  [
    'a 240-pixel PDA',
    { viewport: { width: 240, height: 320 }, userAgent: AGENTS.PDA },
    { lines: 20, depth: '256' },
  ],
];

describe('Chromium', { skip: withoutChromium() }, () => {
  let site, origin, browser;
  before(async () => {
    const graphics = '<color64K URL="covers/64K/3001.jpg">A cover</color64K>';
    site = open(
      demoWithCovers({
        'catalogs/more/films.xml': numbered(120, () => ({
          graphics: graphics.replace('covers', '../covers'),
        })),
        'catalogs/odd.xml': dvds([
          {
            ISBN: 1,
            title: HOSTILE,
            director_lastname: 'W'.repeat(300),
            graphics: '<color64K URL="javascript:alert(1)"/>',
          },
        ]),
      }),
      { preview: true },
    );
    origin = await site.listen();
    browser = await chromium.launch({ executablePath: CHROMIUM });
  });
  after(async () => {
    await browser.close();
    await site.close();
  });

  async function visit(t, options, path) {
    const context = await browser.newContext(options);
    const page = await context.newPage();
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('dialog', (dialog) => problems.push(`a script ran: ${dialog.message()}`) && dialog.dismiss());
    t.after(async () => {
      await context.close();
      assert.deepEqual(problems, []);
    });
    await page.goto(new URL(path, origin).href);
    return page;
  }

  async function assertSound(page) {
    await page.waitForLoadState('load');
    await page.evaluate(axe.source);
    const found = await page.evaluate(async () => ({
      brokenImages: [...document.images].filter((image) => !image.naturalWidth).map(({ src }) => src),
      overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
      violations: (await window.axe.run({ iframes: false })).violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    }));
    assert.deepEqual(found, { brokenImages: [], overflow: 0, violations: [] }, page.url());
  }

  async function follow(page, action) {
    await Promise.all([page.waitForEvent('load'), action()]);
    await assertSound(page);
  }
  const click = (page, name) =>
    follow(page, () => page.getByRole('link', { name, exact: true }).first().click());
  const search = (page, words) =>
    follow(page, () =>
      page
        .getByRole('searchbox')
        .fill(words)
        .then(() => page.keyboard.press('Enter')),
    );
  const titles = (page) => page.locator('.items h2').allTextContents();

  for (const [name, options, { lines, depth }] of CLIENTS) {
    it(`as ${name}: opens a catalog, searches and opens an item`, async (t) => {
      const page = await visit(t, options, '/');
      await assertSound(page);
      await click(page, 'DVDs');
      assert.match(await page.locator('img').first().getAttribute('src'), new RegExp(`/${depth}/`));
      await search(page, 'KIEŚLOWSKI blue');
      assert.deepEqual(await titles(page), ['Three Colours: Blue']);
      await click(page, 'Three Colours: Blue');
      assert.equal(await page.locator('.byline').textContent(), 'Krzysztof Kieślowski');
    });

    it(`as ${name}: pages through a catalog in a sub-folder`, async (t) => {
      const page = await visit(t, options, '/more/films');
      await click(page, 'Next');
      assert.deepEqual(
        [(await titles(page))[0], await page.locator('img').count()],
        [`Film ${lines + 1}`, lines],
      );
      await click(page, 'Previous');
      assert.equal((await titles(page))[0], 'Film 1');
    });

    it(`as ${name}: shows markup in a catalog or a search as text`, async (t) => {
      const page = await visit(t, options, '/odd');
      await search(page, HOSTILE);
      assert.deepEqual(
        [await titles(page), await page.getByRole('searchbox').inputValue()],
        [[HOSTILE], HOSTILE],
      );
      await click(page, HOSTILE);
      assert.equal(await page.locator('img').count(), 0);
      await follow(page, () => page.goto(`${origin}/odd?item=2`));
    });

    it(`as ${name}: uses the preview`, async (t) => {
      const page = await visit(t, options, '/-/preview');
      await page.getByLabel('Catalog', { exact: true }).selectOption('dvdlist.xml');
      await follow(page, () => page.getByRole('button', { name: 'Show' }).click());
      for (const device of ['PC', 'PDA'])
        await page.frameLocator(`#${device} iframe`).getByText(`as ${device}.`).waitFor();
      assert.match(
        await page.locator('#PDA dl').textContent(),
        /text\/htmlCharsetUS-ASCIISize\d+ bytesStylesheetdvdlist.xsl/,
      );

      const phone = page.locator('.phone');
      await phone.getByText('Jean-Pierre Jeunet, $9.99').waitFor();
      await assertSound(page);
      await phone.getByRole('button', { name: 'Next' }).click();
      await phone.getByText('DVDs 11-20/30').waitFor();
      await phone.getByRole('link', { name: 'Search' }).click();
      await phone.getByRole('textbox').fill('cléo & zorro');
      await phone.getByRole('link', { name: 'Find' }).click();
      await phone.getByText('Nothing found for "cléo & zorro"').waitFor();
      await phone.getByRole('button', { name: 'Back' }).click();
      await phone.getByRole('textbox').fill('cléo');
      await phone.getByRole('link', { name: 'Find' }).click();
      await phone.getByRole('link', { name: 'Cléo de 5 à 7' }).click();
      await phone.getByText('waiting for a test result').waitFor();
      const deck = await site.get('/dvdlist.xml?item=3008', 'PHONE');
      await page.locator('#PHONE dl').getByText(`${deck.bytes.length} bytes`, { exact: true }).waitFor();
    });
  }

  it('opens the preview on the page being read, and never inside itself', async (t) => {
    const page = await visit(t, {}, '/cdlist.xml?item=2002&profile=PDA');
    const title = await page.locator('h1').textContent();
    await page.getByRole('link', { name: 'See all three devices' }).click();
    const pane = page.frameLocator('#PC iframe');
    await pane.getByRole('heading', { name: title }).waitFor();
    await page.locator('.phone').getByText(title).first().waitFor();

    await pane.getByRole('link', { name: 'DVDs' }).click();
    await pane.getByRole('heading', { name: 'DVDs' }).waitFor();
    await pane.getByRole('link', { name: 'See all three devices' }).click();
    await page.locator('.phone').getByText('DVDs 1-10/30').waitFor();
    assert.match(page.url(), /preview\?catalog=dvdlist.xml/);
    assert.equal(page.frames().length, 3);
  });

  it("takes Enter and keeps to maxlength in the preview's phone, whose search shows its filter", async (t) => {
    const page = await visit(t, {}, '/-/preview?catalog=dvdlist.xml&studio=MGM');
    const phone = page.locator('.phone');
    await phone.getByRole('link', { name: 'Search' }).click();
    await phone.getByText('Find under MGM').waitFor();
    assert.equal(await phone.getByRole('textbox').getAttribute('maxlength'), '100');
    await phone.getByRole('textbox').fill('cléo');
    await phone.getByRole('textbox').press('Enter');
    await phone.getByText('Nothing found for "cléo" under MGM').waitFor();
    await phone.getByRole('link', { name: 'Search' }).click();
    await phone.getByRole('link', { name: 'Search all' }).click();
    await phone.getByRole('link', { name: 'Cléo de 5 à 7' }).waitFor();
  });

  it('previews the very deck that a phone gets, with its text as text', async (t) => {
    write(site.folder, { 'catalogs/full.xml': numbered(30, () => ({ title: HOSTILE.repeat(3) })) });
    const page = await visit(t, {}, '/-/preview?catalog=full.xml');
    const links = page.locator('.phone').getByRole('link', { name: HOSTILE });
    await links.first().waitFor();
    assert.equal(await links.count(), keysIn((await site.get('/full.xml', 'PHONE')).text).length);
  });

  it('previews a stylesheet with its own forms, images and plain links', async (t) => {
    const stylesheet = xsl(
      `<xsl:param name="Profile"/>
      <xsl:template match="/" xmlns:var="urn:trifold:wml">
        <xsl:if test="$Profile != 'PHONE'"><html><a href="own.xml?again"><xsl:value-of select="$Profile"/></a></html></xsl:if>
        <xsl:if test="$Profile = 'PHONE'">
          <wml>
            <template><do type="prev" label="Undo"><prev/></do></template>
            <card id="ask"><p>
              <img src="covers/64K/2001.jpg?depth=WBMP" alt="Cover"/>
              <select name="size" title="Size"><option value="S">Small</option><option value="L">Large</option></select>
              <anchor>Order<go href="#done"><setvar name="count" value="2"/></go></anchor>
              <a href="gone">Broken</a><a href="mailto:shop">Away</a>
            </p></card>
            <card id="done"><p><var:variable name="count"/> of <var:variable name="size"/></p></card>
          </wml>
        </xsl:if>
      </xsl:template>`,
      '1.0',
    );
    const own = openFor(
      t,
      demoWithCovers({
        ...config(rulesFor('own')),
        'stylesheets/own.xsl': stylesheet,
        'catalogs/own.xml': '<own/>',
      }),
      { preview: true },
    );
    const page = await visit(t, {}, `${await own.listen()}/-/preview?catalog=own.xml`);

    const kept = page.waitForEvent('framenavigated', (frame) => frame.url().endsWith('?again&profile=PDA'));
    await page.frameLocator('#PDA iframe').getByText('PDA').click();
    await kept;

    const phone = page.locator('.phone');
    await page.waitForFunction(() => document.querySelector('.phone img')?.naturalWidth === 96);
    await phone.getByLabel('Size').selectOption('L');
    await phone.getByText('Order').click();
    await phone.getByText('2 of L').waitFor();
    await phone.getByText('Undo').click();
    await phone.getByText('Away').click();
    await phone.getByText('This link leaves the site.').waitFor();
    await phone.getByText('Back').click();
    await phone.getByText('Broken').click();
    await page.locator('#PHONE dl').getByText('404 not-found').waitFor();
  });
});
