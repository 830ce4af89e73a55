// Takes the README's picture of the preview. Set CHROMIUM if the browser is not Debian's.
import { chromium } from 'playwright-core';
import sharp from 'sharp';
import { scratch, startTrifold } from './servers.js';

const trifold = await startTrifold('.', scratch());
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
try {
  const page = await browser.newPage({ viewport: { width: 1400, height: 830 } });
  await page.goto(`${trifold.url}/-/preview?catalog=dvdlist.xml`, { waitUntil: 'networkidle' });
  await sharp(await page.screenshot())
    .png({ palette: true })
    .toFile('docs/preview.png');
} finally {
  await Promise.all([browser.close(), trifold.stop()]);
}
