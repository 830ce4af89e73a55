// The colours of the built-in view, the home page and the error pages.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { element, type Events } from '../engine/xml/events.js';
import type { Look } from '../config/look.js';
import { ASSETS } from '../common/package.js';

/** A look with its addresses as the page needs them. */
export interface PageLook extends Look {
  /** Absolute URLs, given if the site's address is known: the page's own, and its catalog's. */
  canonical?: string;
  base?: string;
}

let colors: string | undefined;

export function themeOf(accent?: string): string {
  colors ??= readFileSync(join(ASSETS, 'theme.css'), 'utf8');
  if (accent === undefined) return colors;
  // Where a browser can work them out, shades of any accent keep text easy to read.
  return `${colors}:root { --accent: ${accent}; --band: var(--accent); --button: var(--band); --link-on-light: var(--band) }
@supports (color: oklch(from red l c h)) { :root { --band: oklch(from var(--accent) min(l, .48) c h / 1); --link-on-dark: oklch(from var(--accent) max(l, .8) min(c, .12) h / 1) } }
`;
}

export function lookParameter({ accent, logo = '', css = '', canonical = '' }: PageLook): Events {
  return element('look', { logo, css, canonical }, themeOf(accent));
}
