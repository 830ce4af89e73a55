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
  // Only a browser with relative colours can make readable shades of the accent, so others show it just as a border.
  return `${colors}:root { --accent: ${accent} }
@supports (color: lch(from red l c h)) { :root { --band: lch(from var(--accent) min(l, 40) c h / 1); --link-base: var(--accent) } }
`;
}

export function buildThemeParameter({ accent, logo = '', css = '', canonical = '' }: PageLook): Events {
  return element('look', { logo, css, canonical }, buildThemeCss(accent));
}
