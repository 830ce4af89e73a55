import { messageOf } from '../../errors.js';
import type { DomNode } from '../../xml/dom.js';
import { splitName } from '../../xml/names.js';
import type { InlineScript } from '../declarations.js';
import { fromScript, toScript, withGetters, type ScriptValue } from './script-values.js';

/** A module's exports, or an inline script's globals. */
export type Exports = Record<string, unknown>;

export interface ScriptHost {
  /** By namespace. */
  modules: ReadonlyMap<string, Exports>;
  /** Without it, a stylesheet's own scripts do not run. */
  start?: (script: InlineScript) => Exports;
}

const JAVA = /^(xalan:\/\/|java:|class:|http:\/\/xml\.apache\.org\/(xalan|xslt)\/java|[a-z]\w*(\.\w+)+$)/;

/** The JavaScript that one transform can call. Inline scripts start afresh for each. */
export class Scripts {
  private readonly started = new Map<InlineScript, Exports>();

  constructor(
    private readonly inline: InlineScript[],
    private readonly host: ScriptHost,
    private readonly onCall?: () => void,
  ) {}

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  callFunction(name: string, args: ScriptValue[]): ScriptValue {
    return this.call(name, 'function', args.map(toScript));
  }

  /** `element` has the attributes of the extension element, with their templates filled in. */
  callElement(name: string, element: DomNode, context: () => DomNode): ScriptValue {
    return this.call(name, 'element', [
      { getContextNode: () => withGetters(context()) },
      withGetters(element),
    ]);
  }

  private call(name: string, kind: 'function' | 'element', args: unknown[]): ScriptValue {
    this.onCall?.();
    const [uri, local] = splitName(name);
    const found = this.find(name);
    if (!found) {
      const why = JAVA.test(uri)
        ? 'is a Java extension, which cannot run here; write it in JavaScript'
        : 'is not available';
      throw new Error(`The ${kind} ${local} in the namespace "${uri}" ${why}`);
    }
    let result: unknown;
    try {
      result = found(...args);
    } catch (error) {
      throw new Error(`The extension ${kind} ${local} failed: ${messageOf(error)}`, { cause: error });
    }
    // Not instanceof: an inline script has a Promise of its own.
    if (Object.prototype.toString.call(result) !== '[object Promise]') return fromScript(result);
    (result as Promise<unknown>).catch(() => undefined);
    throw new Error(`The extension ${kind} ${local} returned a promise, but a transform cannot wait`);
  }

  private find(name: string): ((...args: unknown[]) => unknown) | undefined {
    const [uri, local] = splitName(name);
    const inline = this.inline
      .filter(({ namespace }) => namespace === uri)
      .map((script) => this.start(script));
    // As in Xalan, format-date also finds formatDate.
    const spellings = [local, local.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())];
    const candidates = [...inline, this.host.modules.get(uri) ?? {}].flatMap((exports) =>
      spellings.map((spelling) => (Object.hasOwn(exports, spelling) ? exports[spelling] : undefined)),
    );
    return candidates.find((candidate) => typeof candidate === 'function') as
      ((...args: unknown[]) => unknown) | undefined;
  }

  private start(script: InlineScript): Exports {
    const globals = this.started.get(script) ?? this.host.start?.(script) ?? {};
    this.started.set(script, globals);
    return globals;
  }
}
