// Everything that decides a page. The cache key and Vary are both made from it, so they cannot disagree.
import type { Prolog } from '../engine/xml/document.js';
import { writePageQuery } from '../render/page-query.js';
import type { FormatName } from '../config/formats.js';
import type { Config, VersionedConfig } from '../config/model.js';
import { resolveProfile } from '../config/profiles.js';
import { fillParameters, writeTakenQuery } from '../config/route-match.js';
import type { Client, Overrides } from './ask.js';
import type { Choice } from '../stylesheets/choose/choice.js';
import { hashSource, isRouted, type Source } from '../sources/source.js';

export interface Plan extends Overrides {
  source: Source;
  client: Client;
  config: VersionedConfig;
  /** The start of the document, by which the stylesheet was chosen. An HTML file has none. */
  prolog?: Prolog;
  choice: Choice;
  /** The format to produce instead of the page, such as JSON. */
  format?: FormatName;
  /** The formats that the page may link to. */
  formats?: FormatName[];
}

/** Two plans with the same key give the same page, until a file changes. */
export function makeCacheKey(plan: Plan): string {
  const { source, client, config, choice, pageQuery } = plan;
  const { device, forced, abilities } = client;
  const rules = choice.rule?.format ? config.formatRules : config.rules;
  return JSON.stringify([
    [source.path, hashSource(source), config.version],
    source.route && [
      source.route.route.position,
      source.route.path,
      fillParameters(source.route),
      writeTakenQuery(source.route),
    ],
    [choice.stylesheets, choice.byInstruction, choice.rule && rules.indexOf(choice.rule)],
    [device, forced?.device, abilities?.xhtmlTypes, abilities?.readsXhtml, abilities?.refusesHtml],
    resolveProfile(config.profiles[device], abilities).CharacterSet,
    [
      pageQuery ? writePageQuery(pageQuery) : '',
      plan.parameters,
      plan.url,
      plan.canonical,
      plan.isUnrepeatable,
    ],
    plan.format,
    [source.language, source.variantName, forced?.language, mayUseUtf8(client, config)],
  ]);
}

/** Whether a deck may be sent in UTF-8 when its profile's charset cannot write its language. */
export function mayUseUtf8({ device, abilities }: Client, { profiles, languages }: Config): boolean {
  return abilities?.readsUtf8 !== false && (languages.length > 0 || profiles[device].CharacterSet === 'AUTO');
}

/** The inputs for Vary: a whole plan for a page, and a partial one for a file or an error. */
export interface Negotiation extends Partial<Plan> {
  client: Client;
  /** For an error page, which has no source. */
  language?: string;
}

/** The Vary header: the request headers that had a say in a response. */
export function makeVary({ client, config, choice, source }: Negotiation, mayCompress = false): string {
  const { device, vary = '', languages } = client;
  const profile = config?.profiles[device];
  const mayBeXml = choice?.audience === 'browsers' && source && source.kind !== 'folder' && !isRouted(source);
  // On a PC, Accept tells fetch() from navigation, but only Sec-Fetch-Dest tells an iframe from a top-level page.
  const dependsOnUse = mayBeXml && (choice.isDefaultView || device !== 'PC');
  const dependsOnCharsets =
    profile && (profile.CharacterSet === 'AUTO' || (languages && profile.OutputFileType !== 'HTML'));
  let names = vary;
  if (dependsOnUse && !vary.includes('Sec-Fetch-Dest')) names += ', Sec-Fetch-Dest';
  if (dependsOnCharsets && !vary.includes('Accept-Charset')) names += ', Accept-Charset';
  if (mayCompress) names += ', Accept-Encoding';
  return names.replace(/^, /, '');
}
