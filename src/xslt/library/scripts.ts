import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { createContext, runInContext } from 'node:vm';
import type { Extension } from '../../config/model.js';
import { messageOf, TrifoldError } from '../../errors.js';
import { stampOf } from '../../files/dependencies.js';
import type { SiteFiles } from '../../files/site-files.js';
import type { DomNode } from '../../xml/dom.js';
import { splitName } from '../../xml/names.js';
import type { InlineScript } from '../declarations.js';
import { fromScript, toScript, withGetters, type ScriptValue } from './script-values.js';

/** A module's exports, or an inline script's globals. */
type Exports = Record<string, unknown>;

export type LoadedModules = ReadonlyMap<string, Exports>;

const JAVA = /^(xalan:\/\/|java:|class:|http:\/\/xml\.apache\.org\/(xalan|xslt)\/java|[a-z]\w*(\.\w+)+$)/;

/** The configuration's modules by namespace. An edited one is loaded again. */
export async function loadModules(extensions: Extension[], files: SiteFiles): Promise<LoadedModules> {
  const loaded = new Map<string, Exports>();
  for (const { namespace, module } of extensions) {
    const file = `stylesheets/${module}`;
    const path = files.locate(file);
    if (path === undefined)
      throw new TrifoldError({
        code: 'bad-stylesheet',
        file,
        cause: 'The extension module is missing or outside the site',
      });
    // A CommonJS module is also remembered by its path alone.
    Reflect.deleteProperty(createRequire(path).cache, path);
    const version = encodeURIComponent(stampOf(path));
    const exports = (await import(`${pathToFileURL(path).href}?${version}`).catch((error: unknown) => {
      throw scriptError(error, 'bad-stylesheet', file, path);
    })) as Exports;
    loaded.set(namespace, {
      ...loaded.get(namespace),
      ...(exports.default as Exports | undefined),
      ...exports,
    });
  }
  return loaded;
}

/** The JavaScript that one transform can call. Inline scripts start afresh for each. */
export class Scripts {
  private readonly started = new Map<InlineScript, Exports>();

  constructor(
    private readonly inline: InlineScript[],
    private readonly modules: LoadedModules,
    private readonly onCall: () => void,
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
    this.onCall();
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
    if (!types.isPromise(result)) return fromScript(result);
    result.catch(() => undefined);
    throw new Error(`The extension ${kind} ${local} returned a promise, but a transform cannot wait`);
  }

  private find(name: string): ((...args: unknown[]) => unknown) | undefined {
    const [uri, local] = splitName(name);
    const inline = this.inline
      .filter(({ namespace }) => namespace === uri)
      .map((script) => this.start(script));
    // As in Xalan, format-date also finds formatDate.
    const spellings = [local, local.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())];
    const candidates = [...inline, this.modules.get(uri) ?? {}].flatMap((exports) =>
      spellings.map((spelling) => (Object.hasOwn(exports, spelling) ? exports[spelling] : undefined)),
    );
    return candidates.find((candidate) => typeof candidate === 'function') as
      ((...args: unknown[]) => unknown) | undefined;
  }

  private start(script: InlineScript): Exports {
    const { code, file, line } = script;
    let globals = this.started.get(script);
    if (!globals) {
      this.started.set(script, (globals = createContext()));
      try {
        runInContext(code, globals, { filename: file, lineOffset: line - 1 });
      } catch (error) {
        throw scriptError(error, 'transform-failed', file, file);
      }
    }
    return globals;
  }
}

function scriptError(
  error: unknown,
  code: 'bad-stylesheet' | 'transform-failed',
  file: string,
  known: string,
): TrifoldError {
  const line = /^(?:\?[^:]*)?:(\d+)/.exec(String((error as Error).stack).split(known)[1] ?? '')?.[1];
  return new TrifoldError({
    code,
    file,
    line: Number(line) || undefined,
    cause: `The script cannot be loaded: ${String(error)}`,
  });
}
