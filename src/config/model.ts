import type { ResponseHeaders } from '../sources/files/htaccess/headers.js';
import type { ItemRule } from '../catalog/index/item-index.js';
import type { Database } from '../sources/database/model.js';
import type { TrifoldError } from '../engine/errors.js';
import type { DialectName } from '../engine/xslt/libxslt/dialect.js';
import type { FormatName, Offer } from './formats.js';
import type { ThemeSettings } from './look.js';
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

/** The properties are spelled as in the configuration, because stylesheets receive them under these names. */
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

export interface Rule extends ItemRule, ThemeSettings {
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
  /** Set if the rule produces this format instead of a page. */
  format?: FormatName;
  /** Replaces the site's list of formats. */
  formats?: Offer[];
  /** Stylesheet parameters, from the Param elements. */
  parameters?: Record<string, string>;
}

/** A URL pattern and how to answer it. `source`, `query`, `redirect` and each Param may contain {captures}. */
export interface Route {
  /** The line in the configuration file. `position` is the index among the routes. */
  line?: number;
  position: number;
  path: string;
  /** Returns the captures of a path, or undefined if it does not match. */
  match(path: string): Record<string, string> | undefined;
  source?: string;
  parts?: { name: string; source: string }[];
  /** The names in its {request.query.NAME} placeholders. */
  queryNames: string[];
  /** Those of `queryNames` that are the route's alone, and so never filter, search or page its document. */
  takenNames: string[];
  query?: string;
  redirect?: string;
  status: number;
  /** The settings that a route shares with a rule. `stylesheet` is empty if the route names none. */
  rule: Rule;
  maxAge: number;
  /** The route's Header elements, on top of the site's. */
  headers?: ResponseHeaders;
}

/** A JavaScript module in stylesheets/ whose exports are the functions of a namespace. */
export interface Extension {
  namespace: string;
  module: string;
}

/** One `hide` setting, as plain data. With neither `rule` nor `names`, it applies to every document. */
export interface Hiding {
  fields: string[];
  rule?: Pick<Rule, 'dtd' | 'public' | 'root'>;
  /** A regular expression for the names of the documents that it applies to. */
  names?: string;
  /** The position of the route that has this setting. */
  route?: number;
}

export interface Config {
  rules: Rule[];
  /** The rules that have a `format` attribute. They are never used for a page. */
  formatRules: Rule[];
  /** Undefined if the site lists none. */
  formats?: Offer[];
  /** The site's languages. The first is the default. */
  languages: string[];
  routes: Route[];
  /** The Header elements that apply to the whole site. */
  headers?: ResponseHeaders;
  extensions: Extension[];
  databases: Database[];
  /** The URLs of database servers, by name. They hold passwords, and never leave the main thread. */
  databaseUrls: Map<string, string>;
  profiles: Record<DeviceClass, Profile>;
}

/** `version` increases with each successful load, so cache keys that include it change with every edit. */
export type VersionedConfig = Config & {
  version: number;
  /** The site's own vocabularies, from --vocabulary and config/vocabularies/. */
  vocabularies?: Vocabulary[];
  /** The absolute path of each of `vocabularies`. */
  vocabularyFiles?: string[];
  /** The theme from the flags, for every page of the built-in view. */
  look?: ThemeSettings;
  /** Undefined if nothing is hidden. */
  hidings?: Hiding[];
  /** The fields in --show, which applies to every catalog. */
  show?: string[];
};

export interface ConfigSource {
  current(): VersionedConfig;
  /** Set if the latest edit could not be loaded, so that an older configuration is in use. */
  failure?: TrifoldError;
}

/** An empty configuration for a transform without a site. Validating a file would take longer than the transform. */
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

/** Finds the choice that equals `text`, ignoring letter case and surrounding whitespace. */
export function findChoice<Choice extends string>(
  choices: readonly Choice[],
  text: string,
): Choice | undefined {
  const wanted = text.trim().toUpperCase();
  return choices.find((choice) => choice.toUpperCase() === wanted);
}
