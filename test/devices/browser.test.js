import assert from 'node:assert/strict';
import { it } from 'node:test';
import { openFor } from '../support/site.js';
import { webRoot } from '../support/web-root.js';

const PICTURES = 'image/gif, image/x-xbitmap, image/jpeg, image/pjpeg';
const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148 Safari/604.1';
const CLIENTS = [
  ['page', 'Mozilla/4.7 [en] (WinNT; I)', `${PICTURES}, image/png, */*`],
  ['page', 'Mozilla/4.0 (compatible; MSIE 6.0; Windows NT 5.1)', `${PICTURES}, application/msword, */*`],
  ['page', 'Mozilla/4.0 (compatible; MSIE 8.0; Windows NT 6.1)', `${PICTURES}, application/xaml+xml, */*`],
  ['page', IPHONE, 'text/html,application/xml;q=0.9,*/*;q=0.8'],
  ['page', 'Mozilla/4.0 (compatible; MSIE 4.01; Windows CE; PPC; 240x320)', '*/*'],
  ['XML', IPHONE, '*/*'],
  ['XML', 'curl/8.5.0', '*/*'],
];

it('gives old browsers the page, and the scripts of a smartphone the XML', async (test) => {
  const { get } = openFor(test, webRoot());
  const given = [];
  for (const [, agent, accept] of CLIENTS) {
    const { type } = await get('/data.xml', 'PC', { 'user-agent': agent, accept });
    given.push([type.includes('html') ? 'page' : 'XML', agent, accept]);
  }
  assert.deepEqual(given, CLIENTS);
});
