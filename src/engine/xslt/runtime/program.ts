import { expandedName } from '../../xml/names.js';
import { settingsOf, type Settings } from '../declarations.js';
import { STANDARD } from '../dialect.js';
import { isXsl, nameIn, XSL, type Element } from '../elements.js';
import { EXSLT_FUNCTIONS } from '../library/libraries.js';
import type { Declaration } from '../modules.js';
import { contextOf } from './compiler.js';
import { Effects } from './effects.js';
import { compileKey, type Key } from './keys.js';
import type { Body, Declared, Template } from './model.js';
import { Rules } from './modes.js';
import { limitNesting, type NestingLimits } from './nesting.js';
import { SpaceRules } from './space.js';

/** A whole XSLT 1.0 stylesheet. Of two declarations of one name, the later has the higher precedence and wins. */
export class Program implements Declared {
  readonly settings: Settings;
  readonly space: SpaceRules;
  readonly globals: Template[] = [];
  readonly globalSlots = new Map<string, number>();
  readonly templates = new Map<string, Template>();
  readonly functions = new Map<string, Template>();
  readonly attributeSets = new Map<string, Template[]>();
  readonly aliases = new Map<string, { prefix: string; uri: string }>();
  private readonly effects: Effects;
  private readonly limited?: (body: Body) => Body;
  private eager?: number[];
  private readonly modes = new Map<string, Rules>();
  private readonly keyDeclarations = new Map<string, Declaration[]>();
  private readonly compiledKeys = new Map<string, Key[]>();

  constructor(
    declarations: Declaration[],
    readonly scriptUrls: boolean,
    readonly dialect = STANDARD,
    limits?: NestingLimits,
  ) {
    this.limited = limits && limitNesting(limits);
    this.settings = settingsOf(declarations);
    this.space = new SpaceRules(
      declarations.filter(({ element }) => isXsl(element, 'strip-space', 'preserve-space')),
    );
    for (const declaration of declarations) this.declare(declaration);
    this.effects = new Effects(declarations);
  }

  hasEffect(element: Element): boolean {
    return this.effects.mayHave(element);
  }

  /** The slots of the global variables that are worked out even if nothing uses them. */
  eagerGlobals(): number[] {
    return (this.eager ??= [...this.globalSlots.values()]
      .sort((a, b) => a - b)
      .filter((slot) => this.hasEffect((this.globals[slot] as Template).declaration.element)));
  }

  /** The default one has the empty name. */
  mode(name: string): Rules {
    const rules = this.modes.get(name) ?? new Rules((declaration) => contextOf(declaration, this));
    this.modes.set(name, rules);
    return rules;
  }

  keys(name: string): Key[] | undefined {
    const keys =
      this.compiledKeys.get(name) ??
      this.keyDeclarations.get(name)?.map((key) => compileKey(contextOf(key, this)));
    if (keys) this.compiledKeys.set(name, keys);
    return keys;
  }

  private compile(declaration: Declaration): Body {
    const body = contextOf(declaration, this).body();
    return this.limited && isXsl(declaration.element, 'template') ? this.limited(body) : body;
  }

  private declare(declaration: Declaration): void {
    const { uri, local, attributes, namespaces } = declaration.element;
    const name = nameIn(declaration.element);
    let body: Body | undefined;
    const template: Template = { declaration, body: () => (body ??= this.compile(declaration)) };
    if (uri === EXSLT_FUNCTIONS && local === 'function') this.functions.set(name, template);
    if (uri !== XSL) return;

    if (local === 'template') {
      if (attributes.name !== undefined) this.templates.set(name, template);
      if (attributes.match !== undefined)
        this.mode(attributes.mode?.trim() ? expandedName(attributes.mode, namespaces) : '').add(template);
    } else if (local === 'variable' || local === 'param')
      this.globalSlots.set(name, this.globals.push(template) - 1);
    else if (local === 'attribute-set')
      this.attributeSets.set(name, [...(this.attributeSets.get(name) ?? []), template]);
    else if (local === 'key')
      this.keyDeclarations.set(name, [...(this.keyDeclarations.get(name) ?? []), declaration]);
    else if (local === 'namespace-alias') {
      const [from = '', prefix = ''] = ['stylesheet-prefix', 'result-prefix'].map((key) =>
        attributes[key]?.trim().replace('#default', ''),
      );
      if (!from || namespaces[from])
        this.aliases.set(namespaces[from] ?? '', { prefix, uri: namespaces[prefix] ?? '' });
    }
  }
}
