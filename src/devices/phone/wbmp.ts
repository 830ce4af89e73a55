/** One byte for each pixel, row by row. */
interface GreyImage {
  width: number;
  height: number;
  pixels: Uint8Array;
}

/** Floyd and Steinberg's weights, as [across, down, sixteenths]. */
const DIFFUSION = [
  [1, 0, 7],
  [-1, 1, 3],
  [0, 1, 5],
  [1, 1, 1],
] as const;

/** Leaves only black and white, mixed so that each area keeps its tone. */
export function dither({ width, height, pixels }: GreyImage): GreyImage {
  const tones = Float32Array.from(pixels);
  const result = new Uint8Array(pixels.length);
  tones.forEach((tone, at) => {
    const shown = tone < 128 ? 0 : 255;
    result[at] = shown;
    for (const [across, down, weight] of DIFFUSION) {
      const x = (at % width) + across;
      const target = at + across + down * width;
      if (x >= 0 && x < width) tones[target] = (tones[target] ?? 0) + ((tone - shown) * weight) / 16;
    }
  });
  return { width, height, pixels: result };
}

/** WBMP type 0: a set bit is white, and each row starts on a new byte. */
export function writeWbmp({ width, height, pixels }: GreyImage): Buffer {
  const rowBytes = Math.ceil(width / 8);
  const rows = Buffer.alloc(rowBytes * height);
  pixels.forEach((pixel, at) => {
    const x = at % width;
    const byte = Math.floor(at / width) * rowBytes + (x >> 3);
    if (pixel) rows[byte] = (rows[byte] ?? 0) | (0x80 >> (x % 8));
  });
  return Buffer.concat([Buffer.from([0, 0, ...multiByte(width), ...multiByte(height)]), rows]);
}

function multiByte(value: number, continued = 0): number[] {
  return [...(value > 0x7f ? multiByte(value >> 7, 0x80) : []), (value & 0x7f) | continued];
}
