import type { ItemRule } from '../catalog/index/item-index.js';
import type { Database } from '../sources/database/model.js';
import type { TrifoldError } from '../engine/errors.js';
import type { DialectName } from '../engine/xslt/libxslt/dialect.js';
import type { FormatName, Offer } from './formats.js';
import type { Look } from './look.js';
import type { Vocabulary } from '../catalog/vocabulary.js';

export const DEVICE_CLASSES = ['PC', 'PDA', 'PHONE'] as const;
export type DeviceClass = (typeof DEVICE_CLASSES)[number];

/** The values of each setting, as XSLConfig.xsd allows them in any letter case. */
export const CHOICES = {
  CharacterSet: ['UTF-8', '8859-1', 'ISO-8859-1', 'US-ASCII', 'AUTO'],
  OutputFileType: ['HTML', 'WML', 'XHTML'],
  Graphics: ['ON', 'OFF'],
  ColorDepth: ['64K', '256', '16', 'WBMP'],
} as const;

export type Settings = { [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] };
export type ColorDepth = Settings['ColorDepth'];

/** Spelled as in the configuration, because stylesheets receive it under these names. */
export interface Profile extends Settings {
  Profile: DeviceClass;
  LinesPerPage: number;
  MaxDeckBytes: number;
  Convert?: 'ON' | 'OFF';
}

export const AUDIENCES = ['all', 'browsers', 'none'] as const;

/** The query parameters that Trifold reads for any stylesheet that pages. */
export const PAGING_PARAMETERS = ['start', 'end', 'item', 'q'];
/** No filter can have one of these names. */
export const RESERVED_PARAMETERS = ['profile', 'raw', 'as', ...PAGING_PARAMETERS, 'sort', 'part', 'depth'];

export interface Rule extends ItemRule, Look {
  /** Fields that never leave the server. */
  hide?: string[];
  /** A file name, or several with spaces between. It is empty for the built-in view. */
  stylesheet: string;
  dtd?: string;
  public?: string;
  root?: string;
  profile?: DeviceClass;
  for?: (typeof AUDIENCES)[number];
  /** The query parameters that reach the stylesheet. */
  params?: string[];
  dollars?: 'variables';
  dialect?: DialectName;
  xinclude?: 'on' | 'off';
  /** What it gives in the place of a page. */
  format?: FormatName;
  /** Replaces the site's list of formats. */
  formats?: Offer[];
  /** From its Param elements. */
  parameters?: Record<string, string>;
}

/** An address, or a pattern of them, and what answers it. `source`, `query`, `redirect` and each Param may hold {names}. */
export interface Route {
  /** In the configuration, and with `position`, among its routes. */
  line?: number;
  position: number;
  path: string;
  /** The captures of a path, or nothing if it does not match. */
  match(path: string): Record<string, string> | undefined;
  source?: string;
  parts?: { name: string; source: string }[];
  query?: string;
  redirect?: string;
  status: number;
  /** What it says as a rule would. Its stylesheet is empty if it names none. */
  rule: Rule;
  maxAge: number;
}

/** A JavaScript module in stylesheets/ whose exports are the functions of a namespace. */
export interface Extension {
  namespace: string;
  module: string;
}

/** One `hide`, as plain data. With neither `rule` nor `names` it is for every document. */
export interface Hiding {
  fields: string[];
  rule?: Pick<Rule, 'dtd' | 'public' | 'root'>;
  /** A pattern for the names of documents in the site. */
  names?: string;
  /** The position of its route. */
  route?: number;
}

export interface Config {
  rules: Rule[];
  /** The rules that state a format. They choose no page. */
  formatRules: Rule[];
  /** Undefined if the site lists none. */
  formats?: Offer[];
  /** The first is the default. */
  languages: string[];
  routes: Route[];
  extensions: Extension[];
  databases: Database[];
  /** The URLs of database servers, by name. They hold passwords, and never leave the main thread. */
  databaseUrls: Map<string, string>;
  profiles: Record<DeviceClass, Profile>;
}

/** `version` counts good loads, so a cache key that holds it outlives no edit. */
export type VersionedConfig = Config & {
  version: number;
  /** The site's own. */
  vocabularies?: Vocabulary[];
  /** From flags, for all of the view's pages. */
  look?: Look;
  /** Missing, if nothing is hidden. */
  hidings?: Hiding[];
  /** From the flag, for every catalog. */
  show?: string[];
};

export interface ConfigSource {
  current(): VersionedConfig;
  /** Why the file as it is now is not in force. */
  failure?: TrifoldError;
}

/** For a transform that owes nothing to a site. Reading and validating a file would take longer than it does. */
export const NO_CONFIG: ConfigSource = {
  current: () => ({
    version: 0,
    rules: [],
    formatRules: [],
    languages: [],
    routes: [],
    extensions: [],
    databases: [],
    databaseUrls: new Map(),
    get profiles(): never {
      throw new Error('Only a site has profiles');
    },
  }),
};

/** The choice that `text` names in any letter case and with surrounding space. */
export function choiceOf<Choice extends string>(
  choices: readonly Choice[],
  text: string,
): Choice | undefined {
  const wanted = text.trim().toUpperCase();
  return choices.find((choice) => choice.toUpperCase() === wanted);
}
