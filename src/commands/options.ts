import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseFields } from '../catalog/fields.js';
import { findChoice, DEVICE_CLASSES, type DeviceClass } from '../config/model.js';
import { messageOf } from '../engine/errors.js';
import { checkIndexFiles } from '../sources/files/layout.js';
import { toSiteUrl } from '../sources/files/mount.js';
import { DEFAULT_LIMITS, getMinimum, type Limits } from '../common/limits.js';
import type { Publishing } from '../server/site/site.js';
import { toLanguages } from '../catalog/values/language-tags.js';
import { toFormats } from '../config/formats.js';
import { readTheme } from '../config/look.js';

export const SITE_HELP =
  'a site, any folder or one XML file (default: this folder if it is a site, else the demo)';

const LIMIT_HELP: Record<keyof Limits, string> = {
  maxDocumentMb: 'largest document, stylesheet or source image',
  maxDepth: 'deepest nesting of elements',
  maxImagePixels: 'most pixels in an image to reduce',
  maxQueryLength: 'most characters in a search',
  timeLimitMs: 'time for one transform or image',
  compileTimeLimitMs: 'time to compile one XSLT 2.0 or 3.0 stylesheet',
  workerHeapMb: 'JavaScript heap of one worker thread',
  workers: 'worker threads',
  maxWaiting: 'most pages being rendered or waiting; more get a 503',
  pageCacheMb: 'memory for finished pages and images',
  documentCacheMb: 'memory for parsed catalogs',
  stylesheetCacheMb: 'memory and disk for compiled stylesheets',
  upstreamTimeoutMs: "time for the origin to send its headers, and again for a document's body",
  staleSeconds:
    'how long the last good version is used if the origin fails, or an edit breaks a document or an XSLT 2.0 or 3.0 stylesheet',
};

const VIEW_HELP = Object.entries({
  '--item <path>': 'the elements that are the items',
  '--key <field>': 'the field that identifies an item',
  '--title <field>': "an item's title",
  '--image <field>': "an item's picture",
  '--text <field>': "an item's description",
  '--facts <fields>': 'the fields that the list shows',
  '--price <field>': 'what a buyer pays',
  '--sort <fields>': 'the fields that visitors may sort by',
  '--filter <fields>': 'the fields that visitors may filter by',
  '--heading <text>': "the catalog's title",
});

/** An option that can also be set by its TRIFOLD_* environment variable. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`TRIFOLD_${option.name().replaceAll('-', '_').toUpperCase()}`);
}

export function wholeNumber(least: number, most = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

export function toDevice(text: string): DeviceClass {
  const device = findChoice(DEVICE_CLASSES, text);
  if (!device) throw new InvalidArgumentError(`It must be one of ${DEVICE_CLASSES.join(', ')}.`);
  return device;
}

/** Wraps a parser so that Commander reports its errors as usage errors. */
function asArgument<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

/** An option whose value is a string, validated by `check`. */
export function validatedSetting(
  flags: string,
  description: string,
  check: (text: string) => unknown,
): Option {
  return setting(flags, description).argParser(asArgument((text) => (check(text), text)));
}

/** An option whose value is a list separated by commas or spaces, validated by `check`. */
export function listSetting(
  flags: string,
  description: string,
  check?: (names: string[]) => unknown,
): Option {
  return setting(flags, description).argParser(
    asArgument((text) => {
      const names = text.match(/[^\s,]+/g) ?? [];
      check?.(names);
      return names;
    }),
  );
}

/** An option whose value is "on" or "off". The command gets a boolean. */
export function toggle(flag: string, description: string, byDefault?: 'on' | 'off'): Option {
  const option = setting(`${flag} <state>`, description).choices(['on', 'off']);
  const checkChoice = option.parseArg?.bind(option);
  option.argParser((text) => checkChoice?.<string>(text, '') === 'on');
  return byDefault ? option.default(byDefault === 'on', `"${byDefault}"`) : option;
}

export interface SiteSettings extends Partial<Limits> {
  cacheDir?: string;
  allFiles: boolean;
  xinclude?: boolean;
}

/** The options that `serve`, `build` and `check` share. */
export type PublishingSettings = SiteSettings & Publishing;

function addFields(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...parseFields(text)];
}

export function vocabularySetting(): Option {
  return setting(
    '--vocabulary <file>',
    "a JSON file that labels or describes a catalog's fields; may be repeated",
  ).argParser((file, earlier: string[] | undefined) => [...(earlier ?? []), file]);
}

export function addPublishingSettings(command: Command): void {
  for (const option of [
    toggle(
      '--polyfill',
      'give HTML pages an XSLTProcessor, for browsers that have dropped theirs (default: on if the site uses it)',
    ),
    listSetting(
      '--index <names>',
      "a folder's index files, in order (default: index.html first in a plain folder, index.xml first in a site)",
      checkIndexFiles,
    ),
    toggle('--view', 'show XML that names no stylesheet in the built-in view', 'on'),
    validatedSetting(
      '--site-url <url>',
      "the site's public URL, for the sitemap, link previews and absolute links to its own files",
      toSiteUrl,
    ),
    listSetting(
      '--languages <tags>',
      "the site's languages, the default first, such as 'en de pt-BR'",
      toLanguages,
    ),
    listSetting(
      '--formats <names>',
      'formats to offer besides pages: some of xml, json, csv and markdown, or none (default: depends on the rule)',
      toFormats,
    ),
  ])
    command.addOption(option);
  for (const option of [
    setting('--hide <fields>', 'fields that must never leave the server').argParser(addFields),
    setting('--show <fields>', 'fields or lists to publish although they look private').argParser(addFields),
    setting('--logo <file>', "a picture for the built-in view's header"),
    validatedSetting('--accent <colour>', "the built-in view's main colour", (accent) =>
      readTheme({ accent }),
    ),
    setting('--css <file>', "a CSS file to load after the built-in view's own"),
  ])
    command.addOption(option.helpGroup('To publish a catalog:'));
  const corrections = 'To correct what the built-in view guesses:';
  for (const [flags, help] of VIEW_HELP) {
    const option = setting(flags, help).helpGroup(corrections);
    command.addOption(flags.endsWith('<fields>') ? option.argParser(parseFields) : option);
  }
  command.addOption(vocabularySetting().helpGroup(corrections));
  addSiteSettings(command);
}

/** Adds the options of every command that opens a site. */
export function addSiteSettings(command: Command): void {
  for (const option of [
    setting(
      '--cache-dir <dir>',
      'where compiled stylesheets are kept (default: trifold in XDG_CACHE_HOME or ~/.cache)',
    ),
    toggle(
      '--all-files',
      'also publish files that look private, such as backups and what .htaccess closes',
      'off',
    ),
    toggle('--xinclude', 'expand xi:include before the first stylesheet (default: on for local documents)'),
  ])
    command.addOption(option);
  for (const [name, help] of Object.entries(LIMIT_HELP)) {
    const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    // The default is only shown in the help, because some defaults are computed from the other limits.
    const byDefault =
      name === 'workers' ? 'one for each core, from 2 to 4' : DEFAULT_LIMITS[name as keyof Limits];
    const option = setting(`--${flag} <n>`, `${help} (default: ${byDefault})`);
    command.addOption(option.argParser(wholeNumber(getMinimum(name as keyof Limits))).helpGroup('Limits:'));
  }
}

/** Reads a boolean flag. Commander alone would treat it as on if its environment variable is set, even to "false". */
export function isOn(name: string, command: Command): boolean {
  if (command.getOptionValueSource(name) !== 'env') return command.getOptionValue(name) === true;
  const variable = command.options.find((option) => option.attributeName() === name)?.envVar ?? '';
  const value = process.env[variable] ?? '';
  if (!/^(1|true|on|yes|0|false|off|no|)$/i.test(value))
    command.error(`error: ${variable} is "${value}"; it must be true or false`);
  return /^(1|true|on|yes)$/i.test(value);
}
