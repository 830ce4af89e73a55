// Xalan's NodeInfo.
import { DOCUMENT, ELEMENT } from '../../xml/tree.js';
import { anything, asNodes } from '../../xpath/compiled.js';
import { define, type Definition } from '../../xpath/functions.js';
import { documentOf, kindOf, parentOf } from '../../xpath/nodes.js';
import type { NodeInfoFunction } from '../library/libraries.js';
import { activationOf, type Context, type Session } from './model.js';

const UNKNOWN = -1;

export const NODE_INFO: Record<NodeInfoFunction, Definition<Context>> = {
  systemId: about('', (node) => (documentOf(node).tree ? documentOf(node).url : '')),
  publicId: about('', (node, session) => session.placesOf(documentOf(node).root)?.dtd?.publicId ?? ''),
  lineNumber: about(UNKNOWN, (node, session) => position(node, session, 'lines')),
  columnNumber: about(UNKNOWN, (node, session) => position(node, session, 'columns')),
};

/** A function of the first node of its argument, or else of the context node. */
function about<T extends string | number>(
  ofNone: T,
  tell: (node: number, session: Session) => T,
): Definition<Context> {
  return define(0, 1, ([argument], at) => {
    const select = asNodes(argument, at).run;
    return anything((context, frame) => {
      const [node] = select(context, frame);
      return node === undefined ? ofNone : tell(node, activationOf(frame).session);
    });
  });
}

/** Any node but an element is where its parent is. */
function position(node: number, session: Session, kind: 'lines' | 'columns'): number {
  const element = kindOf(node) === ELEMENT || kindOf(node) === DOCUMENT ? node : parentOf(node);
  const { root, tree } = documentOf(element);
  const places = session.placesOf(root);
  if (!places) return UNKNOWN;
  return element === root
    ? 1
    : places[kind]?.[tree?.data.origins?.[element - root] ?? element - root] || UNKNOWN;
}
