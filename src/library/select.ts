import { badArgument, isStackOverflow, TrifoldError } from '../engine/errors.js';
import { expandedName, NO_NAMESPACES, prefixOf, type Namespaces } from '../engine/xml/names.js';
import { NAMESPACE } from '../engine/xml/tree.js';
import { compileExpression } from '../engine/xpath/compile.js';
import { anything, type Scope } from '../engine/xpath/compiled.js';
import { documentOf, kindOf, nameOf, valueOf } from '../engine/xpath/nodes.js';
import { NotXPath1 } from '../engine/xpath/parse.js';
import { parseOnce, syntaxError } from '../engine/xpath/parse-once.js';
import type { Value } from '../engine/xpath/values.js';
import { nodeSetOf } from '../engine/xslt/runtime/given-nodes.js';
import { withTree } from '../engine/xslt/runtime/transform.js';
import { checkObject, checkOptions, describeType as kindOfValue } from './arguments.js';
import { parseInput, splitParams } from './documents.js';
import { beginCall } from './dom-trees.js';
import { toTreeNode, type HeldDocument, type Located } from './held.js';
import { locate } from './nodes.js';
import { expandParameterName, forgetNamesIfMany } from './stylesheet.js';
import type { Input, SelectOptions, XPathValue } from './types.js';

const DOM_NAMESPACE_NODE = 13;

export function selectXPath(xpath: string, context: Input, options: SelectOptions): XPathValue<unknown> {
  if (typeof xpath !== 'string')
    throw badArgument(`The expression must be a string, not ${kindOfValue(xpath)}`);
  checkOptions(options, ['variables', 'namespaces']);
  checkObject('namespaces', options.namespaces ?? {});
  beginCall();
  forgetNamesIfMany();
  const { document, node } = (locate(context) ?? locate(parseInput(context, {}))) as Located;
  const namespaces = Object.assign(Object.create(null) as Namespaces, options.namespaces, NO_NAMESPACES);
  const { plain, nodes } = splitParams(options.variables);
  const documents = [document, ...Object.values(nodes).flatMap((all) => all.map((one) => one.document))];
  const held = new Map<unknown, HeldDocument>(documents.map((one) => [one.tree.data, one]));

  const toCallers = (found: number): unknown => {
    if (kindOf(found) === NAMESPACE)
      return { nodeType: DOM_NAMESPACE_NODE, nodeName: nameOf(found).qualified, textContent: valueOf(found) };
    const { root, tree } = documentOf(found);
    return (root ? held.get(tree?.data) : document)?.nodeAt(found - root);
  };
  return withTree(
    { tree: document.tree.data, version: document.version },
    document.url ?? 'string:/document',
    () => {
      const given = [
        ...Object.entries(plain),
        ...Object.entries(nodes).map(([name, all]) => [name, nodeSetOf(all.map(toTreeNode))] as const),
      ];
      const variables = new Map<string, Value>(
        given.map(([name, value]) => [expandParameterName(name, namespaces), value]),
      );
      const value = evaluate(xpath, node, namespaces, variables);
      return Array.isArray(value) ? value.map(toCallers) : (value as string | number | boolean);
    },
  );
}

function evaluate(xpath: string, node: number, namespaces: Namespaces, variables: Map<string, Value>): Value {
  const error = (cause: string): Error =>
    new TrifoldError({ code: 'bad-argument', file: 'expression', line: 1, cause });
  const scope: Scope = {
    namespaces,
    error,
    readsPosition: () => false,
    variable(name) {
      const prefix = prefixOf(name);
      const value = prefix && !namespaces[prefix] ? undefined : variables.get(expandedName(name, namespaces));
      if (value === undefined) throw error(`XPST0008: The variable $${name} is not given`);
      return anything(() => value);
    },
    call(name) {
      throw error(`XPST0017: XPath 1.0 has no function ${name}`);
    },
  };
  try {
    const expression = parseOnce(xpath);
    if (expression instanceof NotXPath1) throw expression;
    return compileExpression(expression, scope).run(node, { position: 1, size: 1 });
  } catch (thrown) {
    if (isStackOverflow(thrown)) throw error('The expression is nested too deeply');
    throw thrown instanceof NotXPath1 ? error(syntaxError(xpath, thrown)) : thrown;
  }
}
