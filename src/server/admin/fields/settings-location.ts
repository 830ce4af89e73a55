// A catalog's settings are in flags, a rule or a route. For each, the preview and the text to copy use the same values.
import { join, relative } from 'node:path';
import { parseFields } from '../../../catalog/fields.js';
import { pickItemRule } from '../../../catalog/index/item-index.js';
import { hasLabelsFor } from '../../../catalog/labels.js';
import type { Vocabulary } from '../../../catalog/vocabulary.js';
import { writeFlag, type Flags } from '../../../config/flags.js';
import type { Config, Route, Rule, VersionedConfig } from '../../../config/model.js';
import { findFallbackRule, findRuleByDoctypeOrRoot } from '../../../config/rules.js';
import type { Prolog } from '../../../engine/xml/document.js';
import { escapeXml } from '../../../engine/xml/text.js';
import type { Site } from '../../site/site.js';
import type { Settings } from './edits.js';

export interface SettingsLocation {
  /** The settings that the server is running with. */
  stated: Settings;
  /** What a restart with `settings` would change in the flags and in the configuration. */
  apply(settings: Settings): { flags?: Flags; config?: Partial<Config> };
  /** What the owner must do to keep `settings`, and the text to copy. */
  write(settings: Settings, labels?: LabelFile): { step: string; code: string };
}

export interface LabelFile {
  /** Relative to the site's folder, or to the working directory if there is no site. */
  path: string;
  vocabulary: Partial<Vocabulary>;
  /** The position of the loaded vocabulary that the file replaces, or -1. */
  replaces: number;
}

/** `config` is the site's configuration without its flags. */
export function findSettingsLocation(
  site: Site,
  config: Config,
  prolog: Prolog,
  route: Route | undefined,
  command: string,
): SettingsLocation {
  if (site.layout.isPlain) return createFlagsLocation(site, command);
  if (route && Object.keys(pickSettings(route.rule)).length) return createRouteLocation(config, route);
  const named = findRuleByDoctypeOrRoot(config.rules, prolog, 'PC');
  const fallback = findFallbackRule(site.config.current().rules, prolog, 'PC');
  // The `hide` of a rule with root="*" applies to every document already.
  return createRuleLocation(
    config,
    named ?? { stylesheet: '', ...fallback, root: prolog.rootName, hide: undefined },
  );
}

function createFlagsLocation({ options, layout }: Site, command: string): SettingsLocation {
  // The plugin also takes these two as one string.
  const [hide, show] = [options.hide, options.show].map(
    (fields) => fields && [fields].flat().flatMap(parseFields),
  );
  const stated = pickSettings({ ...options, hide, show });
  const scope = layout.onlyDocument ? '' : ' The flags apply to every catalog in the folder.';
  return {
    stated,
    apply: (settings) => ({ flags: replaceSettings(stated, settings) }),
    write(settings, labels) {
      const flags = listAttributes(pickSettings(settings)).map(([name, value]) => writeFlag(name, value));
      const files = [labels?.replaces === -1 ? labels.path : [], options.vocabulary ?? []].flat();
      const code = [command, ...flags, ...files.map((file) => writeFlag('vocabulary', file))].join(' ');
      return { step: `Start the server with this command.${scope}`, code };
    },
  };
}

function createRuleLocation({ rules }: Config, rule: Rule): SettingsLocation {
  const isNew = !rules.includes(rule);
  return {
    stated: pickSettings(rule),
    apply(settings) {
      const changed = replaceSettings(rule, settings);
      return {
        config: { rules: isNew ? [...rules, changed] : rules.map((one) => (one === rule ? changed : one)) },
      };
    },
    write(settings) {
      const { formats, parameters = {}, ...changed } = replaceSettings(rule, settings);
      const attributes = {
        root: changed.root,
        ...changed,
        stylesheet: undefined,
        formats: formats && (formats.join(' ') || 'none'),
      };
      const children = Object.entries(parameters).map(
        ([name, value]) => `<Param ${writeAttributes({ name })}>${escapeXml(value)}</Param>`,
      );
      const step = isNew ? 'Add this rule to <Stylesheets>' : 'Replace the rule for this catalog';
      return {
        step: `${step} in config/XSLConfig.xml. It applies to every document that it matches.`,
        code: `<Stylesheet ${writeAttributes(attributes)}${children.length ? `>${children.join('')}</Stylesheet>` : '/>'}`,
      };
    },
  };
}

function createRouteLocation({ routes }: Config, route: Route): SettingsLocation {
  return {
    stated: pickSettings(route.rule),
    apply(settings) {
      const changed = { ...route, rule: replaceSettings(route.rule, settings) };
      return { config: { routes: routes.map((one) => (one.position === route.position ? changed : one)) } };
    },
    write: (settings) => ({
      step: `In config/XSLConfig.xml, give the route for ${route.path} these settings of the view, in place of its own.`,
      code: writeAttributes({ ...pickSettings(settings) }),
    }),
  };
}

/** The vocabulary with the catalog's labels. An empty label is removed. Undefined if nothing changes. */
export function buildLabelFile(
  { layout }: Site,
  { vocabularies = [], vocabularyFiles = [] }: VersionedConfig,
  { rootName }: Prolog,
  edits: Map<string, string>,
): LabelFile | undefined {
  const replaces = vocabularies.findIndex((one) => hasLabelsFor(one, rootName));
  const { name, ...old } = vocabularies[replaces] ?? { name: '', root: [rootName], labels: {} };
  const labels = Object.fromEntries(
    [...new Map([...Object.entries(old.labels ?? {}), ...edits])].filter(([, label]) => label),
  );
  if (JSON.stringify(labels) === JSON.stringify(old.labels)) return undefined;
  const folder = layout.isPlain ? '' : join('config', 'vocabularies');
  const loaded = vocabularyFiles[replaces];
  const path = loaded
    ? relative(layout.isPlain ? '' : layout.root, loaded)
    : join(folder, `${rootName}.labels.json`);
  return { path, vocabulary: { name: name || undefined, ...old, labels }, replaces };
}

function pickSettings(given: Settings): Settings {
  return { ...pickItemRule(given), ...(given.hide && { hide: given.hide }) };
}

function replaceSettings<Holder extends Settings>(holder: Holder, settings: Settings): Holder {
  const cleared = Object.fromEntries(Object.keys(pickSettings(holder)).map((name) => [name, undefined]));
  return { ...holder, ...cleared, ...pickSettings(settings) };
}

/** Empty values are kept, since image="" means that the items have no picture. */
function listAttributes(settings: object): [name: string, value: string][] {
  const entries = Object.entries(settings) as [string, string | string[] | undefined][];
  return entries.flatMap(([name, value]) => (value === undefined ? [] : [[name, [value].flat().join(' ')]]));
}

function writeAttributes(settings: object): string {
  return listAttributes(settings)
    .map(([name, value]) => `${name}="${escapeXml(value)}"`)
    .join(' ');
}
