import assert from 'node:assert/strict';
import { join } from 'node:path';
import { it } from 'node:test';
import axe from 'axe-core';
import { launch } from '../support/chromium.js';
import { splitCommand, STOCK } from '../support/fields.js';
import { startServer } from '../support/process.js';
import { scratch, write } from '../support/site.js';
import { until } from '../support/sockets.js';
import { withoutChromium } from '../support/tools.js';

it(
  'lets an owner correct a catalog by keyboard, and a restart gives the same pages',
  { skip: withoutChromium() },
  async (test) => {
    const folder = write(scratch(), { "Jo's stock.xml": STOCK });
    const serve = (args) => startServer(test, args, {}, ['sh', '-c', 'cd "$0" && exec "$@"', folder]);
    const dev = await serve(["Jo's stock.xml", '--dev', '--accent', '#0a7', '--crawlers', 'off']);
    await until(() => dev.log.some(({ msg }) => msg.endsWith(`open ${dev.url}/-/fields`)));
    const browser = await launch({ xslt: false });
    test.after(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
    page.on('pageerror', assert.ifError);
    await page.goto(`${dev.url}/-/fields`);

    const getFocus = () => page.evaluate(() => document.activeElement.name || document.activeElement.id);
    const tabTo = async (name) => {
      for (let presses = 0; (await getFocus()) !== name; presses += 1) {
        assert.ok(presses < 80, `Tab does not reach ${name}`);
        await page.keyboard.press('Tab');
      }
    };
    const edit = async (name, type) => {
      await tabTo(name);
      await type();
      await page.getByRole('status').getByText('Previews updated').waitFor();
      assert.equal(await getFocus(), name);
    };
    await edit('heading', () => page.keyboard.type(`Jo's "$5" tools`));
    await edit('role.txt', () => page.keyboard.press('Home'));
    await edit('label.grp', () => page.keyboard.type('Made for'));
    await edit('hide.lief', () => page.keyboard.press('Space'));
    assert.notEqual(await page.getByLabel('Role of title').inputValue(), 'title');

    const readMain = (frame) =>
      frame.evaluate(() => `${document.title}\n${document.body.outerHTML.replace(/<script.*/s, '</body>')}`);
    const previews = await Promise.all(
      page
        .frames()
        .slice(1)
        .map(async (frame) => [frame.url(), await readMain(frame)]),
    );
    assert.equal(previews.length, 2);
    for (const [, html] of previews) {
      for (const part of [/Jo's "\$5" tools/, /Claw hammer/, /Made for/]) assert.match(html, part);
      assert.doesNotMatch(html, /Acme/);
    }

    await page.evaluate(axe.source);
    for (const [width, colorScheme] of [
      [390, 'light'],
      [390, 'dark'],
      [1200, 'dark'],
      [1200, 'light'],
    ]) {
      await page.setViewportSize({ width, height: 800 });
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate('axe.run({ iframes: false })');
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`),
        [],
      );
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    }

    await tabTo('download');
    const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Enter')]);
    const command = await page.locator('#code').textContent();
    await page.reload();
    assert.equal(await page.locator('#code').textContent(), command);
    await download.saveAs(join(folder, download.suggestedFilename()));
    await dev.killAll();

    const [program, subcommand, ...args] = splitCommand(command);
    assert.deepEqual([program, subcommand], ['trifold', 'serve']);
    const { url, get } = await serve(args);
    assert.equal((await get('/-/fields')).status, 404);
    for (const [address, html] of previews) {
      await page.goto(address.replace(/^.*\/draft\/\w+/, url));
      assert.equal(await readMain(page), html);
    }
  },
);
