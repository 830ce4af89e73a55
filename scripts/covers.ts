// Draws the demo's covers from its catalogs. Needs the DejaVu fonts.
import { createHash } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { XMLParser } from 'fast-xml-parser';
import sharp from 'sharp';
import { escapeXml } from '../dist/engine/xml/text.js';

type Item = Partial<Record<string, string>> & { ISBN: string; title: string };
/** The n-th of an item's own random numbers, from 0 to 1. */
type Dice = (n: number) => number;
type Motif = (dice: Dice, ink: (n: number) => string) => string;

const WIDTH = 280;
const HEIGHTS = { book: 420, cd: 280, dvd: 396 };
/** Two tones of ground, then three inks. */
const PALETTES = [
  ['#12343b', '#2d6a6a', '#f2c14e', '#f78154', '#e8f1f2'],
  ['#3d1220', '#9c3413', '#f6bd60', '#f7ede2', '#84a59d'],
  ['#141b41', '#306bac', '#98b9f2', '#ffd166', '#ef6f6c'],
  ['#241734', '#6b3a7a', '#ff9e7a', '#ffd6a5', '#7bdff2'],
  ['#17251a', '#40693f', '#dde5b6', '#f0a04b', '#a3c9a8'],
  ['#1b1b1e', '#4a4e59', '#e63946', '#f1faee', '#f4a261'],
  ['#4a2410', '#b8651b', '#ffe8a3', '#2a9d8f', '#fff4e0'],
];

const times = (count: number, draw: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => draw(n)).join('');

const MOTIFS: Motif[] = [
  (dice, ink) =>
    times(
      6,
      (n) =>
        `<circle cx="${80 + dice(3) * 120}" cy="125" r="${150 - n * 24}" fill="${ink(n)}" opacity="${0.2 + n * 0.15}"/>`,
    ),
  (dice, ink) =>
    `<circle cx="${60 + dice(3) * 160}" cy="80" r="42" fill="${ink(0)}"/>` +
    times(
      4,
      (n) =>
        `<path d="M0 ${130 + n * 36}q70 ${dice(n + 4) * 130 - 75} 140 0t140 0V420H0z" fill="${ink(n + 1)}" opacity=".45"/>`,
    ),
  (dice, ink) =>
    times(
      9,
      (n) =>
        `<rect x="${22 + n * 27}" y="${24 + dice(n + 3) * 110}" width="19" height="${60 + dice(n + 12) * 130}" rx="9" fill="${ink(n)}" opacity=".9"/>`,
    ),
  (dice, ink) =>
    times(
      16,
      (n) =>
        `<path transform="translate(${35 + (n % 4) * 70} ${35 + (n >> 2) * 70}) rotate(${90 * Math.floor(dice(n + 3) * 4)})" d="M-35-35h70a70 70 0 0 1-70 70z" fill="${ink(n)}" opacity=".8"/>`,
    ),
  (dice, ink) =>
    times(
      5,
      (n) => `<path d="M${dice(n + 3) * 280} ${30 + n * 30}l170 330h-340z" fill="${ink(n)}" opacity=".55"/>`,
    ),
  (dice, ink) =>
    times(
      18,
      (n) =>
        `<path transform="translate(${70 + dice(3) * 140} 120) rotate(${n * 20})" d="M0 22l-32 380h64z" fill="${ink(n)}" opacity=".7"/>`,
    ),
];

function wrap(title: string): string[] {
  return title.match(/\S.{0,15}(?=\s|$)|\S+/g) ?? [];
}

function drawCover(item: Item, height: number): Buffer {
  const bytes = createHash('sha256').update(item.title).digest();
  const dice: Dice = (n) => (bytes[n] ?? 0) / 256;
  // By number, so that neighbours on a page differ.
  const [dark = '', light = '', ...inks] = PALETTES[Number(item.ISBN) % PALETTES.length] ?? [];
  const motif = MOTIFS[Math.floor(dice(0) * MOTIFS.length)]?.(dice, (n) => inks[n % inks.length] ?? '');
  const lines = wrap(item.title);
  const credit =
    item.artist ??
    `${item.author_firstname ?? item.director_firstname ?? ''} ${item.author_lastname ?? item.director_lastname ?? ''}`;
  return Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}">
    <linearGradient id="ground" x2=".4" y2="1"><stop stop-color="${light}"/><stop offset="1" stop-color="${dark}"/></linearGradient>
    <linearGradient id="shade" x2="0" y2="1"><stop offset=".35" stop-color="${dark}" stop-opacity="0"/><stop offset=".78" stop-color="${dark}"/></linearGradient>
    <rect width="100%" height="100%" fill="url(#ground)"/>${motif ?? ''}<rect width="100%" height="100%" fill="url(#shade)"/>
    ${lines.map((line, n) => `<text x="20" y="${height - 48 - (lines.length - 1 - n) * 28}" font-family="DejaVu Serif" font-weight="bold" font-size="23" fill="#fff">${escapeXml(line)}</text>`).join('')}
    <text x="20" y="${height - 22}" font-family="DejaVu Sans" font-size="${Math.min(14, 420 / credit.length)}" fill="${inks[0] ?? ''}">${escapeXml(credit)}</text>
  </svg>`);
}

/** A JPEG holds what a 16-bit screen can show; the other two are true palettes. */
async function saveCover(key: string, svg: Buffer): Promise<void> {
  await sharp(svg).jpeg({ quality: 80, mozjpeg: true }).toFile(`catalogs/covers/64K/${key}.jpg`);
  await sharp(svg).resize(120).gif({ colors: 256, dither: 0 }).toFile(`catalogs/covers/256/${key}.gif`);
  await sharp(svg).resize(48).gif({ colors: 16, dither: 0 }).toFile(`catalogs/covers/16/${key}.gif`);
}

for (const depth of ['64K', '256', '16']) await mkdir(`catalogs/covers/${depth}`, { recursive: true });
const parser = new XMLParser({ parseTagValue: false, ignoreDeclaration: true });
for (const [kind, height] of Object.entries(HEIGHTS)) {
  const document = parser.parse(await readFile(`catalogs/${kind}list.xml`)) as Record<
    string,
    Record<string, Item[]>
  >;
  for (const item of Object.values(document)[0]?.[kind] ?? [])
    await saveCover(item.ISBN, drawCover(item, height));
}
