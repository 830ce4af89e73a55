import { expandedName, splitName } from '../../xml/names.js';
import { isXsl, nameIn, selfAndDescendants, XSL, type Element } from '../elements.js';
import { builtInElement, builtInFunction, isSqlFunction } from '../library/libraries.js';
import type { Declaration } from '../modules.js';

const EXTENSION_CALL = /(?<![\w.-])([\w.-]+:[\w.-]+)\s*\(/g;

/**
 * What is never used need not be worked out, unless it may have an effect: a message, a secondary result, a query
 * or a script. This tells which, erring towards yes.
 */
export class Effects {
  /** By what leads to them: a kind and a Q{uri}local. */
  private readonly callees = new Map<string, Element[]>();
  private readonly extensions = new Set<string>();
  private readonly harmless = new Set<Element>();

  constructor(declarations: Declaration[]) {
    for (const { element, module } of declarations) {
      const { local, attributes } = element;
      const keys = [
        /^(template|function)$/.test(local) && `${local} ${nameIn(element)}`,
        local === 'template' && 'match' in attributes && `mode ${nameIn(element, 'mode')}`,
      ];
      for (const key of keys)
        if (key) (this.callees.get(key) ?? this.callees.set(key, []).get(key))?.push(element);
      for (const prefix of module.root.attributes['extension-element-prefixes']?.match(/\S+/g) ?? [])
        this.extensions.add(module.root.namespaces[prefix] ?? prefix);
    }
  }

  mayHave(start: Element): boolean {
    const reached = new Set([start]);
    for (const declaration of reached) {
      if (this.harmless.has(declaration)) continue;
      for (const element of selfAndDescendants(declaration)) {
        const callees = this.calleesOf(element);
        if (!callees) return true;
        for (const callee of callees) reached.add(callee);
      }
    }
    for (const element of reached) this.harmless.add(element);
    return false;
  }

  /** Nothing, if the element has an effect itself. */
  private calleesOf(element: Element): Element[] | undefined {
    const { uri, local, attributes, namespaces } = element;
    const builtIn = builtInElement(uri, local);
    const isExtension = builtIn ?? (this.extensions.has(uri) && local !== 'function');
    if (isXsl(element, 'message') || (isExtension && builtIn !== 'result')) return undefined;
    const keys: string[] = [];
    if (isXsl(element, 'call-template')) keys.push(`template ${nameIn(element)}`);
    if (isXsl(element, 'apply-templates')) keys.push(`mode ${nameIn(element, 'mode')}`);
    for (const text of Object.values(attributes)) {
      if (uri !== XSL && !text?.includes('{')) continue;
      for (const [, written = ''] of text?.matchAll(EXTENSION_CALL) ?? []) {
        const name = expandedName(written, namespaces);
        const known = builtInFunction(...splitName(name));
        if (this.callees.has(`function ${name}`)) keys.push(`function ${name}`);
        else if (known ? isSqlFunction(known) : !name.startsWith('Q{}')) return undefined;
      }
    }
    return keys.flatMap((key) => this.callees.get(key) ?? []);
  }
}
