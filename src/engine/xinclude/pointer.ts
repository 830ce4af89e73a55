// XPointer, as far as XInclude needs it: an id, element() and xpointer().
import { NO_NAMESPACES, withNamespace, type Namespaces } from '../xml/names.js';
import { ATTRIBUTE, Tree } from '../xml/tree.js';
import { compileExpression } from '../xpath/compile.js';
import { asNodes, type Scope } from '../xpath/compiled.js';
import { addTree, withOwnTable } from '../xpath/nodes.js';
import { parseXPath } from '../xpath/parse.js';

const withIds = new WeakMap<Tree, Tree>();
const idsByTree = new WeakMap<Tree, Map<string, number>>();

/**
 * The nodes of a tree that a pointer names. It throws if the pointer cannot be read.
 * `lacksDtd` lets any attribute named "id" count, since a DTD that could not be had would have declared it.
 */
export function nodesAt(pointer: string, whole: Tree, lacksDtd: boolean): number[] {
  const tree = lacksDtd ? withPlainIds(whole) : whole;
  const byId = (id: string): number | undefined => idsOf(tree).get(id);
  if (!pointer.includes('(')) return [byId(pointer.trim()) ?? []].flat();
  let namespaces = NO_NAMESPACES;
  for (const [scheme, data] of partsOf(pointer)) {
    let found: number[] = [];
    if (scheme === 'xmlns') {
      const [, prefix = '', uri = ''] = /^([^=]*)=(.*)$/s.exec(data) ?? [];
      namespaces = withNamespace(namespaces, prefix.trim(), uri.trim());
    } else if (scheme === 'element') {
      const [id, ...steps] = data.split('/');
      let node = id ? byId(id) : 0;
      for (const step of steps) node = node === undefined ? node : tree.childrenOf(node)[Number(step) - 1];
      found = node === undefined ? [] : [node];
    } else if (scheme === 'xpointer' || scheme === 'xpath1') found = select(data, tree, namespaces);
    if (found.length) return found;
  }
  return [];
}

/** Each scheme with its data, in which "^" escapes a bracket or itself. */
function* partsOf(pointer: string): Generator<[string, string]> {
  for (let rest = pointer.trim(); rest;) {
    const open = rest.indexOf('(');
    let [at, depth, data] = [open + 1, 1, ''];
    for (; at < rest.length; at += 1) {
      const isEscape = rest[at] === '^' && /[()^]/.test(rest[at + 1] ?? '');
      if (isEscape) at += 1;
      else if (rest[at] === '(') depth += 1;
      else if (rest[at] === ')' && !(depth -= 1)) break;
      data += rest.charAt(at);
    }
    if (open < 0 || depth) throw new Error('Its brackets do not match');
    yield [rest.slice(0, open).trim(), data];
    rest = rest.slice(at + 1).trim();
  }
}

function select(path: string, tree: Tree, namespaces: Namespaces): number[] {
  const unknown = (name: string): never => {
    throw new Error(`${name} is not known in a pointer`);
  };
  const scope: Scope = {
    namespaces,
    variable: (name) => unknown(`$${name}`),
    call: (name) => unknown(`${name}()`),
    readsPosition: () => false,
    error: (cause) => new Error(cause),
  };
  const { run } = asNodes(compileExpression(parseXPath(path), scope), scope);
  // The first tree of a table keeps the numbers of its nodes.
  return withOwnTable(() => [...run(addTree(tree, ''), { position: 1, size: 1 })]);
}

function withPlainIds(tree: Tree): Tree {
  let changed = withIds.get(tree);
  if (changed) return changed;
  const idAttributes = [
    ...(tree.data.dtd?.idAttributes ?? []),
    ...tree.names.map(({ qualified }) => `${qualified} id`),
  ];
  withIds.set(tree, (changed = new Tree({ ...tree.data, dtd: { idAttributes, unparsedEntities: [] } })));
  return changed;
}

function idsOf(tree: Tree): Map<string, number> {
  let ids = idsByTree.get(tree);
  if (ids) return ids;
  idsByTree.set(tree, (ids = new Map<string, number>()));
  const declared = new Set(tree.data.dtd?.idAttributes);
  // Backwards, so that the first of two alike wins.
  for (let node = tree.size - 1; node > 0; node -= 1) {
    if (tree.kindOf(node) !== ATTRIBUTE) continue;
    const [element, { qualified }] = [tree.parentOf(node), tree.nameOf(node)];
    if (qualified === 'xml:id' || declared.has(`${tree.nameOf(element).qualified} ${qualified}`))
      ids.set(tree.valueOf(node).trim(), element);
  }
  return ids;
}
