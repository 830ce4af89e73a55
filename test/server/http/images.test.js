import assert from 'node:assert/strict';
import { after, it } from 'node:test';
import sharp from 'sharp';
import { config, dvds } from '../../support/fixtures.js';
import { demoWithCovers, open, openFor } from '../../support/site.js';

const canvas = (width, height, more) =>
  sharp({ create: { width, height, channels: 3, background: '#808080', ...more } });
const photo = await canvas(1200, 600, { noise: { type: 'gaussian', mean: 128, sigma: 120 } })
  .jpeg()
  .toBuffer();
const covers = (urls) => ({
  graphics: Object.entries(urls)
    .map(([depth, url]) => `<color${depth} URL="${url}"/>`)
    .join(''),
});

const FILES = {
  'catalogs/photo.jpg': photo,
  'catalogs/grey.png': await canvas(20, 20).png().toBuffer(),
  'catalogs/clear.png': await canvas(9, 1, { channels: 4, background: '#0000' }).png().toBuffer(),
  'catalogs/deep.png': await canvas(20, 20).toColourspace('grey16').png().toBuffer(),
  'catalogs/huge.png': await canvas(1001, 1000).png().toBuffer(),
  'catalogs/cut.jpg': photo.subarray(0, 9000),
  'catalogs/text.jpg': 'not an image',
  'catalogs/covers.xml': dvds(
    [
      { '64K': 'a.jpg', 256: 'b.gif', 16: 'c.gif' },
      { '64K': 'a.jpg', 16: 'c.gif' },
      { '64K': 'a.jpg' },
      { '64K': 'http:/example.com/a.jpg', 256: ' java&#9;script:x()' },
      { 16: 'data:text/html,x' },
    ].map((urls, n) => ({ ISBN: n, ...covers(urls) })),
  ),
};
const site = open(demoWithCovers(FILES), { limits: { maxImagePixels: 1_000_000 } });
after(site.close);

async function describeImage(bytes) {
  const { data, info } = await sharp(bytes).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, colors: new Set(new Uint32Array(new Uint8Array(data).buffer)).size };
}

const CHROME = 'image/avif,image/webp,image/apng,image/*,*/*;q=0.8';
for (const [depth, device, accept, type, width, [least, most]] of [
  ['64K', 'PC', '*/*', 'image/png', 480, [257, 65_536]],
  ['64k', 'PDA', 'image/gif, image/jpeg, */*', 'image/jpeg', 180, [257, 65_536]],
  ['256', 'PC', CHROME, 'image/png', 480, [17, 256]],
  ['256', 'PDA', 'image/gif, image/jpeg, */*', 'image/gif', 180, [17, 256]],
  ['16', 'PHONE', 'image/vnd.wap.wbmp, image/gif', 'image/gif', 96, [3, 16]],
  ['16', 'PC', 'image/png;q=0, image/*', 'image/gif', 480, [3, 16]],
  ['16', 'PC', 'image/webp', 'image/webp', 480, [3, 16]],
  ['16', 'PC', 'text/html', 'image/png', 480, [3, 16]],
  ['WBMP', 'PHONE', CHROME, 'image/png', 96, [2, 2]],
]) {
  it(`reduces to ${depth} as ${type} for a ${device} accepting ${accept}`, async () => {
    const image = await site.get(`/photo.jpg?depth=${depth}`, device, { accept });
    const found = await describeImage(image.bytes);
    assert.deepEqual([image.type, found.width, image.headers.vary], [type, width, 'User-Agent, Accept']);
    assert.ok(found.colors >= least && found.colors <= most, `${found.colors} colours`);
  });
}

it('dithers mid grey to half white, and shows transparency as white', async () => {
  for (const file of ['grey.png', 'deep.png']) {
    const { bytes, type } = await site.get(`/${file}?depth=WBMP`, 'PHONE');
    assert.deepEqual(
      [type, ...bytes.subarray(0, 4), bytes.length],
      ['image/vnd.wap.wbmp', 0, 0, 20, 20, 4 + 3 * 20],
    );
    const white = [...bytes.subarray(4)]
      .map((byte) => byte.toString(2))
      .join('')
      .replaceAll('0', '').length;
    assert.ok(Math.abs(white - 200) < 12, `${white} of 400`);
  }
  assert.deepEqual([...(await site.get('/clear.png?depth=WBMP')).bytes], [0, 0, 9, 1, 0xff, 0x80]);
  assert.deepEqual(
    [...(await site.get('/photo.jpg?depth=WBMP')).bytes.subarray(0, 6)],
    [0, 0, 0x83, 0x60, 0x81, 0x70],
  );
});

it('reduces once', async () => {
  await Promise.all([1, 2, 3].map((n) => site.get(`/deep.png?depth=64K&x=${n}`)));
  assert.equal(
    site.logged('image reduced').filter(({ file, depth }) => file.endsWith('deep.png') && depth === '64K')
      .length,
    1,
  );
});

for (const [url, status, text, accept] of [
  ['/text.jpg?depth=16', 422, 'bad-image'],
  ['/cut.jpg?depth=16', 422, 'bad-image'],
  ['/favicon.svg?depth=16', 422, 'bad-image'],
  ['/huge.png?depth=16', 422, 'the limit is 1000000'],
  ['/photo.jpg?depth=8', 400, '64K, 256, 16, WBMP'],
  ['/photo.jpg?depth=16', 406, 'image/png', 'image/tiff'],
  ['/http://example.com/a.jpg?depth=16', 404, 'not-found'],
]) {
  it(`answers ${url} with ${status}`, async () => {
    const reply = await site.get(url, 'PC', accept && { accept });
    assert.deepEqual([reply.status, reply.text.includes(text)], [status, true]);
  });
}

const sources = ({ text }) => text.match(/(?<=<img src=")[^"]*/g);

it('picks the matching cover, else a lower depth, else a higher one reduced if it is local', async (t) => {
  const remote = 'http:/example.com/a.jpg';
  assert.deepEqual(sources(await site.get('/covers')), ['a.jpg', 'a.jpg', 'a.jpg', remote]);
  assert.deepEqual(sources(await site.get('/covers', 'PDA')), ['b.gif', 'c.gif', 'a.jpg?depth=256', remote]);
  assert.equal(sources(await site.get('/covers', 'PHONE')), null);

  const wbmp = openFor(
    t,
    demoWithCovers({
      ...FILES,
      ...config(undefined, { PHONE: { graphics: 'ON', depth: 'WBMP', bytes: 700 } }),
    }),
  );
  assert.deepEqual(sources(await wbmp.get('/covers', 'PHONE')), [
    'c.gif?depth=WBMP',
    'c.gif?depth=WBMP',
    'a.jpg?depth=WBMP',
    remote,
  ]);
  assert.equal((await wbmp.get('/covers/64K/2001.jpg?depth=WBMP', 'PHONE')).bytes.length, 4 + 9 * 72);
});

it('ships covers at three real depths', async () => {
  for (const [file, least, most] of [
    ['64K/1001.jpg', 257, 65_536],
    ['256/1001.gif', 17, 256],
    ['16/1001.gif', 3, 16],
  ]) {
    const { colors } = await describeImage((await site.get(`/covers/${file}`)).bytes);
    assert.ok(colors >= least && colors <= most, `${file} has ${colors} colours`);
  }
});
