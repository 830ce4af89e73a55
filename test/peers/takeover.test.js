import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { chromium, devices } from 'playwright-core';
import { serveFiles } from '../support/nginx.js';
import { trifold } from '../support/process.js';
import { openFor, scratch, write } from '../support/site.js';
import { CHROMIUM, withoutChromium, withoutNginx } from '../support/tools.js';
import { BROWSER_SITE, webRoot } from '../support/web-root.js';

const WAYS = {
  served: async (test) => `${await openFor(test, webRoot()).listen()}/`,
  'behind the proxy': async (test) =>
    `${await openFor(test, scratch(), { upstream: await serveFiles(test, webRoot()), trustUpstreamStylesheets: true }).listen()}/`,
  'built, under a prefix': async (test) => {
    const out = scratch();
    assert.equal(trifold(['build', webRoot(), '--out', out]).status, 0);
    return `${await serveFiles(test, out, '/a/b/')}/a/b/index.html`;
  },
};

describe(
  'a site that was written for the XSLT of browsers',
  { skip: withoutChromium() || withoutNginx() },
  () => {
    let browser;
    before(
      async () =>
        (browser = await chromium.launch({
          executablePath: CHROMIUM,
          args: ['--enable-features=XSLT', '--enable-blink-features=XSLT'],
        })),
    );
    after(() => browser.close());

    for (const [way, start] of Object.entries(WAYS)) {
      it(`works on a smartphone, ${way}`, async (test) => {
        const home = await start(test);
        const page = await browser.newPage(devices['Pixel 7']);
        const headings = [];
        for (const link of [1, 2, 3, 4]) {
          await page.goto(home);
          await page.getByText(`Link ${link}`).click();
          await page.waitForURL((url) => url.href !== home);
          headings.push(await page.textContent('h1'));
        }
        assert.deepEqual(headings, ['Blog', 'Café', 'News', 'About']);
        await page.goto(home);
        assert.equal(await page.$eval('h1', (h1) => getComputedStyle(h1).color), 'rgb(1, 2, 3)');
        assert.deepEqual(
          await page.evaluate(
            "Promise.all(['data.xml', document.querySelector('[rel=alternate]').href].map(rootOf))",
          ),
          ['page', 'rss'],
        );
        await page.close();
      });
    }

    it("gives the DOM and rendering mode that Chromium's own XSLT does", async (test) => {
      const page = await browser.newPage();
      if (!(await page.evaluate("'XSLTProcessor' in window"))) return test.skip('this Chromium has no XSLT');
      const shapeAt = async (url) => {
        await page.goto(url);
        await page.waitForSelector('h1');
        return page.evaluate(() => {
          const shape = (node) => [
            node.localName,
            ...Array.from(node.attributes, ({ name, value }) => `${name}=${decodeURI(value)}`),
            ...Array.from(node.childNodes, (child) =>
              child.localName ? shape(child) : child.data.trim(),
            ).filter(Boolean),
          ];
          return [
            document.compatMode,
            document.contentType === 'text/html',
            document.title,
            Array.from(document.querySelectorAll('body > h1, body > p, body > ul'), shape),
          ];
        });
      };
      // Chromium takes an instruction only from what is labelled plain XML.
      const folder = webRoot({ 'news.xml': BROWSER_SITE['news.rss'] });
      const [theirs, ours] = [await serveFiles(test, folder), await openFor(test, folder).listen()];
      for (const path of ['/', '/blog/first post.xml', '/news.xml', '/about.xhtml'])
        assert.deepEqual(await shapeAt(ours + path), await shapeAt(theirs + path), path);
    });

    it('reloads under --dev, into an error and out of it', async (test) => {
      const { listen, folder } = openFor(test, webRoot(), { dev: true });
      const [url, page] = [await listen(), await browser.newPage()];
      await page.goto(url);
      write(folder, { 'style/page.xsl': BROWSER_SITE['style/page.xsl'].replace('"to"', '"to["') });
      await page.waitForSelector('mark');
      write(folder, { 'style/page.xsl': BROWSER_SITE['style/page.xsl'].replace('Link', 'Way') });
      await page.getByText('Way 1').waitFor();
      await page.goto(`${url}/about.xhtml`);
      write(folder, { 'about.xhtml': BROWSER_SITE['about.xhtml'].replace('>us<', '>them<') });
      await page.getByText('them').waitFor();
      assert.equal(await page.evaluate('document.contentType'), 'application/xhtml+xml');
    });
  },
);
