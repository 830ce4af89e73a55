import type { Profile } from '../../../config/model.js';
import { isScriptUrl } from '../../../engine/output/url.js';

const REDUCIBLE = /^(?![a-z][\w+.-]*:|\/\/)[^?#]*\.(jpe?g|png|gif|webp|tiff?|avif)$/i;

/** The URL at which a phone should request an image, or undefined if it should show the alt text instead. */
export function toReducedUrl(src: string | undefined, { Graphics, ColorDepth }: Profile): string | undefined {
  const url = src?.trim();
  if (!url || Graphics === 'OFF' || isScriptUrl(url) || /^data:|\.svg$/i.test(url)) return undefined;
  return REDUCIBLE.test(url) ? `${url}?depth=${ColorDepth}` : url;
}
