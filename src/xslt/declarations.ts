import type { OutputSettings } from '../output/result.js';
import { elementsIn, expandedName, isDeclaration, isXsl, type Element } from './tree.js';

/** The attributes of an xsl:decimal-format. */
export type DecimalFormat = Record<string, string | undefined>;

/** A script in a xalan:component. */
export interface InlineScript {
  namespace: string;
  code: string;
  file: string;
  line: number;
}

/** What the server must know of a stylesheet's top-level elements to run it. */
export interface Declarations {
  /** It declares the parameter Start. */
  pages: boolean;
  output: OutputSettings;
  /** By Q{uri}local. The default one has the empty name. */
  decimalFormats: Record<string, DecimalFormat | undefined>;
  scripts: InlineScript[];
}

const XALAN = /^http:\/\/xml\.apache\.org\/(xalan|xslt)$/;
/** Of several xsl:output elements, these add up; each other attribute has one winner. */
const CUMULATIVE = ['cdata-section-elements', 'use-character-maps', 'suppress-indentation'];
/** We write the bytes ourselves, and SaxonJS refuses common values of these. */
const OURS = ['encoding', 'version'];

/** Collects declarations. Those added later win, so a module's imports must come before it. */
export class DeclarationReader {
  readonly found: Declarations = { pages: false, output: {}, decimalFormats: {}, scripts: [] };
  private readonly outputs: Element[] = [];
  private readonly spaceRules: Element[] = [];

  add(element: Element, file: string): void {
    const { attributes, namespaces } = element;
    const { name } = attributes;
    if (isXsl(element, 'param')) this.found.pages ||= name?.trim() === 'Start';
    if (isXsl(element, 'output') && name === undefined) this.outputs.push(element);
    if (isXsl(element, 'decimal-format')) {
      const key = name === undefined ? '' : expandedName(name, namespaces);
      this.found.decimalFormats[key] = { ...this.found.decimalFormats[key], ...attributes };
    }
    if (isXsl(element, 'strip-space', 'preserve-space')) this.addSpaceRule(element);
    if (XALAN.test(element.uri) && element.local === 'component') this.addScripts(element, file);
  }

  /** Merges the xsl:output elements, and leaves in them only what SaxonJS accepts. 1.0 lets them disagree. */
  settleOutput(): void {
    const { output } = this.found;
    for (const { attributes } of this.outputs.toReversed()) {
      for (const [name, value = ''] of Object.entries(attributes)) {
        if (isDeclaration(name) || name.includes(':') || CUMULATIVE.includes(name)) continue;
        const isOverruled = name in output;
        output[name] ??= /^(method|indent|standalone|omit-xml-declaration)$/.test(name)
          ? value.trim().toLowerCase()
          : value;
        attributes[name] =
          isOverruled || OURS.includes(name) || (name === 'method' && value.includes(':'))
            ? undefined
            : output[name];
      }
    }
  }

  /** Of two rules for one name, 1.0 takes the last. */
  private addSpaceRule(rule: Element): void {
    const testsOf = ({ attributes }: Element): string[] => attributes.elements?.match(/\S+/g) ?? [];
    const names = testsOf(rule).map((test) => expandedName(test, rule.namespaces));
    for (const earlier of this.spaceRules.filter(({ local }) => local !== rule.local))
      earlier.attributes.elements = testsOf(earlier)
        .filter((test) => !names.includes(expandedName(test, earlier.namespaces)))
        .join(' ');
    this.spaceRules.push(rule);
  }

  private addScripts(component: Element, file: string): void {
    const namespace = component.namespaces[component.attributes.prefix ?? ''] ?? '';
    for (const { attributes, children, line } of elementsIn(component)) {
      const code = children.filter((child) => typeof child === 'string').join('');
      if (/^(java|ecma)script$/i.test(attributes.lang ?? ''))
        this.found.scripts.push({ namespace, code, file, line });
    }
  }
}
