import { publicError, TrifoldError } from '../errors.js';
import { MEGABYTE } from '../limits.js';
import { lineAt } from './encoding.js';
import { tooDeep } from './faults.js';
import { decoded, type XmlInput } from './input.js';
import { doctypeOf, type Doctype } from './libxml2/dtd.js';
import { TreeCopier, type Checks } from './libxml2/tree-copier.js';
import { prefixOf } from './names.js';
import { MISSING, withParsed } from './parse.js';
import { piecesOf, type Piece } from './pieces.js';
import { pseudoAttributesIn, type Prolog } from './prolog.js';
import { INSTRUCTION, Tree, type DtdFacts, type TreeData } from './tree.js';
import { TreeBuilder, type TreeOptions } from './tree-builder.js';

export interface ParsedDocument {
  prolog: Prolog;
  /** For an error about the DOCTYPE. */
  doctypeLine: number;
  /** Entities are expanded and attribute defaults applied. */
  tree: TreeData;
  warnings: string[];
}

/** A table is at most this many times as large as its XML, unless entities or defaults add to it. */
const TABLE_PER_BYTE = 8;

export function parseDocument(input: XmlInput, options: TreeOptions = {}): ParsedDocument {
  const utf8 = decoded(input);
  // Lines would count from the start of each piece.
  const pieces = options.withLines ? undefined : piecesOf(utf8);
  try {
    if (pieces) return joined(input, utf8, pieces, options);
  } catch (error) {
    // A cut may be to blame. If not, the whole gives the error its true line.
    if (!(error instanceof TrifoldError) || error.fault.code === 'worker-stopped') throw error;
  }
  return joined(input, utf8, [{ bytes: utf8, isFirst: true, isLast: true }], options);
}

function joined(
  input: XmlInput,
  utf8: Buffer,
  pieces: Iterable<Piece>,
  options: TreeOptions,
): ParsedDocument {
  const builder = new TreeBuilder(utf8.length >> 3, utf8.length);
  const { maxDocumentMb } = input.files.limits;
  const warnings = new Set<string>();
  let doctype: Doctype | undefined;
  for (const piece of pieces) {
    withParsed(input, piece.bytes, (parse) => {
      if (piece.isFirst) doctype = doctypeOf(parse.document);
      for (const warning of parse.warnings) warnings.add(warning);
      new TreeCopier(builder, checksFor(input, parse.missing)).copy(parse.document, piece);
    });
    if (builder.bytesUsed > TABLE_PER_BYTE * maxDocumentMb * MEGABYTE) {
      const cause = `Entities and attribute defaults expand beyond the size limit of ${maxDocumentMb} MB (max-document-mb).`;
      throw publicError('limit-exceeded', cause, { file: input.name });
    }
  }
  const tree = builder.finish(options);
  const start = doctype ? utf8.toString('latin1', 0, Math.max(0, utf8.indexOf('<!DOCTYPE'))) : '';
  return {
    prolog: prologOf(new Tree(tree), doctype),
    // libxml2 keeps no line for it.
    doctypeLine: lineAt(start, start.length),
    tree: { ...tree, dtd: doctype && factsInUse(doctype, tree) },
    warnings: [...warnings],
  };
}

function checksFor({ name: file, code, files }: XmlInput, missing: string[]): Checks {
  const { maxDepth } = files.limits;
  return {
    maxDepth,
    tooDeep(line) {
      throw tooDeep(maxDepth, { file, line });
    },
    unboundPrefix(name, line) {
      throw new TrifoldError({
        code,
        file,
        line,
        cause: `Namespace prefix ${prefixOf(name)} on ${name} is not defined`,
      });
    },
    instruction(target, text, line) {
      const entity = target === MISSING ? missing[Number(text)] : undefined;
      if (entity !== undefined)
        throw new TrifoldError({
          code,
          file,
          line,
          cause: `The entity ${entity} is missing, remote or outside the site`,
        });
    },
  };
}

function prologOf(tree: Tree, doctype: Doctype | undefined): Prolog {
  const root = tree.root();
  const { local: rootName, uri: rootNamespace } = tree.nameOf(root);
  const stylesheetLinks = tree
    .childrenOf(0, INSTRUCTION)
    .filter((node) => node < root && tree.nameOf(node).qualified === 'xml-stylesheet')
    .map((node) => pseudoAttributesIn(tree.valueOf(node)));
  return {
    publicId: doctype?.publicId,
    systemId: doctype?.systemId,
    stylesheetLinks,
    rootName,
    rootNamespace,
  };
}

/** A large DTD declares an ID for hundreds of elements, and the list goes with every task. */
function factsInUse({ idAttributes, unparsedEntities }: DtdFacts, { names }: TreeData): DtdFacts {
  const used = new Set(names);
  return {
    idAttributes: idAttributes.filter((pair) => pair.split(' ').every((name) => used.has(name))),
    unparsedEntities,
  };
}
