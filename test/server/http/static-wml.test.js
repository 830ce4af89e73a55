import assert from 'node:assert/strict';
import { it } from 'node:test';
import { openFor, scratch, write } from '../../support/site.js';

const deck = (text) => `<?xml version="1.0" encoding="UTF-8"?><wml><card><p>${text}</p></card></wml>`;

it('gives a phone index.wml and a PC index.html, and says that they vary', async (test) => {
  const { get } = openFor(
    test,
    write(scratch(), {
      'index.wml': deck('Дом'),
      'index.html': '<h1>Home</h1>',
      'wap/index.wml': deck('In'),
    }),
  );
  const [phone, pc] = [await get('/', 'PHONE'), await get('/')];
  assert.deepEqual([phone.text, phone.type], [deck('Дом'), 'text/vnd.wap.wml; charset=UTF-8']);
  assert.equal(pc.text, '<h1>Home</h1>');
  for (const { headers } of [phone, pc]) assert.match(headers.vary, /^User-Agent, Accept\b/);
  assert.equal((await get('/?profile=PHONE')).text, deck('Дом'));
  assert.equal((await get('/', 'PHONE', { 'if-none-match': phone.headers.etag })).status, 304);

  assert.equal((await get('/wap', 'PHONE')).headers.location, './wap/');
  const inner = await get('/wap/', 'PHONE', { 'accept-encoding': 'gzip' });
  assert.deepEqual([inner.text, inner.headers['cache-control']], [deck('In'), 'no-cache']);
});

it('sends the bytes on disk for ?raw, and no deck that is closed', async (test) => {
  const bytes = Buffer.from('<wml><card><p>é</p></card></wml>', 'latin1');
  const { get } = openFor(
    test,
    write(scratch(), {
      'a.wml': bytes,
      'in/index.wml': deck('SECRET'),
      'in/.htaccess': 'Require valid-user',
    }),
  );
  assert.deepEqual((await get('/a.wml?raw')).bytes, bytes);
  assert.equal((await get('/in/', 'PHONE')).status, 403);
});
