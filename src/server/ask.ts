// What a request asks for. A server reads this from the URL and the headers, and a command writes it itself.
import type { Ranges } from '../devices/accept.js';
import type { ImageAccept } from '../devices/phone/image-format.js';
import type { StylesheetParameters } from '../engine/xslt/job.js';
import type { DialectName } from '../engine/xslt/libxslt/dialect.js';
import type { Compression } from '../render/compress.js';
import type { PageQuery } from '../render/page-query.js';
import { Query } from '../render/query.js';
import type { Offer } from '../config/formats.js';
import type { DeviceClass } from '../config/model.js';
import type { Abilities } from '../config/profiles.js';

export interface Ask {
  /** What comes before the web root in the URL, such as "/shop". */
  prefix: string;
  /** From the web root's "/" on, escaped as the client sent it. */
  path: string;
  /** The whole query, without its "?". */
  search: string;
  /** Trifold's query parameters. In a proxy, those meant for the origin are left out. */
  query: Query;
  client: Client;
  /** Set if the URL names a format, with ?as= or ?raw. */
  format?: Offer;
  overrides?: Overrides;
}

/** "embedded" is a browser that loads the response into a frame, an object or a script. */
export type ClientKind = 'browser' | 'embedded' | 'crawler' | 'program';

export interface Client {
  device: DeviceClass;
  reader: ClientKind;
  /** Set if Accept lists a format such as JSON, or accepts neither HTML nor WML. `formats` are best first. */
  accepts?: { formats: Offer[]; ranges: Ranges };
  /** The site's languages that the client asks for, best first. Undefined if the site has no languages. */
  languages?: string[];
  /** What the URL has set with ?profile= and ?lang=. A page's links keep it. */
  forced?: { device?: DeviceClass; language?: string };
  abilities?: Abilities;
  images?: ImageAccept;
  compression?: Compression;
  /** The site's public host. A document may name its stylesheet by a URL on that host. */
  host?: string;
  /** The request headers that the device class and the reader were taken from. */
  vary?: string;
  /** Returns false once the client has disconnected. */
  isWaiting?: () => boolean;
}

/** What `sendXml` or a command adds to what the site's rules say. */
export interface Overrides {
  /** Replaces the stylesheet that a rule or the document names. */
  stylesheet?: string;
  dialect?: DialectName;
  parameters?: StylesheetParameters;
  pageQuery?: PageQuery;
  /** The page's own path and query, if it is an application's route and not a file's address. */
  url?: string;
  /** The page's public URL, if that is not the one that was requested. */
  canonical?: string;
  /** No URL gives this page again, as with the response to a form, so it cannot be split or link to its other formats. */
  isUnrepeatable?: boolean;
  /** The stylesheet may write extra output files. A server never sets this. */
  writesFiles?: boolean;
}

/** The request that a browser would make. Commands use it. `path` is escaped, and has no "/" at its start. */
export function askAsBrowser(path: string, client: Partial<Client> = {}, search = ''): Ask {
  const query = new Query(search && `?${search}`);
  return {
    prefix: '',
    path: `/${path}`,
    search,
    query,
    client: { device: 'PC', reader: 'browser', ...client },
  };
}

/** Whether the URL or Accept names XML. */
export function wantsXml({ format, client }: Pick<Ask, 'format' | 'client'>): boolean {
  return format === 'xml' || client.accepts?.formats.includes('xml') === true;
}

/** JSON, CSV and Markdown are the same for every device, so they are made as for a browser on a PC. */
export function asPc({ languages, forced, compression, host, isWaiting }: Client, vary: string): Client {
  const language = forced?.language;
  return {
    device: 'PC',
    reader: 'browser',
    languages,
    forced: { language },
    compression,
    host,
    isWaiting,
    vary,
  };
}

/** The parameters that a page's links keep. */
export function writeForcedQuery({ forced: { device, language } = {} }: Client): string {
  return [language && `lang=${language}`, device && `profile=${device}`].filter(Boolean).join('&');
}
