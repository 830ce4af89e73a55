import { expandedName, splitName } from '../../../engine/xml/names.js';
import {
  elementsIn,
  instruction,
  isXsl,
  selfAndDescendants,
  xslValue,
  type Element,
  type Node,
} from '../../../engine/xslt/elements.js';
import { arityOf } from '../../../engine/xslt/library/definition.js';
import { EXSLT_FUNCTIONS } from '../../../engine/xslt/library/libraries.js';
import type { Module } from '../../../engine/xslt/modules.js';
import { builtInExtension } from './extension-functions.js';
import { signatureOf, type OwnFunctions } from './functions.js';
import { ElementRewriting } from './rewrite.js';
import { writeCall } from './signature.js';
import { libName } from './values.js';

export interface Dialect {
  /** The modules that hold something of a later XSLT. */
  later: ReadonlySet<string>;
  /** The stylesheet was written for a 1.0 processor, whatever version it gives. */
  isMeantAs1: boolean;
  recover: boolean;
  /** The namespaces whose functions are in JavaScript. */
  scripted: string[];
}

export interface Adapted {
  roots: Element[];
  /** Declarations that give later XSLT the extension functions too. */
  bridges: Element[];
  functions: OwnFunctions;
  /** Some module runs as 1.0. */
  hasXslt1: boolean;
}

const MOST_ARGUMENTS = 8;

/** Rewrites the XSLT 1.0 modules of a stylesheet that mixes versions, and leaves the others alone. */
export function adapt(modules: Module[], dialect: Dialect): Adapted {
  const functions = {
    native: namesOf(modules, (element) => isXsl(element, 'function')),
    exslt: namesOf(modules, ({ uri, local }) => uri === EXSLT_FUNCTIONS && local === 'function'),
  };
  const globals = namesOf(modules, (element) => isXsl(element, 'variable', 'param'));
  const isLater = ({ name }: Module): boolean => dialect.later.has(name);
  const claiming = modules.filter(({ root }) => Number(root.attributes.version) >= 2);
  const native = dialect.isMeantAs1 && !claiming.some(isLater) ? [] : claiming;

  const roots = modules.map((module) => {
    const { root, base } = module;
    if (native.includes(module)) return root;
    const context = {
      base,
      functions,
      globals,
      version: Number(root.attributes.version),
      recover: dialect.recover,
    };
    const rewritten = new ElementRewriting(structuredClone(root), context).rewrite()[0] as Element;
    return { ...rewritten, attributes: { ...rewritten.attributes, version: '1.0' } };
  });
  const names = modules.flatMap(({ root }, n) =>
    roots[n] === root || !isPlainXslt1(modules[n] as Module, dialect) ? namesUsedIn(root) : [],
  );
  return {
    roots,
    bridges: bridgesFor(names, functions, dialect),
    functions,
    hasXslt1: native.length < modules.length,
  };
}

/** All of it is rewritten, so none of its calls needs a bridge. */
function isPlainXslt1({ name, root }: Module, { later }: Dialect): boolean {
  return (
    !later.has(name) &&
    !selfAndDescendants(root).some(
      (part) => isXsl(part, 'fallback') || (part !== root && xslValue(part, 'version')),
    )
  );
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
