import { expandedName, localName, prefixOf, type Namespaces } from '../../xml/names.js';
import { isPattern, NotXPath, NotXPath1, splitTemplate } from '../../xpath/parse.js';
import { parseOnce, syntaxError } from '../../xpath/parse-once.js';
import { isOutputMethod } from '../declarations.js';
import {
  elementsIn,
  isDeclaration,
  isXsl,
  nameIn,
  namespacesListed,
  selfAndDescendants,
  XSL,
  xslValue,
  type Element,
} from '../elements.js';
import { builtInElement, EXSLT_FUNCTIONS } from '../library/libraries.js';
import type { Module } from '../modules.js';
import {
  ATTRIBUTE_RULES,
  LATER_ELEMENT,
  LATER_FUNCTION,
  laterAttributes,
  REQUIRED_ATTRIBUTES,
  unknownAttributes,
  type Content,
} from '../vocabulary.js';
import { surveyExpression, type Spot } from './expressions.js';
import type { Findings, Names } from './findings.js';
import { isPassedOver } from './placement.js';

const SCRIPT_URL = /(java|vb)script:/i;
const AVAILABLE = /(?:function|element)-available\s*\(\s*["']([\w.:-]+)["']/g;
const VENDOR = /system-property\s*\(\s*["']xsl:(vendor|product)/;
const MOST_WARNINGS = 200;

/** What an element takes over from its parent. */
interface Surroundings {
  /** The version that it says it is. */
  version: number;
  /** The element runs only if a test has found a later XSLT, or has not. */
  isGuarded: boolean;
  extensions: string[];
  /** The element is in a branch. */
  isConditional: boolean;
  /** The element runs for every page. */
  isCertain: boolean;
}

/** Reads every module as XSLT 1.0, without compiling it. That tells which engine it needs, and what is wrong in it. */
export function survey(modules: Module[]): Findings {
  const findings: Findings = {
    warnings: [],
    doubts: [],
    callsScripts: false,
    locatesNodes: false,
    scriptUrls: false,
  };
  const names = namesIn(modules);
  for (const { name, root } of modules) new Surveyor(name, root, names, findings).visit(root);
  return findings;
}

function namesIn(modules: Module[]): Names {
  const declarations = modules.flatMap(({ root }) => elementsIn(root));
  const named = (...locals: string[]): Set<string> =>
    new Set(declarations.filter(({ local }) => locals.includes(local)).map((element) => nameIn(element)));
  const tested = new Set<string>();
  let asksVendor = false;
  for (const { root } of modules) {
    for (const { attributes } of selfAndDescendants(root)) {
      const text = attributes.test ?? attributes.select;
      asksVendor ||= VENDOR.test(text ?? '');
      if (text?.includes('-available'))
        for (const [, name = ''] of text.matchAll(AVAILABLE)) tested.add(name);
    }
  }
  return {
    variables: named('variable', 'param'),
    templates: named('template'),
    attributeSets: named('attribute-set'),
    functions: named('function'),
    tested,
    asksVendor,
  };
}

function holdsScriptUrl(content: unknown): boolean {
  return typeof content === 'string' && SCRIPT_URL.test(content);
}

function testsForLater({ attributes: { test = '' } }: Element): boolean {
  if (!/-available|system-property/.test(test)) return false;
  const isLater = (name: string): boolean =>
    name.startsWith('xsl:') ? LATER_ELEMENT.test(localName(name)) : LATER_FUNCTION.test(name);
  return (
    /system-property\s*\(\s*["']xsl:version/.test(test) ||
    Array.from(test.matchAll(AVAILABLE)).some(([, name = '']) => isLater(name))
  );
}

/** Goes through one module. */
class Surveyor implements Spot {
  private readonly locals: string[] = [];
  private around: Surroundings = {
    version: 1,
    isGuarded: false,
    extensions: [],
    isConditional: false,
    isCertain: false,
  };

  constructor(
    private readonly file: string,
    private element: Element,
    readonly names: Names,
    readonly findings: Findings,
  ) {}

  get namespaces(): Namespaces {
    return this.element.namespaces;
  }

  isLocal(variable: string): boolean {
    return this.locals.includes(variable);
  }

  warn(cause: string, { line } = this.element): void {
    if (this.findings.warnings.length < MOST_WARNINGS && !this.around.isGuarded)
      this.findings.warnings.push({ file: this.file, line, cause });
  }

  failsIfReached(cause: string): void {
    const { isCertain, isGuarded } = this.around;
    if (isCertain && !isGuarded)
      this.findings.warnings.push({ file: this.file, line: this.element.line, cause, isCertain });
    else this.warn(`${cause}, so the page fails if this is reached`);
  }

  later(name = ''): void {
    if (this.around.isGuarded || this.names.tested.has(name)) return;
    this.findings.firstLater ??= { file: this.file, line: this.element.line };
  }

  /** A 1.0 stylesheet that asks for the vendor keeps its calls of Saxon's extensions for Saxon on Java. */
  isForOtherVendor(): boolean {
    const { version, isConditional } = this.around;
    return this.names.asksVendor && isConditional && version < 2;
  }

  visit(element: Element, parent?: Element): void {
    const own = this.enter(element, this.around);
    const { uri, local, attributes, children } = element;
    const isTopLevel = parent !== undefined && isXsl(parent, 'stylesheet', 'transform');
    this.findings.scriptUrls ||=
      children.some(holdsScriptUrl) || Object.values(attributes).some(holdsScriptUrl);
    if (isTopLevel && uri !== XSL && uri !== EXSLT_FUNCTIONS) {
      // The element is data, but the stylesheet may copy links from it.
      this.findings.scriptUrls ||= SCRIPT_URL.test(
        JSON.stringify(
          selfAndDescendants(element).map((part) => [
            part.attributes,
            part.children.filter((child) => typeof child === 'string'),
          ]),
        ),
      );
      return;
    }
    const isKnown = uri !== XSL || ATTRIBUTE_RULES.has(local);
    if (isKnown) this.checkAttributes();
    else this.checkUnknown(isTopLevel);

    const depth = this.locals.length;
    const isCertain = isXsl(element, 'template')
      ? attributes.match === '/' && !attributes.mode
      : own.isCertain && !isXsl(element, 'if', 'choose', 'for-each', 'param', 'fallback');
    const isConditional = own.isConditional || isXsl(element, 'if', 'choose');
    const isSame = isCertain === own.isCertain && isConditional === own.isConditional;
    const around = isSame ? own : { ...own, isCertain, isConditional };
    for (const child of children) {
      this.element = element;
      this.around = around;
      const isStray = isKnown && isPassedOver(child, element);
      if (typeof child === 'string') {
        if (isStray) this.warn(`Text in ${element.name} is ignored`);
      } else if (isStray && (child.uri !== XSL || ATTRIBUTE_RULES.has(child.local)))
        this.warn(`${child.name} may not be in ${element.name}, and is ignored`, child);
      else if (isKnown || isXsl(child, 'fallback') || builtInElement(uri, local)) {
        this.visit(child, element);
        if (parent && isXsl(child, 'variable', 'param')) this.locals.push(nameIn(child));
      }
    }
    this.locals.length = depth;
  }

  private enter(element: Element, outer: Surroundings): Surroundings {
    const version = isXsl(element, 'output') ? undefined : xslValue(element, 'version');
    const extensions = namespacesListed(element, 'extension-element-prefixes');
    const isForSaxon =
      outer.version < 2 &&
      VENDOR.test(element.attributes.test ?? '') &&
      /^(?!.*(not\s*\(|!=)).*saxon/is.test(element.attributes.test ?? '');
    const guards =
      isForSaxon ||
      (isXsl(element, 'choose') ? elementsIn(element).some(testsForLater) : testsForLater(element));
    this.element = element;
    this.around =
      version === undefined && !guards && !extensions.length
        ? outer
        : {
            ...outer,
            version: Number(version ?? outer.version),
            isGuarded: outer.isGuarded || guards,
            extensions: [...outer.extensions, ...extensions],
          };
    return this.around;
  }

  private checkUnknown(isTopLevel: boolean): void {
    const { name, local, attributes, children } = this.element;
    if (children.some((child) => isXsl(child, 'fallback'))) return;
    // The draft of XSLT 1.1 wrote files so.
    if (local === 'document' && 'href' in attributes) return;
    if (LATER_ELEMENT.test(local)) this.later(name);
    else if (this.around.version === 1)
      this.warn(`There is no ${name}, so ${isTopLevel ? 'it is ignored' : 'it cannot be run'}`);
  }

  private checkAttributes(): void {
    const { element, around } = this;
    const { name, uri, local, attributes } = element;
    const unknown = unknownAttributes(element);
    const later =
      around.version > 3 && !('expand-text' in attributes)
        ? []
        : laterAttributes(element, unknown).filter((key) => key !== 'version');
    if (later.length || (isXsl(element, 'output') && /json|adaptive/.test(attributes.method ?? '')))
      this.later();
    else if (around.version === 1)
      for (const key of unknown) this.warn(`${name} has no attribute ${key}; it is ignored`);

    const isExtension = around.extensions.includes(uri) || uri === EXSLT_FUNCTIONS;
    this.findings.callsScripts ||= isExtension && !builtInElement(uri, local);
    const rules = uri === XSL ? ATTRIBUTE_RULES.get(local) : undefined;
    for (const key of (rules && REQUIRED_ATTRIBUTES.get(local)) ?? []) {
      if (key in attributes) continue;
      // Later versions let content stand for it.
      if (local === 'value-of' || (key === 'use' && element.children.length)) this.later();
      else this.fail(`XTSE0010: ${name} needs the attribute ${key}`);
    }
    for (const key in attributes) {
      if (isDeclaration(key) || (key.includes(':') && element.namespaces[prefixOf(key)] === XSL)) continue;
      const ofExtension = key === 'select' && builtInElement(uri, local) ? 'expression' : 'text';
      this.checkContent(
        attributes[key] ?? '',
        rules ? (rules.get(key) ?? 'text') : isExtension ? ofExtension : 'template',
      );
    }
    this.checkReferences();
  }

  private checkContent(text: string, content: Content): void {
    if (content === 'expression' || content === 'pattern') this.checkExpression(text, content === 'pattern');
    else if (content === 'name' && text.includes(':') && !this.namespaces[prefixOf(text.trim())]) {
      if (text.includes('Q{')) this.later();
      else this.warn(`The prefix of ${text} is not declared`);
    } else if (content === 'template' && text.includes('{')) {
      try {
        for (const [n, part] of splitTemplate(text).entries()) if (n % 2) this.checkExpression(part, false);
      } catch (error) {
        if (!(error instanceof NotXPath1)) throw error;
        this.refuse(text, error);
      }
    }
  }

  private checkExpression(text: string, mustBePattern: boolean): void {
    const expression = parseOnce(text);
    if (expression instanceof NotXPath1) this.refuse(text, expression);
    else if (mustBePattern && !isPattern(expression)) this.doubt(`XTSE0340: "${text}" is not a pattern`);
    else {
      // libxslt reads an exponent, so in a 1.0 module one is no sign of a later XPath.
      if (
        this.around.version >= 2 &&
        this.around.version <= 3 &&
        /(?<![\w.-])[\d.]+e[-+]?\d/i.test(text.replace(/"[^"]*"|'[^']*'/g, ''))
      )
        this.later();
      surveyExpression(expression, this);
    }
  }

  /** In a module for a version that does not exist yet, that is an error only if it is reached. */
  private refuse(text: string, error: NotXPath1): void {
    const { version } = this.around;
    if (version > 3) return;
    if (error instanceof NotXPath && version < 2) this.fail(syntaxError(text, error));
    else this.doubt(syntaxError(text, error));
  }

  private doubt(cause: string): void {
    const { version, isGuarded } = this.around;
    if (version < 2 && !isGuarded)
      this.findings.doubts.push({ file: this.file, line: this.element.line, cause });
    this.later();
  }

  private checkReferences(): void {
    const { element, names } = this;
    const { name = '', method } = element.attributes;
    if (isXsl(element, 'call-template') && !names.templates.has(nameIn(element)))
      this.failsIfReached(`No template is named ${name}`);
    if (isXsl(element, 'output') && method !== undefined && !isOutputMethod(method))
      this.warn(`There is no output method "${method}"; it is ignored`);
    if (isXsl(element, 'template') && !('match' in element.attributes)) {
      if (!name) this.warn('xsl:template has neither match nor name, and is ignored');
      else if ('mode' in element.attributes) this.warn('The mode of a template with no match is ignored');
    }
    for (const set of xslValue(element, 'use-attribute-sets')?.match(/\S+/g) ?? [])
      if (!names.attributeSets.has(expandedName(set, element.namespaces)))
        this.warn(`No attribute set is named ${set}; it is ignored`);
  }

  private fail(cause: string): void {
    if (!this.around.isGuarded) this.findings.error ??= { file: this.file, line: this.element.line, cause };
  }
}
