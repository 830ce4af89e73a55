import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import sharp from 'sharp';
import { openFor, ROOT, scratch, write } from '../support/site.js';
import { CHROMIUM, withoutChromium } from '../support/tools.js';
import { wines } from '../support/web-root.js';

const ACCENTS = [
  'white',
  'black',
  'yellow',
  'lime',
  'cyan',
  'red',
  'blue',
  'magenta',
  'teal',
  '#777',
  '#f804',
];
const [, DOCUMENTED] = /```css\n([^`]*)```/.exec(readFileSync(join(ROOT, 'docs/reference/view.md'), 'utf8'));
const STYLES = [
  DOCUMENTED,
  ...['--band: white', '--band: #777', '--page: #111', '--button: gold'].map((one) => `:root { ${one} }`),
];
const logoIn = (color) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><path d="M9 6h72v18H9z" fill="${color}"/></svg>`;

async function openPage(test) {
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  test.after(() => browser.close());
  return browser.newPage();
}

const serve = (test, files, options) =>
  openFor(test, write(scratch(), { 'wines.xml': wines(9), ...files }), {
    languages: ['en', 'de'],
    ...options,
  }).listen();

it(
  'has readable text with any accent or background, in both schemes',
  { skip: withoutChromium() },
  async (test) => {
    const page = await openPage(test);
    const looks = [{}, ...ACCENTS.map((accent) => ({ accent })), ...STYLES.map((style) => ({ style }))];
    for (const { accent, style = '' } of looks) {
      const url = await serve(test, { 'own.css': style }, { accent, css: 'own.css' });
      await page.goto(`${url}/wines.xml?colour=White&q=wine`);
      await page.evaluate(axe.source);
      for (const colorScheme of ['light', 'dark']) {
        await page.emulateMedia({ colorScheme });
        const { violations, incomplete, passes } = await page.evaluate(
          "axe.run({ runOnly: ['color-contrast'] })",
        );
        // Text in the colour of its background is only "incomplete" to axe.
        const faults = [...violations, ...incomplete].flatMap(({ nodes }) =>
          nodes.map(({ html, any }) => `${html} ${any[0].message}`),
        );
        assert.deepEqual(faults, [], `${accent ?? style} in the ${colorScheme} scheme`);
        assert.ok(passes[0].nodes.length > 10);
      }
    }
  },
);

it('shows a logo of any colour, as a link to the catalog', { skip: withoutChromium() }, async (test) => {
  const page = await openPage(test);
  for (const color of ['teal', 'white', 'black']) {
    const url = await serve(test, { 'logo.svg': logoIn(color) }, { accent: color, logo: 'logo.svg' });
    await page.goto(`${url}/wines.xml?item=w1`);
    const logo = page.getByRole('img', { name: 'Wines' });
    const [{ min, max }] = (await sharp(await logo.screenshot()).stats()).channels;
    assert.ok(max - min > 60, `${color}: ${min} to ${max}`);
    await logo.click();
    await page.waitForURL(`${url}/wines.xml`);
  }
});
