// The colours of the built-in view, the home page and the error pages.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { element, type Events } from '../engine/xml/events.js';
import type { ThemeSettings } from '../config/look.js';
import { ASSETS } from '../common/package.js';

/** A site's theme, with its URLs resolved for one page. */
export interface PageLook extends ThemeSettings {
  /** `canonical` and `base` are the absolute URLs of the page and of its catalog. Set if the site's URL is known. */
  canonical?: string;
  base?: string;
}

let colors: string | undefined;

export function buildThemeCss(accent?: string): string {
  colors ??= readFileSync(join(ASSETS, 'theme.css'), 'utf8');
  if (accent === undefined) return colors;
  // Browsers that support relative colours derive shades of the accent that keep text readable.
  return `${colors}:root { --accent: ${accent}; --band: var(--accent); --button: var(--band); --link-on-light: var(--band) }
@supports (color: oklch(from red l c h)) { :root { --band: oklch(from var(--accent) min(l, .48) c h / 1); --link-on-dark: oklch(from var(--accent) max(l, .8) min(c, .12) h / 1) } }
`;
}

export function buildThemeParameter({ accent, logo = '', css = '', canonical = '' }: PageLook): Events {
  return element('look', { logo, css, canonical }, buildThemeCss(accent));
}
