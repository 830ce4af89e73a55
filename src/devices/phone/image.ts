import sharp, { type Sharp } from 'sharp';
import type { DeviceClass, Profile } from '../../config/model.js';
import { messageOf, publicError, TrifoldError } from '../../engine/errors.js';
import type { Limits } from '../../common/limits.js';
import { IMAGE_TYPES, type ImageFormat, type Reduction } from './image-format.js';
import { dither, writeWbmp } from './wbmp.js';

type Request = Reduction & { profile: Profile };

/** The side of the square that an image is scaled down to fit, in pixels. */
const BOX: Record<DeviceClass, number> = { PC: 480, PDA: 180, PHONE: 96 };
const WBMP_HEADER = 6;
/** SVG is excluded, because rendering one can take unlimited time and can read other files. */
const READABLE = /^(jpeg|png|gif|webp|tiff|heif)$/;

export async function reduceImage(
  name: string,
  bytes: Buffer,
  reduction: Request,
  limits: Limits,
): Promise<{ mediaType: string; body: Uint8Array }> {
  try {
    const { format, width, height } = await sharp(bytes, { limitInputPixels: false }).metadata();
    if (!READABLE.test(format))
      throw new Error(`${format} images cannot be reduced; use JPEG, PNG, GIF, WebP, TIFF or AVIF`);
    if (width * height > limits.maxImagePixels) {
      const cause = `The image has ${width * height} pixels; the limit is ${limits.maxImagePixels} (max-image-pixels).`;
      throw publicError('image-too-large', cause, { file: name });
    }
    const box = chooseBoxSize(reduction);
    const scaled = sharp(bytes, { limitInputPixels: limits.maxImagePixels, failOn: 'error' })
      .timeout({ seconds: Math.min(3600, Math.ceil(limits.timeLimitMs / 1000)) })
      .autoOrient()
      .resize(reduction.pixels ?? box, reduction.pixels ? 2 * reduction.pixels : box, {
        fit: 'inside',
        withoutEnlargement: true,
      })
      .flatten({ background: 'white' });
    return { mediaType: IMAGE_TYPES[reduction.format], body: await reduce(scaled, reduction) };
  } catch (error) {
    if (error instanceof TrifoldError) throw error;
    throw new TrifoldError({ code: 'bad-image', file: name, cause: messageOf(error) });
  }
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
    const dithered = dither({ width, height, pixels: data });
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

/** Five bits of red and blue and six of green, as a 16-bit screen has. */
async function toHighColor(image: Sharp): Promise<Sharp> {
  const { data, info } = await image.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  const rounded = data.map((value, at) => {
    const steps = at % 3 === 1 ? 63 : 31;
    return Math.round((Math.round((value * steps) / 255) * 255) / steps);
  });
  return sharp(rounded, { raw: { width: info.width, height: info.height, channels: 3 } });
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
