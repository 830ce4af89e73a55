// Merges command-line flags and plugin options into a site's configuration.
import { nameOfField, parseFields } from '../catalog/fields.js';
import { pickItemRule, type ItemRule } from '../catalog/index/item-index.js';
import { toLanguages } from '../catalog/values/language-tags.js';
import { type Mount, isRemote } from '../sources/files/mount.js';
import type { Log } from '../common/log.js';
import { FORMAT_NAMES, toFormats, type FormatName } from './formats.js';
import type { Config, ConfigSource, Rule, VersionedConfig } from './model.js';
import { isFallback, writeRule } from './rules.js';
import { readTheme, type ThemeSettings, stripLeadingSlashes } from './look.js';
import { collectHidings } from './hidings.js';

/** The `ItemRule` fields apply to the catalogs that get the built-in view and have no rule of their own. */
export interface Flags extends ItemRule, ThemeSettings {
  /** Fields that never leave the server, in any document. */
  hide?: string[];
  /** Some of json, csv and markdown. Default: all three, and with an origin none. */
  formats?: string[];
  /** The site's languages, such as en and pt-BR. The first is the default. */
  languages?: string[];
}

export function withFlags(
  source: ConfigSource,
  given: Flags,
  { hasView, mount, log }: { hasView: boolean; mount: Mount; log: Log },
): ConfigSource {
  const forView = pickItemRule({ ...given, show: undefined });
  const names = Object.keys(forView).join(', ');
  const formats = given.formats && toFormats(readList(given.formats, 'formats'));
  const languages = given.languages && toLanguages(readList(given.languages, 'languages'));
  const look = readTheme(given);
  const [hide, show] = [readFields(given.hide, 'hide'), readFields(given.show, 'show')];
  const isForView = (rule: Rule): boolean => hasView && isFallback(rule) && !rule.stylesheet;
  let known: VersionedConfig | undefined;
  const current = (): VersionedConfig => {
    const config = source.current();
    if (known?.version === config.version) return known;
    if (names && !config.rules.some(isForView))
      log.warn({}, `${names} has no effect: no document gets the built-in view without a rule of its own`);
    const hidings = collectHidings(config, hide);
    // Inherit instead of spreading, because the `profiles` getter of NO_CONFIG throws.
    known = Object.assign(Object.create(config) as VersionedConfig, {
      look,
      show,
      hidings: hidings.length ? hidings : undefined,
      formats: formats ?? config.formats,
      languages: languages ?? config.languages,
      rules: config.rules.map((rule) => (isForView(rule) ? { ...rule, ...forView } : rule)),
    });
    for (const warning of listWarnings(known, mount)) log.warn({}, warning);
    return known;
  };
  current();
  return {
    current,
    get failure() {
      return source.failure;
    },
  };
}

/** Lists the local logos and CSS files that the configuration names, as paths from the web root. */
export function listThemeFiles({ look = {}, rules, routes }: VersionedConfig): string[] {
  const named = [look, ...rules, ...routes.map(({ rule }) => rule)].flatMap(({ logo, css }) =>
    [logo ?? [], css ?? []].flat(),
  );
  return [...new Set(named)].filter((address) => !isRemote(address)).map(stripLeadingSlashes);
}

/** The default formats. A proxy has none, as its URLs are the origin's; nor has a build, to save files. */
export function listDefaultFormats({ upstream, isBuilt }: Mount): FormatName[] {
  return upstream || isBuilt ? [] : FORMAT_NAMES;
}

/** The formats that some document of the site may have. */
export function listSiteFormats({ formats, rules, routes }: Config, mount: Mount): FormatName[] {
  const ofRules = [...rules, ...routes.map(({ rule }) => rule)].flatMap((rule) => rule.formats ?? []);
  const listed = [...(formats ?? listDefaultFormats(mount)), ...ofRules];
  return FORMAT_NAMES.filter((name) => listed.includes(name));
}

/** Accepts an array or, as on the command line, a string with spaces or commas between the names. */
function readList(given: unknown, option: string): string[] {
  const list: unknown = typeof given === 'string' ? given.match(/[^\s,]+/g) : given;
  if (Array.isArray(list) && list.every((name) => typeof name === 'string')) return list;
  throw new RangeError(`${option} must be a list of names`);
}

function readFields(given: unknown, option: string): string[] | undefined {
  if (given === undefined) return undefined;
  return typeof given === 'string' ? parseFields(given) : readList(given, option);
}

function* listWarnings(config: Config, mount: Mount): Generator<string> {
  for (const rule of config.formatRules)
    if (!listSiteFormats(config, mount).some((format) => format === rule.format))
      yield `${writeRule(rule)} has no effect: formats does not list ${rule.format ?? ''}`;
  for (const rule of config.languages.length ? config.rules : [])
    if (rule.filter?.some((field) => nameOfField(field) === 'lang'))
      yield `In ${writeRule(rule)}, the filter lang has no effect: ?lang= chooses the language`;
}

export function quoteForShell(text: string): string {
  if (/^[\w@./:-]+$/.test(text)) return text;
  return text.includes("'") && !/["$`\\!]/.test(text) ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A flag as it would be typed in a shell. */
export function writeFlag(name: string, value: string | string[]): string {
  return `--${name} ${quoteForShell([value].flat().join(' '))}`;
}

/** The flags for those of a rule's settings that are not empty. */
export function writeFlags(rule: ItemRule): string {
  return Object.entries<string | string[]>({ ...pickItemRule(rule) })
    .filter(([, value]) => value.length)
    .map(([name, value]) => writeFlag(name, value))
    .join(' ');
}
