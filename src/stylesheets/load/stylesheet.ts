import type { SaxonStylesheet } from '../saxon/traits.js';
import type { DialectName } from '../../engine/xslt/libxslt/dialect.js';

export const ENGINE_TITLES = { own: "Trifold's XSLT 1.0", saxon: 'SaxonJS' };
export type EngineName = keyof typeof ENGINE_TITLES;

/** A stylesheet that is ready to run, as plain data for any worker. */
export interface Stylesheet extends SaxonStylesheet {
  engine: EngineName;
  dialect?: DialectName;
  /** The media type of the result, if xsl:output determines it. */
  mediaType?: string;
  /** The stylesheet imports the built-in view, and may override how the view shows an entry. */
  extendsView?: boolean;
  /** The stylesheet asks for the line or column of a node. */
  locatesNodes?: boolean;
  /** The stylesheet names XInclude's namespace, and so may handle xi:include itself. */
  knowsXInclude?: boolean;
  /** The name of a module that is untrusted, because anyone who can add documents could have put it there. */
  untrusted?: string;
}

/** Whether any stylesheet of a chain declares one of these parameters. */
export function declares(chain: Stylesheet[], ...names: string[]): boolean {
  return chain.some(({ parameters }) => names.some((name) => parameters.includes(name)));
}

/** Whether a stylesheet is given a page of items at a time. */
export function isPaged({ parameters }: Stylesheet): boolean {
  return parameters.includes('Start');
}

/** Whether a stylesheet is given the guessed title, facts and text of its items, as the built-in view is. */
export function describesItems({ parameters }: Stylesheet): boolean {
  return parameters.includes('CatalogInfo');
}
