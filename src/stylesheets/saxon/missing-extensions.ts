// Rewords SaxonJS's errors about EXSLT and Xalan extensions, so that they say how to fix the stylesheet.
import type { Problem } from '../../engine/errors.js';
import { expandedName, splitName } from '../../engine/xml/names.js';
import { scriptsIn } from '../../engine/xslt/declarations.js';
import { elementsIn, isXsl, selfAndDescendants, type Element } from '../../engine/xslt/elements.js';
import { builtInFunction, EXSLT_FUNCTIONS } from '../../engine/xslt/library/libraries.js';
import type { Module } from '../../engine/xslt/modules.js';
import type { Findings } from '../../engine/xslt/survey/findings.js';
import { findFunctionNames } from './functions.js';

/** The extension functions and elements in a stylesheet that only our XSLT 1.0 engine supports. */
export interface MissingExtensions {
  /** `name` is spelled as in SaxonJS's error: Q{uri}local for a function, and as written for an element. */
  calls: { name: string; file: string; line: number }[];
  /** Advice on how to make the stylesheet run on our engine. */
  remedy: string;
}

const EXSLT_OR_XALAN = /^(http:\/\/(exslt\.org|xml\.apache\.org)\/|xalan:)|org\.apache\.xalan\./;
const UNKNOWN = /Unknown function (Q\{.*?\}[\w.-]+)|XTDE1450.*Extension element (\S+)/s;

export function findMissingExtensions(modules: Module[], { firstLater }: Findings): MissingExtensions {
  const remedy = firstLater
    ? `remove the XSLT 2.0 or 3.0 (first at ${firstLater.file}:${firstLater.line}) and state version="1.0"`
    : 'state version="1.0"';
  const defined = modules.flatMap(({ root }) => elementsIn(root)).flatMap(listDefinedNamespaces);
  const isMissing = (uri: string, local: string): boolean =>
    EXSLT_OR_XALAN.test(uri) || defined.includes(uri) || builtInFunction(uri, local) !== undefined;
  const calls = modules.flatMap(({ name: file, root }) =>
    selfAndDescendants(root).flatMap((element) => {
      const { uri, local, line, children } = element;
      const names = findFunctionNames(element).filter((name) => isMissing(...splitName(name)));
      if (isMissing(uri, local) && !children.some((child) => isXsl(child, 'fallback')))
        names.push(element.name);
      return names.map((name) => ({ name, file, line }));
    }),
  );
  return { calls, remedy };
}

/** The namespaces in which a func:function or a xalan:component defines functions. */
function listDefinedNamespaces(declaration: Element): string[] {
  const { uri, attributes, namespaces } = declaration;
  if (uri === EXSLT_FUNCTIONS) return [splitName(expandedName(attributes.name ?? '', namespaces))[0]];
  return scriptsIn(declaration, '').map(({ namespace }) => namespace);
}

/** Rewords SaxonJS's error if it is about EXSLT or Xalan, and returns any other unchanged. */
export function explainMissingExtension(problem: Problem, { calls, remedy }: MissingExtensions): Problem {
  const [, functionName, elementName] = UNKNOWN.exec(problem.cause) ?? [];
  const named = calls.filter(({ name }) => name === (functionName ?? elementName));
  // At run time SaxonJS may report the line of an enclosing instruction.
  const call =
    named.find(({ file, line }) => file === problem.file && line >= (problem.line ?? 0)) ?? named[0];
  if (!call) return problem;
  const [uri, local] = splitName(call.name);
  const what = functionName ? `The function ${local}() of ${uri}` : `The element ${call.name}`;
  const cause =
    `${what} needs EXSLT or Xalan, but this stylesheet runs on SaxonJS, which lacks them. ` +
    `Replace it with standard XSLT 3.0 or a JavaScript module; or, to run on Trifold's XSLT 1.0 engine, ${remedy}.`;
  return { file: call.file, line: call.line, cause };
}
