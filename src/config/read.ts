import { readFileSync } from 'node:fs';
import type * as FastXmlParser from 'fast-xml-parser';
import { parseFields, nameOfField } from '../catalog/fields.js';
import { messageOf, TrifoldError } from '../engine/errors.js';
import { PLAIN_CONFIG } from '../sources/files/layout.js';
import { onDemand } from '../engine/on-demand.js';
import { parseDocument } from '../engine/xml/document.js';
import { NO_FILES } from '../engine/xml/input.js';
import { unescapeXml } from '../engine/xml/text.js';
import { ELEMENT, Tree } from '../engine/xml/tree.js';
import { writeXml } from '../engine/xml/write.js';
import { toDatabases } from './databases.js';
import {
  findChoice,
  DEVICE_CLASSES,
  RESERVED_PARAMETERS,
  type Config,
  type DeviceClass,
  type Profile,
  type Rule,
  type Settings,
} from './model.js';
import { validateConfig } from './validate.js';
import type { Element, Warn } from './element.js';
import { toRoutes } from './read-routes.js';
import { readHeaders } from './headers.js';
import { toFormats } from './formats.js';
import { toLanguages } from '../catalog/values/language-tags.js';
import { readTheme } from './look.js';

/** A node as fast-xml-parser gives it when it keeps order: one key for the name, ":@" for attributes. */
type OrderedNode = Record<string, unknown>;

const NEAREST: Record<DeviceClass, DeviceClass[]> = {
  PC: ['PC', 'PDA', 'PHONE'],
  PDA: ['PDA', 'PC', 'PHONE'],
  PHONE: ['PHONE', 'PDA', 'PC'],
};
const LINES_PER_PAGE: Record<DeviceClass, number> = { PC: 50, PDA: 20, PHONE: 10 };
const MAX_DECK_BYTES = 1400;

const fastXmlParser = onDemand('fast-xml-parser') as () => typeof FastXmlParser;
const PARSER_OPTIONS = {
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  ignorePiTags: true,
  parseTagValue: false,
  processEntities: false,
  trimValues: false,
};

export function readConfigFile(file: string): Uint8Array {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new TrifoldError({ code: 'bad-config', file, cause: `cannot be read: ${messageOf(error)}` });
  }
}

export function readConfig(file: string, warn: Warn, bytes = readConfigFile(file)): Config {
  try {
    return toConfig(readValidatedTree(file, bytes), file, warn);
  } catch (error) {
    throw error instanceof RangeError
      ? new TrifoldError({ code: 'bad-config', file, cause: error.message })
      : error;
  }
}

function toConfig(tree: Tree, file: string, warn: Warn): Config {
  const parser = new (fastXmlParser().XMLParser)(PARSER_OPTIONS);
  const root = toElement('', parser.parse(writeXml(tree.events())) as OrderedNode[]).children[0];
  const sections = (name: string): Element[] =>
    root?.children.filter((child) => child.name === name).flatMap((section) => section.children) ?? [];
  // The format's schema also allows a lone Profileset as the whole file.
  const profiles = root?.name === 'Profileset' ? [{ ...root, name: 'PC' }] : sections('Profiles');
  const rules = sections('Stylesheets').flatMap((entry) =>
    entry.name === 'Stylesheet' ? [entry] : entry.children,
  );
  const extensionsNamed = (wanted: string): Element[] =>
    sections('Extensions').filter(({ name }) => name === wanted);
  const extensions = extensionsNamed('Module').map(({ attributes, text }) => ({
    namespace: attributes.namespace ?? '',
    module: text.replaceAll('\\', '/'),
  }));
  const lines = tree
    .childrenOf(tree.root(), ELEMENT, (node) => tree.nameOf(node).local === 'Routes')
    .flatMap((routes) => tree.childrenOf(routes, ELEMENT, (node) => tree.nameOf(node).local === 'Route'))
    .map((route) => tree.data.lines?.[route]);
  const routes = sections('Routes').filter(({ name }) => name === 'Route');
  const headers = readHeaders(sections('Routes'), warn);
  const all = rules.flatMap((rule) => toRule(rule, warn));
  return {
    rules: all.filter(({ format }) => !format),
    formatRules: all.filter(({ format }) => format),
    ...readRootAttributes(root?.attributes ?? {}, file, tree.data.lines?.[tree.root()]),
    routes: toRoutes(
      routes.map((element, n) => ({
        element,
        line: lines[n],
        headers: readHeaders(element.children, warn, headers),
        rule: readRuleSettings(
          element,
          element.attributes.stylesheet ?? '',
          `<Route path="${element.attributes.path ?? ''}">`,
          warn,
        ),
      })),
      file,
      warn,
    ),
    headers,
    extensions,
    ...toDatabases(extensionsNamed('Database'), file, warn),
    profiles: profiles.length ? toProfiles(profiles, warn) : readConfig(PLAIN_CONFIG, warn).profiles,
  };
}

function readRootAttributes(
  { formats, languages }: Element['attributes'],
  file: string,
  line?: number,
): Pick<Config, 'formats' | 'languages'> {
  try {
    return {
      formats: formats === undefined ? undefined : toFormats(splitNames(formats)),
      languages: toLanguages(splitNames(languages)),
    };
  } catch (error) {
    throw new TrifoldError({ code: 'bad-config', file, line, cause: messageOf(error) });
  }
}

function splitNames(list = ''): string[] {
  return list.match(/[^\s,]+/g) ?? [];
}

function readValidatedTree(file: string, bytes: Uint8Array): Tree {
  try {
    const input = { name: 'config/XSLConfig.xml', bytes, files: NO_FILES, code: 'bad-config' } as const;
    const { tree } = parseDocument(input, { withPlaces: true });
    validateConfig(input);
    return new Tree(tree);
  } catch (error) {
    const fault =
      error instanceof TrifoldError ? error.fault : { cause: `cannot be read: ${messageOf(error)}` };
    throw new TrifoldError({ ...fault, code: 'bad-config', file });
  }
}

function toElement(name: string, content: OrderedNode[], attributes: Record<string, string> = {}): Element {
  const element: Element = { name, attributes: {}, children: [], text: '' };
  for (const [key, value] of Object.entries(attributes))
    element.attributes[key] = unescapeXml(value).trim() || undefined;
  for (const { ':@': childAttributes, '#text': text, ...tag } of content) {
    if (typeof text === 'string') element.text += unescapeXml(text);
    for (const [childName, children] of Object.entries(tag)) {
      element.children.push(
        toElement(
          childName,
          children as OrderedNode[],
          childAttributes as Record<string, string> | undefined,
        ),
      );
    }
  }
  return { ...element, text: element.text.trim() };
}

function toRule(element: Element, warn: Warn): Rule[] {
  const { name, attributes, text } = element;
  const written = `<${name}>${text}</${name}>`;
  if (!(attributes.dtd ?? attributes.public ?? attributes.root)) {
    if (attributes.hide)
      throw new RangeError(`${written} cannot hide anything: a rule needs dtd, public or root`);
    warn(`${written} is ignored: a rule needs dtd, public or root`);
    return [];
  }
  // Files in the original format have an element for each kind of catalog, and leave the unused ones empty.
  if (!text && name !== 'Stylesheet' && !attributes.for && !attributes.hide) {
    warn(`${written} is ignored: it names no stylesheet; an empty <Stylesheet> asks for the built-in view`);
    return [];
  }
  return [readRuleSettings(element, text, written, warn)];
}

/** Reads the attributes that rules and routes share. `written` identifies the element in warnings. */
function readRuleSettings(
  { attributes, children }: Element,
  text: string,
  written: string,
  warn: Warn,
): Rule {
  const { dtd, public: publicId, root, profile, item, key, title, image, params, sort, filter } = attributes;
  const parameters = children
    .filter(({ name }) => name === 'Param')
    .map((param) => [param.attributes.name ?? '', param.text] as const);
  const added: Partial<Rule> = {
    xinclude: attributes.xinclude?.toLowerCase() as Rule['xinclude'],
    format: attributes.format?.toLowerCase() as Rule['format'],
    formats: attributes.formats === undefined ? undefined : toFormats(splitNames(attributes.formats)),
    parameters: parameters.length ? Object.fromEntries(parameters) : undefined,
    for: attributes.for?.toLowerCase() as Rule['for'],
    dollars: attributes.dollars?.toLowerCase() as Rule['dollars'],
    dialect: attributes.dialect?.toLowerCase() as Rule['dialect'],
    params: params?.split(/\s+/),
    sort: sort === undefined ? undefined : parseFields(sort),
    filter: filter === undefined ? undefined : parseFields(filter),
    title,
    image,
    text: attributes.text,
    heading: attributes.heading,
    price: attributes.price,
    hide: attributes.hide === undefined ? undefined : parseFields(attributes.hide),
    show: attributes.show === undefined ? undefined : parseFields(attributes.show),
    ...readTheme(attributes),
    facts: attributes.facts === undefined ? undefined : parseFields(attributes.facts),
  };
  const rule: Rule = {
    stylesheet: text.replaceAll('\\', '/'),
    ...{ dtd, public: publicId, root, profile: findChoice(DEVICE_CLASSES, profile ?? ''), item, key },
    ...Object.fromEntries(Object.entries<unknown>(added).filter(([, value]) => value !== undefined)),
  };
  for (const field of rule.filter?.filter((one) => RESERVED_PARAMETERS.includes(nameOfField(one))) ?? [])
    warn(`The filter "${field}" of ${written} has no effect: ?${nameOfField(field)}= means something else`);
  if (rule.for === 'none' && text)
    warn(`The stylesheet of ${written} has no effect: the rule says for="none"`);
  return rule;
}

function toProfiles(elements: Element[], warn: Warn): Config['profiles'] {
  const written = new Map<string, Element>();
  for (const element of elements) {
    if (written.has(element.name)) warn(`${element.name} has more than one profile; the last one is used`);
    written.set(element.name, element);
  }
  const buildProfile = (device: DeviceClass): Profile => {
    const settings = NEAREST[device].map((name) => written.get(name)).find(Boolean)?.children ?? [];
    const values = Object.fromEntries(settings.map(({ name, text }) => [name, text.toUpperCase()]));
    return {
      // The schema has checked that each setting is there and holds one of its choices.
      ...(values as Settings),
      Profile: device,
      LinesPerPage: Number(values.LinesPerPage ?? LINES_PER_PAGE[device]),
      MaxDeckBytes: Number(values.MaxDeckBytes ?? MAX_DECK_BYTES),
    };
  };
  return { PC: buildProfile('PC'), PDA: buildProfile('PDA'), PHONE: buildProfile('PHONE') };
}
