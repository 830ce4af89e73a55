import assert from 'node:assert/strict';
import { it } from 'node:test';
import { textXsl } from '../../support/fixtures.js';
import { routedSite } from '../../support/routes.js';
import { openFor } from '../../support/site.js';
import { send, startOrigin, until } from '../../support/sockets.js';

const FEED = '<teas><tea><name>Milk & honey</name></tea><tea><name>Sencha</name></tea></teas>';

async function withFeed(test, attributes = '') {
  const supplier = await startOrigin(test, { '/feed': [FEED] });
  const route = `<Route path="/tea" source="${supplier.url}/feed" maxAge="0" ${attributes}/>`;
  const site = openFor(test, routedSite(route, { 'stylesheets/text.xsl': textXsl('/') }));
  return { ...site, supplier, base: await site.listen() };
}

it('repairs a bare "&" for the built-in view, but takes no download that is cut short', async (test) => {
  const { base, supplier, logged } = await withFeed(test);
  assert.match((await send(base, '/tea')).text, /Milk &amp; honey/);
  assert.match((await send(base, '/tea?as=json')).text, /Milk & honey/);
  supplier.routes['/feed'] = [FEED.replace('Milk', 'Lemon').replace('</teas>', '')];
  await until(async () => (await send(base, '/tea')) && logged('its last good copy is used').length);
  assert.match((await send(base, '/tea')).text, /Milk &amp; honey/);
});

it('reports a bare "&" if the route has a stylesheet', async (test) => {
  const { base, log } = await withFeed(test, 'stylesheet="text.xsl"');
  const page = await send(base, '/tea');
  assert.equal(page.status, 500);
  assert.ok(log.some(({ code, line }) => code === 'malformed-document' && line === 1));
});
