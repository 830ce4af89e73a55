import { SaxonJS } from '../saxon.js';
import {
  elementsIn,
  expandedName,
  instruction,
  isXsl,
  selfAndDescendants,
  type Element,
  type Node,
} from '../tree.js';
import { builtInExtension } from './extension-functions.js';
import { signatureOf, splitName, type OwnFunctions } from './functions.js';
import { Rewriting } from './rewrite.js';
import { arityOf, writeCall } from './signature.js';
import { libName } from './values.js';
import { EXSLT_FUNCTIONS } from './vocabulary.js';

export interface Module {
  name: string;
  base: string;
  root: Element;
}

export interface Dialect {
  /** It was written for a 1.0 processor, whatever version it gives. */
  legacy?: boolean;
  /** The first attempt failed in a way that a 1.0 processor would not have. */
  secondAttempt?: boolean;
  /** The namespaces whose functions are in JavaScript. */
  scripted: string[];
}

export interface Adapted {
  roots: Element[];
  /** Declarations that give later XSLT the extension functions too. */
  bridges: Element[];
  functions: OwnFunctions;
  /** It calls itself 2.0 or 3.0 and runs so, but holds nothing that 1.0 lacks. */
  mayBeXslt1: boolean;
  /** Some of it runs as 1.0. */
  isXslt1: boolean;
}

const MOST_ARGUMENTS = 8;

/** Rewrites the modules that are XSLT 1.0, and leaves the others alone. */
export function adapt(modules: Module[], dialect: Dialect): Adapted {
  const functions = ownFunctions(modules);
  const globals = namesOf(modules, (element) => isXsl(element, 'variable', 'param'));
  const attempts = modules.map(({ root, base }) => {
    const version = Number(root.attributes.version);
    const found = { later: false };
    const context = {
      base,
      functions,
      globals,
      version,
      forwards: version > 3,
      recover: dialect.secondAttempt ?? false,
    };
    const [rewritten] = new Rewriting(structuredClone(root), {
      ...context,
      onLater: () => (found.later = true),
    }).rewrite();
    const claimsLater = version >= 2 && (version <= 3 || !isForwardsXslt1(root));
    return { root, rewritten: rewritten as Element, claimsLater, later: found.later };
  });

  const claiming = attempts.filter(({ claimsLater }) => claimsLater);
  const onlyClaims = claiming.length > 0 && !claiming.some(({ later }) => later);
  const asXslt1 =
    onlyClaims &&
    (dialect.legacy === true ||
      dialect.secondAttempt === true ||
      claiming.some(({ root }) => showsXslt1(root)));
  const roots = attempts.map(({ root, rewritten, claimsLater }) =>
    claimsLater && !asXslt1
      ? root
      : { ...rewritten, attributes: { ...rewritten.attributes, version: '1.0' } },
  );
  const native = attempts.filter(({ claimsLater, later }) => later || (claimsLater && !asXslt1));
  return {
    roots,
    bridges: bridgesFor(
      native.flatMap(({ root }) => namesUsedIn(root)),
      functions,
      dialect,
    ),
    functions,
    mayBeXslt1: onlyClaims && !asXslt1,
    isXslt1: asXslt1 || claiming.length < attempts.length,
  };
}

/** A version above 3.0 is 1.0's way to ask for forwards compatibility, unless the module is plainly newer. */
function isForwardsXslt1(root: Element): boolean {
  return !selfAndDescendants(root).some(
    (element) =>
      isXsl(element, 'function', 'sequence', 'for-each-group', 'mode') || 'expand-text' in element.attributes,
  );
}

/** It uses an extension from the days of 1.0, other than node-set, which later processors have too. */
function showsXslt1(root: Element): boolean {
  return (
    elementsIn(root).some(({ uri, local }) => uri === EXSLT_FUNCTIONS || local === 'component') ||
    namesUsedIn(root).some((name) => !name.endsWith('}node-set') && builtInExtension(...splitName(name)))
  );
}

function ownFunctions(modules: Module[]): OwnFunctions {
  const texts = modules
    .flatMap(({ root }) => selfAndDescendants(root))
    .flatMap(({ attributes }) => attributes.test ?? []);
  const tested = texts.flatMap((text) =>
    Array.from(text.matchAll(/function-available\(\s*["']([\w.-]+)["']/g), ([, name = '']) => name),
  );
  return {
    native: namesOf(modules, (element) => isXsl(element, 'function')),
    exslt: namesOf(modules, ({ uri, local }) => uri === EXSLT_FUNCTIONS && local === 'function'),
    absent: [...new Set(tested)].filter((name) => !isKnownToSaxon(name)).map((name) => `Q{}${name}`),
  };
}

function isKnownToSaxon(local: string): boolean {
  const lookUp = `exists((0 to 3) ! function-lookup(QName('http://www.w3.org/2005/xpath-functions', '${local}'), .))`;
  return /^[a-z]/.test(local) && SaxonJS.XPath.evaluate(lookUp) === true;
}

function namesOf(modules: Module[], declares: (element: Element) => boolean): string[] {
  const declarations = modules.flatMap(({ root }) => elementsIn(root)).filter(declares);
  return [
    ...new Set(
      declarations.map(({ attributes, namespaces }) => expandedName(attributes.name ?? '', namespaces)),
    ),
  ];
}

/** Every prefixed name in attributes and text. Too many does no harm, so no later XPath need be parsed. */
function namesUsedIn(root: Element): string[] {
  return selfAndDescendants(root).flatMap(({ attributes, children, namespaces }) => {
    const text = [
      ...Object.values(attributes),
      ...children.filter((child: Node) => typeof child === 'string'),
    ].join(' ');
    return Array.from(text.matchAll(/(?<![\w.-])[\w.-]+:[\w.-]+(?=\s*[('"#])/g), ([name]) =>
      expandedName(name, namespaces),
    );
  });
}

function bridgesFor(names: string[], functions: OwnFunctions, { scripted }: Dialect): Element[] {
  const place = { namespaces: {}, base: '', variables: () => 'map{}' };
  return [...new Set(names)].flatMap((name) => {
    const [uri, local] = splitName(name);
    // These need the context node, which an xsl:function does not have.
    const isBridged = local !== 'evaluate' && !functions.exslt.includes(name);
    const signature =
      isBridged && (builtInExtension(uri, local) ?? scripted.includes(uri))
        ? signatureOf(name, functions)
        : undefined;
    if (!signature) return [];
    const [least, most] = arityOf(signature);
    return Array.from({ length: Math.min(most, MOST_ARGUMENTS) - least + 1 }, (_, extra) => {
      const parameters = Array.from({ length: least + extra }, (_, n) => libName('', `argument-${n}`));
      const values = parameters.map((parameter) => ({ text: `$${parameter}`, type: 'unknown' as const }));
      return instruction('function', { name }, [
        ...parameters.map((parameter) => instruction('param', { name: parameter })),
        instruction('sequence', { select: writeCall(name, signature, values, place).text }),
      ]);
    });
  });
}
