import type { DeviceClass } from '../config/model.js';
import type { Abilities } from '../config/profiles.js';
import type { PageQuery } from '../page/page-query.js';
import type { Download } from '../upstream/copy.js';
import type { StylesheetParameters } from '../xslt/job.js';
import type { DialectName } from '../xslt/libxslt/dialect.js';

export interface PageRequest {
  /** A document's path from the web root, or "" for the list of catalogs. At an origin, with escapes and query. */
  path: string;
  device: DeviceClass;
  /** The class was asked for by name, so links should keep it. */
  forced?: boolean;
  /** The client is not a browser, so a feed or a document that names its own stylesheet is left as it is. */
  program?: boolean;
  /** That program is to get the pages that a browser does, but for feeds and sitemaps. */
  crawler?: boolean;
  /** XML that asks for no page is wanted as it is, as by a frame or a script. */
  withoutView?: boolean;
  abilities?: Abilities;
  /** The site's public host, by which a document may name its stylesheet. */
  host?: string;
  /** The page's own path and query, escaped and without our parameters, if `path` does not lead to it. */
  url?: string;
  /** In the place of the one that a rule or the document names. */
  stylesheet?: string;
  /** In the place of a rule's. */
  dialect?: DialectName;
  /** The document, if it is no file of the site. */
  download?: Download;
  /** The download is unlikely to come again, so nothing that is made from it is worth keeping. */
  isOneOff?: boolean;
  /** No address gives this page again, as with the answer to a form, so it cannot come in parts. */
  hasNoAddress?: boolean;
  /** False once the client has left. */
  isWanted?: () => boolean;
  pageQuery?: PageQuery;
  parameters?: StylesheetParameters;
  /** Secondary results will be saved. Never for a server. */
  writesFiles?: boolean;
}

/** All of a request that has a say in the choice of its stylesheet. */
export function choiceKeyOf({ path, device, program, crawler, withoutView, host }: PageRequest): unknown[] {
  return [path, device, program, crawler, withoutView, host];
}
