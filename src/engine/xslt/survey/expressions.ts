import { expandedName, prefixOf, splitName, type Namespaces } from '../../xml/names.js';
import { takes, wrongArity, XPATH_FUNCTIONS } from '../../xpath/functions.js';
import { partsOf, type Expression } from '../../xpath/parse.js';
import { undeclaredPrefixIn } from '../../xpath/paths.js';
import { XSLT_FUNCTIONS } from '../runtime/functions.js';
import { arityOf } from '../library/definition.js';
import { builtInFunction, NODE_INFO_FUNCTIONS, SAXON_6 } from '../library/libraries.js';
import { LATER_FUNCTION, SAXON_NAMESPACE } from '../vocabulary.js';
import type { Findings, Names } from './findings.js';

/** Where an expression is. */
export interface Spot {
  namespaces: Namespaces;
  names: Names;
  findings: Findings;
  isLocal(variable: string): boolean;
  failsIfReached(cause: string): void;
  /** Notes that the expression uses something of a later XPath, by the name of that thing. */
  later(name: string): void;
  isForOtherVendor(): boolean;
}

/** A later XPath lets these take one argument more or less. */
const WITH_LATER_ARITY =
  /^(round|sum|key|id|lang|contains|starts-with|substring-(before|after)|function-available|unparsed-entity-uri)$/;

export function surveyExpression(expression: Expression, spot: Spot): void {
  if (expression.kind === 'call') surveyCall(expression.name, expression.args.length, spot);
  else if (expression.kind === 'path') {
    const prefix = undeclaredPrefixIn(expression.steps, spot);
    if (prefix) spot.failsIfReached(`The prefix ${prefix} is not declared`);
  } else if (expression.kind === 'variable') {
    const name = expandedName(expression.name, spot.namespaces);
    if (!spot.isLocal(name) && !spot.names.variables.has(name))
      spot.failsIfReached(`The variable $${expression.name} is not declared`);
  }
  for (const part of partsOf(expression)) surveyExpression(part, spot);
}

function surveyCall(written: string, count: number, spot: Spot): void {
  const { findings, names } = spot;
  if (prefixOf(written)) {
    surveyExtensionCall(written, count, spot);
    return;
  }
  const definition = XPATH_FUNCTIONS.get(written) ?? XSLT_FUNCTIONS.get(written);
  findings.callsScripts ||= written.endsWith('-available');
  if (definition && takes(definition, count)) return;
  if (definition && !(WITH_LATER_ARITY.test(written) && count === definition.arity[1] + 1))
    spot.failsIfReached(wrongArity(written, count));
  else if (definition || LATER_FUNCTION.test(written)) spot.later(written);
  else if (!names.tested.has(written)) spot.failsIfReached(`There is no function ${written}`);
}

function surveyExtensionCall(written: string, count: number, spot: Spot): void {
  const { findings, names, namespaces } = spot;
  const name = expandedName(written, namespaces);
  const [uri, local] = splitName(name);
  if (names.functions.has(name)) return;
  const builtIn = builtInFunction(uri, local);
  findings.callsScripts ||= builtIn === undefined || builtIn === 'evaluate' || builtIn === 'map';
  findings.locatesNodes ||= uri === SAXON_6 || NODE_INFO_FUNCTIONS.some((one) => one === builtIn);
  if (uri === 'http://saxon.sf.net/' && spot.isForOtherVendor()) return;
  if (!uri) spot.failsIfReached(`The prefix ${prefixOf(written)} is not declared`);
  else if (SAXON_NAMESPACE.test(uri)) spot.later(written);
  else if (typeof builtIn === 'object' && !takes({ arity: arityOf(builtIn) }, count))
    spot.failsIfReached(wrongArity(written, count));
}
