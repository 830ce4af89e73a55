import { forEachRow } from './rows.js';

/** One byte for each pixel, row by row. */
interface GreyImage {
  width: number;
  height: number;
  pixels: Uint8Array;
}

/** Floyd and Steinberg's weights, in sixteenths. */
const DIFFUSION = [
  { across: 1, down: 0, weight: 7 },
  { across: -1, down: 1, weight: 3 },
  { across: 0, down: 1, weight: 5 },
  { across: 1, down: 1, weight: 1 },
];

/** Leaves only black and white, mixed so that each area keeps its tone. */
export async function dither({ width, height, pixels }: GreyImage): Promise<GreyImage> {
  const tones = new Float32Array(pixels);
  const result = new Uint8Array(pixels.length);
  await forEachRow({ width, height }, (y) => {
    for (let x = 0, at = y * width; x < width; x += 1, at += 1) {
      const tone = tones[at] ?? 0;
      const shown = tone < 128 ? 0 : 255;
      result[at] = shown;
      for (const { across, down, weight } of DIFFUSION) {
        const target = at + across + down * width;
        if (x + across >= 0 && x + across < width && y + down < height)
          tones[target] = (tones[target] ?? 0) + ((tone - shown) * weight) / 16;
      }
    }
  });
  return { width, height, pixels: result };
}

/** WBMP type 0: a set bit is white, and each row starts on a new byte. */
export async function writeWbmp({ width, height, pixels }: GreyImage): Promise<Buffer> {
  const rowBytes = Math.ceil(width / 8);
  const rows = Buffer.alloc(rowBytes * height);
  await forEachRow({ width, height }, (y) => {
    for (let x = 0; x < width; x += 1) {
      const byte = y * rowBytes + (x >> 3);
      if (pixels[y * width + x]) rows[byte] = (rows[byte] ?? 0) | (0x80 >> (x % 8));
    }
  });
  return Buffer.concat([Buffer.from([0, 0, ...multiByte(width), ...multiByte(height)]), rows]);
}

function multiByte(value: number, continued = 0): number[] {
  return [...(value > 0x7f ? multiByte(value >> 7, 0x80) : []), (value & 0x7f) | continued];
}
