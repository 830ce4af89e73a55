// All that is decided about a request before its page is made.
import type { DeviceClass, Route, Rule, VersionedConfig, Config } from '../../site/config/model.js';
import { profileFor, type Abilities } from '../../site/config/profiles.js';
import type { Compression } from '../../pages/compress.js';
import { writePageQuery, type PageQuery } from '../../pages/page-query.js';
import type { Download } from '../upstream/copy.js';
import type { Embedded } from '../../pages/render/bundle.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import type { DialectName } from '../../engine/xslt/libxslt/dialect.js';
import type { NamedDocument } from '../../pages/render/inputs.js';
import { parametersOf, type RouteMatch } from '../../site/config/route-match.js';
import { WEB_ROOT } from '../../site/files/site-url.js';
import type { Forms } from '../../site/files/language-forms.js';
import type { FormatName } from '../../site/config/formats.js';
import type { Ranges } from '../../devices/accept.js';

/** Where a document comes from. */
export interface Source {
  /** From the web root, or "" for the list of catalogs. At an origin it has escapes and a query. */
  path: string;
  /** The document's bytes, if it is no file of the site. */
  download?: Download;
  /** The bytes are unlikely to come again, so nothing that is made from them is worth keeping. */
  isOneOff?: boolean;
  route?: RouteMatch;
  /** Given if the route has a source: what that is called. `path` is then only the page's address. */
  name?: string;
  parts?: { name: string; document: NamedDocument }[];
  /** Given if it has forms in several languages. */
  forms?: Forms;
  /** The language that has been chosen for it, and the name of its form in that. */
  language?: string;
  form?: string;
  /** The document is a page of HTML already. */
  isHtml?: boolean;
  /** The built-in home page links to it, so it gets a page whatever its name ends in. */
  isListed?: boolean;
}

export function nameOfSource({ name, path }: Source): string {
  return name ?? WEB_ROOT + path;
}

/** The name of what is read. */
export function fileOfSource(source: Source): string {
  return source.form ?? nameOfSource(source);
}

/** The source in the best language that it has for a client. A language that the site lacks is never an error. */
export function inLanguage(source: Source, client: Client, { languages }: Pick<Config, 'languages'>): Source {
  if (!languages.length) return source;
  const wanted = [...(client.languages ?? []), ...languages];
  const bestOf = (forms?: Forms): string => wanted.find((tag) => !forms || Object.hasOwn(forms, tag)) ?? '';
  const language = bestOf(source.forms);
  const parts = source.parts?.map(({ name, document }) => ({
    name,
    document: { ...document, name: document.forms?.[bestOf(document.forms)] ?? document.name },
  }));
  return { ...source, language, form: source.forms?.[language], parts };
}

/** A text that changes with the bytes of a source, or of its parts, where those are no files. */
export function hashOfSource({ download, parts }: Source): string {
  return (
    parts?.map(({ document }) => `${document.name} ${document.download?.hash ?? ''}`).join() ??
    download?.hash ??
    ''
  );
}

/** Who asks for a page. A command gives only the device. */
export interface Client {
  device: DeviceClass;
  /** The class was asked for by name, so links should keep it. */
  isForced?: boolean;
  /** The client is no browser, so a feed, or a document that names its own stylesheet, is left as it is. */
  isProgram?: boolean;
  /** A search engine that the operator lets have a browser's pages, but for feeds and sitemaps. */
  isCrawler?: boolean;
  /** A search engine or a link preview, whatever the operator says. */
  isKnownCrawler?: boolean;
  /** Such a client asks for an item, and so gets the built-in view's page. */
  previewsItem?: boolean;
  /** The client loads the answer into a frame, an object or a script, where the built-in view is not wanted. */
  isInPage?: boolean;
  /** The client asks for the document itself, by ?raw or by its Accept. */
  wantsXml?: boolean;
  /** The formats that its Accept names, best first, and all that the header says. Missing if it names none. */
  asksFor?: { formats: FormatName[]; ranges: Ranges };
  /** The site's languages that it asks for, best first. Missing if the site names none. */
  languages?: string[];
  /** The language was asked for by name, so links should keep it. */
  forcedLanguage?: string;
  abilities?: Abilities;
  compression?: Compression;
  /** The site's public host, by which a document may name its stylesheet. */
  host?: string;
  /** The request headers that its class and kind were taken from. */
  vary?: string;
  /** False once the client has left. */
  isWaiting?: () => boolean;
}

/** The part of a query that links keep: the language and the class that were asked for by name. */
export function forcedQueryOf({ forcedLanguage, isForced, device }: Client): string {
  return [forcedLanguage && `lang=${forcedLanguage}`, isForced && `profile=${device}`]
    .filter(Boolean)
    .join('&');
}

/** The stylesheets that a rule or an instruction gives a document. */
export interface Choice {
  /** Each result feeds the next. A page of HTML needs none. */
  stylesheets: string[];
  /** The document named the stylesheet, so it was written for a browser's XSLT 1.0. */
  byInstruction?: boolean;
  /** The choice is the built-in view, which neither the document nor a rule of its own asked for. */
  isDefaultView?: boolean;
  /** Given if the stylesheet is in the document itself. */
  embedded?: Embedded;
  rule?: Rule;
  route?: Route;
  /** A route or a caller has had a say, so `rule` is not as it was written. */
  isOverruled?: boolean;
  /** The stylesheets were written for the plan's format. */
  makesFormat?: boolean;
  /** A client that is no browser would get the XML. */
  forBrowsers?: boolean;
  /** For the log, if it is not what the document asked for. */
  why?: string;
}

/** What a route or a command adds to what the site's rules say. */
export interface Overrides {
  /** In the place of the one that a rule or the document names. */
  stylesheet?: string;
  /** In the place of a rule's. */
  dialect?: DialectName;
  parameters?: StylesheetParameters;
  pageQuery?: PageQuery;
  /** In the place of a page. */
  format?: FormatName;
  /** Given if the address names the format by its ending: its last segment, escaped. */
  alias?: string;
  /** The page's own path and query, escaped and without our parameters, if the source's path does not lead to it. */
  url?: string;
  /** The page's public address, if that is not the one that was asked for. */
  canonical?: string;
  /** No address gives this page again, as with the answer to a form, so it cannot come in parts. */
  hasNoAddress?: boolean;
  /** Secondary results will be saved. Never for a server. */
  writesFiles?: boolean;
}

export interface Plan extends Overrides {
  source: Source;
  client: Client;
  config: VersionedConfig;
  /** The start of the document, by which the choice was made. */
  prolog: Prolog;
  choice: Choice;
  /** The formats that the page may link to. */
  formats?: FormatName[];
}

/** Two plans with the same key give the same page, until a file changes. */
export function keyOf({ source, client, config, choice, pageQuery = {}, ...given }: Plan): string {
  const { device, isForced, abilities } = client;
  const rules = choice.rule?.format ? config.formatRules : config.rules;
  return JSON.stringify([
    [source.path, hashOfSource(source), config.version],
    source.route && [source.route.route.position, source.route.path, parametersOf(source.route)],
    [choice.stylesheets, choice.byInstruction, choice.rule && rules.indexOf(choice.rule)],
    [device, isForced, abilities?.xhtmlTypes, abilities?.readsXhtml, abilities?.refusesHtml],
    profileFor(config.profiles[device], abilities).CharacterSet,
    [writePageQuery(pageQuery), given.parameters, given.url, given.canonical, given.hasNoAddress],
    [given.format, given.alias],
    [source.language, source.form, client.forcedLanguage, mayUseUtf8(client, config)],
  ]);
}

/** Whether a deck may leave its profile's charset for its language's sake. */
export function mayUseUtf8({ device, abilities }: Client, { profiles, languages }: Config): boolean {
  return abilities?.readsUtf8 !== false && (languages.length > 0 || profiles[device].CharacterSet === 'AUTO');
}

/** The request headers that had a say in a plan's key. An answer that is no page has no choice. */
export function varyOf({ client, config, choice }: Partial<Plan> & Pick<Plan, 'client'>): string {
  const { device, vary = '', languages } = client;
  const profile = config?.profiles[device];
  // On a PC, Accept alone tells a script from a person, but not a frame from a window.
  const dependsOnUse = choice?.isDefaultView || (choice?.forBrowsers && device !== 'PC');
  const dependsOnCharsets =
    profile && (profile.CharacterSet === 'AUTO' || (languages && profile.OutputFileType !== 'HTML'));
  let names = vary;
  if (dependsOnUse && !vary.includes('Sec-Fetch-Dest')) names += ', Sec-Fetch-Dest';
  if (dependsOnCharsets && !vary.includes('Accept-Charset')) names += ', Accept-Charset';
  return names;
}
