import { onDemand } from '../../engine/on-demand.js';

const anyAscii = onDemand('any-ascii') as () => { default: (text: string) => string };

/** Transliterates text to ASCII. The tables take half a megabyte, so they are loaded on first use. */
export function toAscii(text: string): string {
  return anyAscii().default(text);
}
