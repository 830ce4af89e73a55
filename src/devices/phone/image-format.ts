import type { ColorDepth } from '../../site/config/model.js';

export const IMAGE_TYPES = {
  png: 'image/png',
  gif: 'image/gif',
  webp: 'image/webp',
  jpeg: 'image/jpeg',
  wbmp: 'image/vnd.wap.wbmp',
} as const;

export type ImageFormat = keyof typeof IMAGE_TYPES;

/** Best first: JPEG blurs a palette, and GIF holds only 256 colours. */
const PREFERRED: Record<ColorDepth, ImageFormat[]> = {
  '64K': ['png', 'jpeg', 'webp', 'gif', 'wbmp'],
  256: ['png', 'gif', 'webp', 'jpeg', 'wbmp'],
  16: ['png', 'gif', 'webp', 'jpeg', 'wbmp'],
  WBMP: ['wbmp', 'png', 'gif', 'webp', 'jpeg'],
};

export interface ImageAccept {
  /** Types and ranges that the client lists, without those that it refuses. */
  listed: string[];
  allows(mediaType: string): boolean;
}

/** A named format beats a wildcard: phones send wildcards and can show only what they name. */
export function chooseFormat(depth: ColorDepth, accept: ImageAccept): ImageFormat | undefined {
  const formats = PREFERRED[depth];
  const named = formats.filter((format) => accept.listed.includes(IMAGE_TYPES[format]));
  const allowed = formats.filter((format) => accept.allows(IMAGE_TYPES[format]));
  // Today's browsers name only their newest formats. All of them show PNG, and none shows WBMP.
  if (named.includes('webp') && allowed.includes('png') && !named.includes('wbmp')) return 'png';
  const silentOnImages = !accept.listed.some((type) => type.startsWith('image/'));
  return named[0] ?? allowed[0] ?? (silentOnImages ? formats[0] : undefined);
}
