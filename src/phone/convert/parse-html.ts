import type * as Parse5 from 'parse5';
import { onDemand } from '../../on-demand.js';

export type ParsedNode = Parse5.DefaultTreeAdapterMap['childNode'];

const parse5 = onDemand('parse5') as () => typeof Parse5;

/** Browsers stop nesting here too. The parser's time grows with the square of the depth. */
const DEEPEST = 512;
const NESTING_TAG = /<\/?(?!(?:script|style|textarea|title|br|img)[\s/>])[a-z][^\s/>]*/gi;

class TooDeep extends Error {}

/** HTML as a browser reads it. Of markup that is nested too deep, only the text and pictures are kept. */
export function parseHtml(markup: string, as: 'page' | 'fragment'): ParsedNode[] {
  const { parse, parseFragment, defaultTreeAdapter } = parse5();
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
    return (as === 'page' ? parse(markup, options) : parseFragment(markup, options)).childNodes;
  } catch (error) {
    if (error instanceof TooDeep) return parseHtml(markup.replace(NESTING_TAG, '<wbr'), as);
    throw error;
  }
}
