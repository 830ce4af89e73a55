import { onDemand } from '../../engine/on-demand.js';

const anyAscii = onDemand('any-ascii') as () => { default: (text: string) => string };

/** Any text spelled in ASCII. The tables for that take half a megabyte, so they are loaded when first needed. */
export function toAscii(text: string): string {
  return anyAscii().default(text);
}
