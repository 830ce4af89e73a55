// The theme settings of the built-in view.
import type ColorNames from 'color-name';
import { onDemand } from '../engine/on-demand.js';

export interface ThemeSettings {
  /** A picture for the header: a path from the web root, or a URL. */
  logo?: string;
  /** A CSS colour. */
  accent?: string;
  /** A CSS file that comes after the view's: a path from the web root, or a URL. */
  css?: string;
}

export const THEME_SETTINGS = ['logo', 'accent', 'css'] as const;

const COLOR =
  /^(#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|(rgba?|hsla?|hwb|(ok)?(lab|lch))\(([\d\s.,%/+-]|deg)+\))$/i;
const colorNames = onDemand('color-name') as () => typeof ColorNames | { default: typeof ColorNames };

/** Picks the theme settings that are set. Throws a RangeError if one is invalid. */
export function readTheme(given: ThemeSettings): ThemeSettings {
  const { accent, logo, css } = given;
  if (accent !== undefined && !isColor(accent))
    throw new RangeError(`The accent "${accent}" must be a CSS colour, such as teal or #0a7`);
  for (const address of [logo, css])
    if (address !== undefined && /^(?!https?:)[a-z][\w+.-]*:|(^|\/)\.\.\//i.test(address))
      throw new RangeError(`"${address}" must be a path inside the web root, or an http or https URL`);
  return Object.fromEntries(THEME_SETTINGS.flatMap((name) => (given[name] ? [[name, given[name]]] : [])));
}

function isColor(text: string): boolean {
  if (COLOR.test(text)) return true;
  const names = colorNames();
  return Object.hasOwn('default' in names ? names.default : names, text.toLowerCase());
}

export function stripLeadingSlashes(path: string): string {
  return path.replace(/^(\.?\/)+/, '');
}
