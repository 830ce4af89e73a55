import Negotiator from 'negotiator';
import type { ColorDepth } from '../../config/model.js';
import { acceptedTypes } from '../accept.js';

export const IMAGE_TYPES = {
  png: 'image/png',
  gif: 'image/gif',
  webp: 'image/webp',
  jpeg: 'image/jpeg',
  wbmp: 'image/vnd.wap.wbmp',
} as const;

export type ImageFormat = keyof typeof IMAGE_TYPES;

export interface Reduction {
  depth: ColorDepth;
  format: ImageFormat;
  /** The width to scale to, for a screen that is much larger than is usual for its device class. */
  pixels?: number;
}

/** Best first: JPEG blurs a palette, and GIF holds only 256 colours. */
const PREFERRED: Record<ColorDepth | 'photo', ImageFormat[]> = {
  photo: ['webp', 'jpeg', 'png', 'gif', 'wbmp'],
  '64K': ['png', 'jpeg', 'webp', 'gif', 'wbmp'],
  256: ['png', 'gif', 'webp', 'jpeg', 'wbmp'],
  16: ['png', 'gif', 'webp', 'jpeg', 'wbmp'],
  WBMP: ['wbmp', 'png', 'gif', 'webp', 'jpeg'],
};

/** What an Accept header says about images. */
export interface ImageAccept {
  /** The image types and ranges that it lists. */
  listed: string[];
  allowed: string[];
}

export function readImageAccept(accept?: string): ImageAccept {
  return {
    listed: acceptedTypes(accept).filter((type) => type.startsWith('image/')),
    allowed: new Negotiator({ headers: { accept } }).mediaTypes(Object.values(IMAGE_TYPES)),
  };
}

/** An explicitly listed format beats a wildcard, because phones send wildcards but can show only what they list. */
export function chooseFormat(
  depth: ColorDepth | 'photo',
  accept = readImageAccept(),
): ImageFormat | undefined {
  const formats = PREFERRED[depth];
  const named = formats.filter((format) => accept.listed.includes(IMAGE_TYPES[format]));
  const allowed = formats.filter((format) => accept.allowed.includes(IMAGE_TYPES[format]));
  if (depth === 'photo')
    return named[0] === 'webp' ? 'webp' : (allowed.find((format) => format !== 'webp') ?? 'jpeg');
  // Modern browsers list only their newest formats. All of them can show PNG, and none can show WBMP.
  if (named.includes('webp') && allowed.includes('png') && !named.includes('wbmp')) return 'png';
  return named[0] ?? allowed[0] ?? (accept.listed.length ? undefined : formats[0]);
}
