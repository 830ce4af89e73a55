import type * as Parse5 from 'parse5';
import { spendOnConversion } from '../../../engine/xpath/budget.js';
import { onDemand } from '../../../engine/on-demand.js';

export type ParsedNode = Parse5.DefaultTreeAdapterMap['childNode'];

const parse5 = onDemand('parse5') as () => typeof Parse5;

/** Browsers limit nesting to this depth too. The parser's time grows with the square of the depth. */
const DEEPEST = 512;
const NESTING_TAG = /<\/?(?!(?:script|style|textarea|title|br|img)[\s/>])[a-z][^\s/>]*/gi;

class TooDeep extends Error {}

/** Parses HTML as a browser does. If the markup is nested too deeply, only its text and images are kept. */
export function parseHtml(markup: string, as: 'page' | 'fragment'): ParsedNode[] {
  spendOnConversion(() => markup.length);
  const { parse, defaultTreeAdapter } = parse5();
  let depth = 0;
  const treeAdapter = {
    ...defaultTreeAdapter,
    onItemPush(): void {
      if ((depth += 1) > DEEPEST) throw new TooDeep();
    },
    onItemPop: (): void => void (depth -= 1),
  };
  const options = { scriptingEnabled: false, treeAdapter };
  try {
    if (as === 'page') return parse(markup, options).childNodes;
    // parseFragment gives the same result, but takes quadratic time in the number of top-level nodes.
    const [head, body] = childrenOf(parse(`<!DOCTYPE html><template>${markup}`, options).childNodes[1]);
    return [...childrenOf(childrenOf(head)[0]), ...childrenOf(body)];
  } catch (error) {
    if (error instanceof TooDeep) return parseHtml(markup.replace(NESTING_TAG, '<wbr'), as);
    throw error;
  }
}

function childrenOf(node: ParsedNode | undefined): ParsedNode[] {
  if (node && 'content' in node) return node.content.childNodes;
  return node && 'childNodes' in node ? node.childNodes : [];
}
