import { resolveName } from '../../source/files.js';
import type { SiteFiles } from '../../source/site-files.js';
import type { Traits } from '../bundle.js';
import { CORE_FUNCTIONS } from '../compat/core-functions.js';
import { builtInExtension } from '../compat/extension-functions.js';
import { splitName } from '../compat/functions.js';
import type { Place } from '../compat/signature.js';
import { translate } from '../compat/translate.js';
import type { Type } from '../compat/values.js';
import { builtInElement, EXSLT_FUNCTIONS, isLaterName, isXslt1Name } from '../compat/vocabulary.js';
import { NotXPath1 } from '../compat/xpath.js';
import type { Host } from '../confine.js';
import type { Reader } from '../reader.js';
import { expandedName, XSL, type Namespaces } from '../tree.js';
import { dateFunctions } from './dates.js';
import { MATH } from './math.js';
import { formatNumber, numberToString } from './numbers.js';
import { RAW_MARK } from './raw.js';
import { Scripts, type LoadedModules } from './scripts.js';
import type { SecondaryResults } from './secondary.js';
import { STRINGS } from './strings.js';
import { isStandIn, standIn, toScript, withGetters, type DomNode } from './values.js';

type Functions = Record<string, ((...args: never[]) => unknown) | undefined>;

export interface HostOptions {
  traits: Traits;
  files: SiteFiles;
  reader: Reader;
  modules: LoadedModules;
  secondary: SecondaryResults;
  writesFiles: boolean;
  onMessage: (text: string) => void;
}

/** What compiled stylesheets call for all that is simpler in TypeScript than in XSLT. One serves one transform. */
export function createHost(options: HostOptions): Host {
  let groups: Record<string, Functions | undefined> | undefined;
  return (name, ...args) => {
    groups ??= groupsFor(options);
    const [local = '', group = ''] = name.split(':').reverse();
    const found = groups[group]?.[local];
    if (!found) throw new Error(`The host has no function ${name}`);
    return found(...args);
  };
}

function groupsFor(options: HostOptions): Record<string, Functions> {
  /** What no later request may be given. */
  const once = <T>(value: T): T => {
    options.files.sources.singleUse = true;
    return value;
  };
  const startedAt = new Date();
  return {
    '': { ...xsltFunctions(options), ...extensionFunctions(options, once) },
    math: { ...MATH, random: () => once(Math.random()) },
    str: STRINGS,
    date: dateFunctions(() => once(startedAt)),
  };
}

function xsltFunctions({ traits, files, reader, onMessage }: HostOptions): Functions {
  return {
    numberToString,
    fail(message: string): never {
      throw new Error(message);
    },
    rawMark: () => RAW_MARK,
    expandName: (name: string, namespaces: string) =>
      expandedName(name, JSON.parse(namespaces) as Namespaces),
    idAttributes: (url: string) => reader.dtdOf(url).idAttributes,
    unparsedEntityUri: (name: string, url: string) => reader.dtdOf(url).unparsedEntities.get(name) ?? '',

    formatNumber(number: number, picture: string, name: string): string {
      if (name && !traits.decimalFormats[name])
        throw new Error(`No xsl:decimal-format is named ${name.replace('Q{}', '')}`);
      return formatNumber(number, picture, traits.decimalFormats[name]);
    },

    locate(reference: string, base: string): string | null {
      const url = reader.locate(resolveName(files, reference.trim(), base));
      if (url === undefined)
        onMessage(`document() gives no nodes: ${reference} is missing, remote or outside the site`);
      return url ?? null;
    },

    /** The translation and then the variables in it, or nothing if the string is not XPath 1.0. */
    translate(xpath: string, place: string): string[] {
      const variables: string[] = [];
      const typeOf = (name: string): Type => (variables.push(name), 'unknown');
      const scope = { ...(JSON.parse(place) as Place), functions: traits.functions, typeOf, dynamic: true };
      try {
        return [translate(xpath, { ...scope, variables: () => '$trifold-variables' }).text, ...variables];
      } catch (error) {
        if (!(error instanceof NotXPath1)) throw error;
        if (xpath.trim()) onMessage(`evaluate() gives no nodes for "${xpath}". ${error.message}.`);
        return [];
      }
    },
  };
}

function extensionFunctions(
  { traits, modules, secondary, writesFiles }: HostOptions,
  once: <T>(value: T) => T,
): Functions {
  const scripts = new Scripts(traits.scripts, modules);
  return {
    // A script may read anything, the clock included.
    callFunction: (name: string, ...args: unknown[]) =>
      once(scripts.call(name, 'function', args.map(toScript))),
    callElement(name: string, element: DomNode, context: DomNode): unknown {
      return once(
        scripts.call(name, 'element', [{ getContextNode: () => withGetters(context) }, withGetters(element)]),
      );
    },
    describe: String,
    standIn,
    isStandIn,
    writeFile(action: string, element: DomNode, text: string): null {
      secondary.write(action, element, text);
      return null;
    },

    /** Null leaves the answer to SaxonJS. */
    functionAvailable(name: string): boolean | null {
      const [uri, local] = splitName(name);
      const isBuiltIn = uri
        ? builtInExtension(uri, local) !== undefined
        : Object.hasOwn(CORE_FUNCTIONS, local);
      return isBuiltIn || traits.functions.exslt.includes(name) || scripts.has(name) || null;
    },
    elementAvailable(name: string): boolean | null {
      const [uri, local] = splitName(name);
      if (uri === EXSLT_FUNCTIONS) return local === 'function' || local === 'result';
      if (builtInElement(uri, local)) return writesFiles;
      return uri === XSL && (isXslt1Name(local) || isLaterName(local)) ? null : scripts.has(name);
    },
  };
}
