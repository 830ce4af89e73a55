import type { OutputSettings } from '../output/result.js';
import { expandedName, localName, prefixOf } from '../xml/names.js';
import { elementsIn, isDeclaration, isXsl, type Element } from './elements.js';
import type { DecimalFormat } from './library/format-number.js';
import type { Declaration } from './modules.js';

/** A script in a xalan:component. */
export interface InlineScript {
  namespace: string;
  code: string;
  file: string;
  line: number;
}

/** What a stylesheet's top-level elements say that is not for its engine alone. */
export interface Settings {
  parameters: string[];
  output: OutputSettings;
  /** By Q{uri}local. The default one has the empty name. */
  decimalFormats: Record<string, DecimalFormat | undefined>;
  scripts: InlineScript[];
}

const XALAN = /^http:\/\/xml\.apache\.org\/(xalan|xslt)$/;
const METHOD = /^(xml|html|xhtml|text|json|adaptive)$/;
const IN_ANY_CASE = /^(method|indent|standalone|omit-xml-declaration)$/;

/** Where two declarations disagree the later wins, as XSLT 1.0 allows. */
export function settingsOf(declarations: Declaration[]): Settings {
  const settings: Settings = { parameters: [], output: {}, decimalFormats: {}, scripts: [] };
  for (const { element, module } of declarations) {
    const { attributes, namespaces } = element;
    const { name } = attributes;
    if (isXsl(element, 'param')) settings.parameters.push(name?.trim() ?? '');
    if (isXsl(element, 'output') && name === undefined) addOutput(element, settings.output);
    if (isXsl(element, 'decimal-format')) {
      const key = name === undefined ? '' : expandedName(name, namespaces);
      settings.decimalFormats[key] = { ...settings.decimalFormats[key], ...attributes };
    }

    settings.scripts.push(...scriptsIn(element, module.name));
  }
  return settings;
}

export function isOutputMethod(method: string): boolean {
  return METHOD.test(method.trim().toLowerCase());
}

function addOutput({ attributes, namespaces }: Element, output: OutputSettings): void {
  for (const [name, value = ''] of Object.entries(attributes)) {
    if (isDeclaration(name) || name.includes(':') || (name === 'method' && !isOutputMethod(value))) continue;
    if (name === 'cdata-section-elements') {
      const names = value
        .match(/\S+/g)
        ?.map((written) => `Q{${namespaces[prefixOf(written)] ?? ''}}${localName(written)}`);
      output[name] = [output[name], ...(names ?? [])].filter(Boolean).join(' ');
    } else output[name] = IN_ANY_CASE.test(name) ? value.trim().toLowerCase() : value;
  }
}

/** The JavaScript in an element, if it is a xalan:component. */
export function scriptsIn(component: Element, file: string): InlineScript[] {
  if (component.local !== 'component' || !XALAN.test(component.uri)) return [];
  const namespace = component.namespaces[component.attributes.prefix ?? ''] ?? '';
  return elementsIn(component)
    .filter(({ attributes }) => /^(java|ecma)script$/i.test(attributes.lang ?? ''))
    .map(({ children, line }) => ({
      namespace,
      code: children.filter((child) => typeof child === 'string').join(''),
      file,
      line,
    }));
}
