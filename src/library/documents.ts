// Converts a caller's document and parameters to the engine's types.
import { badArgument, type Problem } from '../engine/errors.js';
import { withIncludes } from '../engine/xinclude/expand.js';
import { parseDocument } from '../engine/xml/document.js';
import type { XmlInput } from '../engine/xml/input.js';
import { treeFrom } from '../engine/xml/tree-builder.js';
import type { SourceTree } from '../engine/xslt/job.js';
import { checkObject, checkOptions, parametersOf } from './arguments.js';
import { fromDisk } from './disk.js';
import { beginCall } from './dom-trees.js';
import type { Located } from './held.js';
import { toReader, chainReaders, resolveInput, type ResolvedInput } from './inputs.js';
import { toEvents, wrapTree, locate } from './nodes.js';
import type { Input, Params, ParseOptions, XmlNode } from './types.js';
import { createUrlFiles, MAX_DOCUMENT_MB, type Read } from './url-files.js';

export interface Source extends SourceTree {
  warnings: Problem[];
}

export function parseInput(xml: Input, options: ParseOptions): XmlNode {
  checkOptions(options, ['url', 'load', 'xinclude', 'maxDocumentMb']);
  beginCall();
  const maxDocumentMb = checkSizeLimit(options);
  const given = resolveInput('document', xml, options.url, maxDocumentMb);
  const { tree } = loadSource(given, toReader(options.load), { ...options, maxDocumentMb });
  return wrapTree(tree, given.name === 'document' ? undefined : given.url).nodeAt(0) as XmlNode;
}

export function checkSizeLimit({ maxDocumentMb = MAX_DOCUMENT_MB }: ParseOptions): number {
  if (typeof maxDocumentMb === 'number' && maxDocumentMb > 0) return maxDocumentMb;
  throw badArgument('maxDocumentMb must be a number above 0');
}

/** The DTD, entities and includes are read through `load`. A document given as a file may also read its own folder. */
export function loadSource(
  given: ResolvedInput,
  load: Read,
  { xinclude = false, maxDocumentMb }: { xinclude?: boolean; maxDocumentMb: number },
): Source {
  if (typeof xinclude !== 'boolean') throw badArgument('xinclude must be true or false');
  const { name, located, path } = given;
  if (located && !xinclude) {
    const { document, node } = located;
    const own = node
      ? { tree: treeFrom(toEvents(located)) }
      : { tree: document.tree.data, version: document.version };
    return { name, isFile: true, warnings: [], ...own };
  }
  const disk = path === undefined ? undefined : fromDisk(maxDocumentMb, path);
  const files = createUrlFiles(chainReaders(load, disk), [given], maxDocumentMb);
  return readSource({ ...given, files, code: 'malformed-document' }, xinclude);
}

export function readSource(input: XmlInput, xinclude = false): Source & { missing: string[] } {
  const { name } = input;
  const plain = parseDocument(input, { isShared: false });
  const { tree, warnings } = xinclude ? withIncludes(input, plain) : plain;
  return {
    name,
    tree,
    isFile: tree === plain.tree,
    missing: plain.missing,
    warnings: warnings.map((cause) => ({ file: name, cause })),
  };
}

/** Separates the parameters that are nodes from those that are strings, numbers or booleans. */
export function splitParams(params: Params = {}): {
  plain: ReturnType<typeof parametersOf>;
  nodes: Record<string, Located[]>;
} {
  checkObject('params', params);
  const given = Object.entries(params).map(([name, value]) => [name, value, locateNodes(value)] as const);
  const others = Object.fromEntries(
    given.flatMap(([name, value, nodes]) => (nodes ? [] : [[name, value as string]])),
  );
  return {
    plain: parametersOf(others),
    nodes: Object.fromEntries(given.flatMap(([name, , nodes]) => (nodes ? [[name, nodes]] : []))),
  };
}

function locateNodes(value: unknown): Located[] | undefined {
  const one = locate(value);
  if (one) return [one];
  if (typeof value !== 'object' || value === null || !('length' in value)) return undefined;
  const all = Array.from(value as ArrayLike<unknown>, locate);
  return all.every((node) => node !== undefined) ? all : undefined;
}
