// Takes the pictures of the preview and of the built-in view. Set CHROMIUM if the browser is not Debian's.
import { cpSync } from 'node:fs';
import { chromium } from 'playwright-core';
import sharp from 'sharp';
import { scratch, startTrifold } from './servers.js';

const HEIGHT = 830;

const plainFolder = scratch();
cpSync('catalogs', plainFolder, { recursive: true });
const [demo, plain] = await Promise.all([startTrifold('.', scratch()), startTrifold(plainFolder, scratch())]);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });

async function pictureOf(
  url: string,
  width: number,
  colorScheme: 'light' | 'dark' = 'light',
): Promise<Buffer> {
  const page = await browser.newPage({ viewport: { width, height: HEIGHT }, colorScheme });
  await page.goto(url, { waitUntil: 'networkidle' });
  return page.screenshot();
}

try {
  const preview = await pictureOf(`${demo.url}/-/preview?catalog=dvdlist.xml`, 1400);
  await sharp(preview).png({ palette: true }).toFile('docs/preview.png');
  await sharp({ create: { width: 1600, height: HEIGHT, channels: 3, background: 'white' } })
    .composite([
      { input: await pictureOf(`${plain.url}/dvdlist.xml`, 1200), left: 0, top: 0 },
      { input: await pictureOf(`${plain.url}/dvdlist.xml?item=3001`, 390, 'dark'), left: 1210, top: 0 },
    ])
    .png({ palette: true })
    .toFile('docs/view.png');
} finally {
  await Promise.all([browser.close(), demo.stop(), plain.stop()]);
}
