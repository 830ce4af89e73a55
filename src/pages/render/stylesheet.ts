import type { SaxonStylesheet } from '../saxon/traits.js';
import type { DialectName } from '../../engine/xslt/libxslt/dialect.js';

export const ENGINE_TITLES = { own: "Trifold's XSLT 1.0", saxon: 'SaxonJS' };
export type EngineName = keyof typeof ENGINE_TITLES;

/** A stylesheet that is ready to run, as plain data for any worker. */
export interface Stylesheet extends SaxonStylesheet {
  engine: EngineName;
  dialect?: DialectName;
  /** It imports the built-in view, and may override how that shows an entry. */
  extendsView?: boolean;
  /** It asks where in its file a node is. */
  locatesNodes?: boolean;
  /** The name of a module from the web root, where whoever adds documents may have put it. */
  untrusted?: string;
}

/** It is given a page of items at a time. */
export function isPaged({ parameters }: Stylesheet): boolean {
  return parameters.includes('Start');
}

/** It is told where the items and their fields are, as the built-in view is. */
export function describesItems({ parameters }: Stylesheet): boolean {
  return parameters.includes('ItemPath') && parameters.includes('TitlePath');
}
