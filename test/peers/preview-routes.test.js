import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { launch } from '../support/chromium.js';
import { routedSite } from '../support/routes.js';
import { open } from '../support/site.js';
import { withoutChromium } from '../support/tools.js';

describe('The preview of routes', { skip: withoutChromium() }, () => {
  let site, origin, browser;
  before(async () => {
    const folder = routedSite(
      [
        '<Route path="/" redirect="/shop/teas"/>',
        '<Route path="/shop/teas" source="data/teas.xml"/>',
        '<Route path="/shop/teas/:id" source="data/teas.xml" query="item={id}"/>',
      ],
      {
        'catalogs/cups.xml':
          '<cups><cup id="c1"><name>Mug</name></cup><cup id="c2"><name>Bowl</name></cup></cups>',
        'data/teas.xml': `<teas>${['Assam', 'Sencha', 'Oolong']
          .map(
            (name, n) =>
              `<tea id="t${n}"><name>${name}</name><description>Leaves of ${name}</description></tea>`,
          )
          .join('')}</teas>`,
      },
    );
    site = open(folder, { preview: true });
    origin = await site.listen();
    browser = await launch({ xslt: false });
  });
  after(async () => {
    await browser.close();
    await site.close();
  });

  async function visit(test, query) {
    const page = await browser.newPage();
    page.setDefaultTimeout(10_000);
    test.after(() => page.close());
    await page.goto(`${origin}/-/preview?${query}`);
    return page;
  }

  async function show(page) {
    await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name: 'Show' }).click()]);
  }

  it('draws the deck after a redirect, and follows its links from the new address', async (test) => {
    const page = await visit(test, 'catalog=');
    await page.locator('.phone').getByRole('link', { name: 'Sencha' }).click();
    await page.locator('.phone').getByText('Leaves of Sencha').waitFor();
    assert.match(await page.locator('#PHONE dl').textContent(), /text\/vnd\.wap\.wml/);
  });

  it('keeps the search or item in its form, until another catalog is chosen', async (test) => {
    for (const query of ['q=oolong', 'item=t2']) {
      const page = await visit(test, `catalog=shop/teas&${query}`);
      await page.getByLabel('Format').selectOption('json');
      await show(page);
      await show(page);
      const json = await page.locator('pre').textContent();
      assert.deepEqual([json.includes('Oolong'), json.includes('Assam')], [true, false]);
      await page.getByLabel('Catalog', { exact: true }).selectOption('cups.xml');
      await show(page);
      assert.match(await page.locator('pre').textContent(), /Mug/);
    }
  });

  it('keeps the item that a pane has moved to', async (test) => {
    const page = await visit(test, 'catalog=shop/teas');
    await page.frameLocator('#PC iframe').getByRole('link', { name: 'Sencha' }).click();
    await page.locator('input[name=shown][value*="teas/t1"]').waitFor({ state: 'attached' });
    await page.getByLabel('Format').selectOption('json');
    await show(page);
    const json = await page.locator('pre').textContent();
    assert.deepEqual([json.includes('Sencha'), json.includes('Assam')], [true, false]);
  });

  it("reports the facts of an item's JSON", async (test) => {
    const page = await visit(test, 'catalog=shop/teas/t1');
    await page.frameLocator('#PC iframe').getByRole('link', { name: 'JSON' }).click();
    await page.locator('#PC dl').getByText('application/json').waitFor();
    for (const path of ['shop/teas/t1.json', 'cups.json?item=c2'])
      assert.match(
        (await site.get(`/-/preview/facts/${path}`)).text,
        /^<dt>Media type<\/dt><dd>application\/json/,
      );
  });
});
