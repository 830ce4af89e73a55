// A site whose own scripts load XML, served and built, in a Chromium that has no XSLT.
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { launch } from '../support/chromium.js';
import { xsl } from '../support/fixtures.js';
import { trifold } from '../support/process.js';
import { openFor, scratch, write } from '../support/site.js';
import { startStaticHost } from '../support/static-host.js';
import { withoutChromium } from '../support/tools.js';
import { instruction, wines } from '../support/web-root.js';

const sheet = (body, top = '') => xsl(`${top}<xsl:template match="/">${body}</xsl:template>`, '1.0');
const COUNT = '<xsl:value-of select="count(/*/*)"/>';
const SITE = {
  'index.html': `<!DOCTYPE html><meta charset="utf-8"><body><script>
    function load(url) {
      const request = new XMLHttpRequest();
      request.open('GET', url, false);
      request.send();
      return request.responseXML;
    }
    const [processor, members] = [new XSLTProcessor(), load('club/members.xml')];
    processor.importStylesheet(load('count.xsl'));
    processor.setParameter(null, 'undeclared', '!');
    document.body.append(processor.transformToFragment(members, document));
    document.body.append(new URL(processor.transformToDocument(members).querySelector('a').href).pathname);
  </script>`,
  'count.xsl': sheet(
    `<html><a href="rules.html">${COUNT}<xsl:value-of select="concat($word, $undeclared)"/></a></html>`,
    '<xsl:include href="words.xsl"/>',
  ),
  'words.xsl': `\ufeff${xsl('<xsl:variable name="word"> члена</xsl:variable>', '1.0')}`,
  'club/members.xml': `${instruction('/page.xsl')}<members><member/><member/><member/></members>`,
  '404.xml': `${instruction('/page.xsl')}<lost/>`,
  'page.xsl': sheet('<html><link rel="stylesheet" href="/a.css"/><a href="/">Home</a></html>'),
  'a.css': 'a { color: rgb(0, 128, 0) }',
  'wines.xml': wines(5),
};
const RIGHT = '3 члена! /club/rules.html';
const ANDROID = 'Mozilla/5.0 (Linux; Android 14; K) AppleWebKit/537.36 Chrome/130.0.0.0 Mobile Safari/537.36';

describe('a site with scripts', { skip: withoutChromium() }, () => {
  const folder = write(scratch(), SITE);
  let browser, built;
  before(async () => {
    const out = scratch();
    const { status, err } = trifold(['build', folder, '--out', out, '--forward', 'on', '--polyfill', 'on']);
    assert.equal(status, 0, err);
    built = await startStaticHost(out);
    browser = await launch({ xslt: false, args: ['--host-resolver-rules=MAP club.test 127.0.0.1'] });
  });
  after(() => Promise.all([browser.close(), built.stop()]));

  async function visit(url, options) {
    const tab = await browser.newPage(options);
    await tab.goto(url, { waitUntil: 'commit' });
    return tab;
  }
  const textIn = async (tab) => (
    await tab.waitForLoadState(),
    (await tab.innerText('body')).replace(/\s*\//, ' /')
  );

  it('gets its XML on a smartphone, which sends no Sec-Fetch-Dest over plain HTTP', async (test) => {
    const url = await openFor(test, folder, { polyfill: true }).listen();
    assert.equal(
      await textIn(await visit(url.replace('127.0.0.1', 'club.test'), { userAgent: ANDROID })),
      RIGHT,
    );
  });

  it('counts no added element when it is built', async () => {
    assert.equal(await textIn(await visit(built.url)), RIGHT);
  });

  it("is forwarded to an item's page, and not for ?raw", async () => {
    const tab = await visit(`${built.url}/wines.xml?item=w3`);
    await tab.waitForURL(/\.html$/);
    assert.equal(await tab.innerText('h1'), 'Wine 3');
    await tab.goto(`${built.url}/wines.xml?raw`, { waitUntil: 'networkidle' });
    assert.equal(tab.url(), `${built.url}/wines.xml?raw`);
  });

  it('has a 404 page with its style and links at any depth', async () => {
    const tab = await visit(`${built.url}/no/such/page`);
    await tab.waitForLoadState();
    const link = await tab.$eval('a', (a) => [a.pathname, globalThis.getComputedStyle(a).color]);
    assert.deepEqual(link, ['/index.html', 'rgb(0, 128, 0)']);
  });
});
