import sharp, { type Sharp } from 'sharp';
import type { DeviceClass, Profile } from '../../config/model.js';
import { clientLeft, messageOf, publicError, TrifoldError } from '../../engine/errors.js';
import { asBuffer } from '../../engine/platform.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Limits } from '../../common/limits.js';
import { IMAGE_TYPES, type ImageFormat, type Reduction } from './image-format.js';
import { forEachRow } from './rows.js';
import { dither, writeWbmp } from './wbmp.js';

type Request = Reduction & { profile: Profile };

export interface ImageInput {
  /** In bytes. */
  size: number;
  read(): Promise<Uint8Array>;
}

/** The side of the square that an image is scaled down to fit, in pixels. */
const BOX: Record<DeviceClass, number> = { PC: 480, PDA: 180, PHONE: 96 };
const WBMP_HEADER = 6;
/** SVG is excluded, because rendering one can take unlimited time and can read other files. */
const READABLE = /^(jpeg|png|gif|webp|tiff|heif)$/;

/** An image over either size is large. Decoding one can take several bytes for each pixel, so they take turns. */
const LARGE_BYTES = 4 * MEGABYTE;
const LARGE_PIXELS = 4_000_000;

// libvips' cache would keep decoded images in memory, and the page cache already has the results.
sharp.cache(false);

/** Settles when the last large image in line is done. */
let lastTurn: Promise<unknown> = Promise.resolve();

export async function reduceImage(
  name: string,
  input: ImageInput,
  reduction: Request,
  limits: Limits,
  isWanted: () => boolean,
): Promise<{ mediaType: string; body: Uint8Array }> {
  const reduceIfSmall = async (): Promise<Buffer | undefined> => {
    if (input.size > LARGE_BYTES) return undefined;
    const bytes = await input.read();
    const pixels = await checkImage(name, bytes, limits);
    return pixels > LARGE_PIXELS ? undefined : reduce(scale(bytes, reduction, limits), reduction);
  };
  const reduceLarge = async (): Promise<Buffer> => {
    if (!isWanted()) throw clientLeft();
    const bytes = await input.read();
    await checkImage(name, bytes, limits);
    return reduce(scale(bytes, reduction, limits), reduction);
  };
  try {
    const body = (await reduceIfSmall()) ?? (await takeTurn(reduceLarge));
    return { mediaType: IMAGE_TYPES[reduction.format], body };
  } catch (error) {
    if (error instanceof TrifoldError) throw error;
    throw new TrifoldError({ code: 'bad-image', file: name, cause: messageOf(error) });
  }
}

function takeTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = lastTurn.then(work);
  lastTurn = result.catch(() => undefined);
  return result;
}

/** Returns the number of pixels, from the header alone. Throws if the image may not be reduced. */
async function checkImage(name: string, bytes: Uint8Array, { maxImagePixels }: Limits): Promise<number> {
  const { format, width, height } = await sharp(asBuffer(bytes), { limitInputPixels: false }).metadata();
  if (!READABLE.test(format))
    throw new Error(`${format} images cannot be reduced; use JPEG, PNG, GIF, WebP, TIFF or AVIF`);
  if (width * height > maxImagePixels) {
    const cause = `The image has ${width * height} pixels; the limit is ${maxImagePixels} (max-image-pixels).`;
    throw publicError('image-too-large', cause, { file: name });
  }
  return width * height;
}

function scale(bytes: Uint8Array, reduction: Request, limits: Limits): Sharp {
  const box = chooseBoxSize(reduction);
  return sharp(asBuffer(bytes), { limitInputPixels: limits.maxImagePixels, failOn: 'error' })
    .timeout({ seconds: Math.min(3600, Math.ceil(limits.timeLimitMs / 1000)) })
    .autoOrient()
    .resize(reduction.pixels ?? box, reduction.pixels ? 2 * reduction.pixels : box, {
      fit: 'inside',
      withoutEnlargement: true,
    })
    .flatten({ background: 'white' });
}

/** A phone's deck size limit applies to every response, so a WBMP image must fit MaxDeckBytes too. */
function chooseBoxSize({ format, profile }: Request): number {
  let side = BOX[profile.Profile];
  if (format !== 'wbmp' || profile.OutputFileType !== 'WML') return side;
  while (side > 1 && WBMP_HEADER + Math.ceil(side / 8) * side > profile.MaxDeckBytes) side -= 1;
  return side;
}

async function reduce(image: Sharp, { depth, format, pixels }: Reduction): Promise<Buffer> {
  if (depth === 'WBMP' || format === 'wbmp') {
    const { data, info } = await image.greyscale().raw().toBuffer({ resolveWithObject: true });
    const { width, height } = info;
    const dithered = await dither({ width, height, pixels: data });
    if (format === 'wbmp') return writeWbmp(dithered);
    return write(sharp(dithered.pixels, { raw: { width, height, channels: 1 } }), format, 2);
  }
  if (depth === '64K' && pixels && (format === 'webp' || format === 'jpeg'))
    return image.toFormat(format, { quality: 80 }).toBuffer();
  if (depth === '64K') return write(await toHighColor(image), format);
  const colors = Number(depth);
  const paletted = await write(image, 'png', colors);
  return format === 'png' ? paletted : write(sharp(paletted), format, colors);
}

/** Maps each 8-bit value to the nearest of fewer levels. A table is several times quicker than rounding each pixel. */
function listLevels(steps: number): Uint8Array {
  return new Uint8Array(256).map((_, value) => Math.round((Math.round((value * steps) / 255) * 255) / steps));
}

const FIVE_BITS = listLevels(31);
const SIX_BITS = listLevels(63);

/** Five bits of red and blue and six of green, as a 16-bit screen has. */
async function toHighColor(image: Sharp): Promise<Sharp> {
  const { data, info } = await image.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  await forEachRow(info, (y) => {
    for (let at = 3 * width * y; at < 3 * width * (y + 1); at += 3) {
      data[at] = FIVE_BITS[data[at] ?? 0] ?? 0;
      data[at + 1] = SIX_BITS[data[at + 1] ?? 0] ?? 0;
      data[at + 2] = FIVE_BITS[data[at + 2] ?? 0] ?? 0;
    }
  });
  return sharp(data, { raw: { width, height, channels: 3 } });
}

function write(image: Sharp, format: Exclude<ImageFormat, 'wbmp'>, colors?: number): Promise<Buffer> {
  const options = {
    png: colors ? { palette: true, colors } : {},
    gif: { colors: colors ?? 256 },
    webp: { lossless: true },
    jpeg: { quality: 85 },
  };
  return image.toFormat(format, options[format]).toBuffer();
}
