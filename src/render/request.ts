import type { DeviceClass } from '../config/model.js';
import type { Download } from '../upstream/copy.js';
import type { StylesheetParameters } from '../xslt/engine.js';

/** Which items a request asks for. Only a stylesheet that pages is affected by it. */
export interface View {
  /** The first item to show, from 1. */
  start?: number;
  /** The last item to show. A deck then fills backwards from it, so going back skips nothing. */
  end?: number;
  item?: string;
  query?: string;
}

export interface PageRequest {
  /** A document's path from the web root, or "" for the list of catalogs. At an origin, with escapes and query. */
  path: string;
  device: DeviceClass;
  /** The class was asked for by name, so links should keep it. */
  forced?: boolean;
  /** The client is not a browser, so a feed or a document that names its own stylesheet is left as it is. */
  program?: boolean;
  /** The client names XHTML in its Accept. */
  readsXhtml?: boolean;
  /** The site's public host, by which a document may name its stylesheet. */
  host?: string;
  /** The document, if the origin has sent it already. */
  download?: Download;
  /** The download is unlikely to come again, so nothing that is made from it is worth keeping. */
  isOneOff?: boolean;
  view?: View;
  parameters?: StylesheetParameters;
  /** Secondary results will be saved. Never for a server. */
  writesFiles?: boolean;
}
