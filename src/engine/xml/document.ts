import { TrifoldError } from '../errors.js';
import { utf8SlicesOf } from '../platform.js';
import { roughUtf8Of } from './encoding.js';
import { NO_FILES, type FileContent, type XmlInput } from './input.js';
import { localName } from './names.js';
import { readDeclaration, takeDeclarationStart } from './reader/asides.js';
import { END_OF_INPUT, LESS, PlaceCounter, withLineFeeds } from './reader/bytes.js';
import { ContentReader } from './reader/content.js';
import { DtdReader } from './reader/dtd.js';
import { Entities, inputOf, type Identifiers } from './reader/entities.js';
import { Scanner, type Input } from './reader/scanner.js';
import type { StylesheetLink } from './stylesheet-links.js';
import { unescapeXml } from './text.js';
import type { DtdFacts, TreeData } from './tree.js';
import { TreeBuilder } from './tree-builder.js';

/** What a document says about itself up to its root's start tag. That is enough to choose its stylesheet. */
export interface Prolog extends Identifiers {
  rootName: string;
  rootNamespace: string;
  stylesheetLinks: StylesheetLink[];
}

export interface ParsedDocument {
  prolog: Prolog;
  /** For an error about the DOCTYPE. */
  doctypeLine: number;
  /** Entities are expanded and attribute defaults applied. */
  tree: TreeData;
  /** The parts of its DTD that could not be had. */
  missing: string[];
  /** Some of its content comes from other files, by entities. */
  hasContentFiles?: boolean;
  warnings: string[];
}

export interface ParseOptions {
  /** Note the line and column of each element. */
  withPlaces?: boolean;
  /** True if many tasks will read the tree, and false if it stays in this thread. By default, its size decides. */
  isShared?: boolean;
}

/** Reads XML 1.0 with namespaces. It does not validate. */
export function parseDocument(input: XmlInput, options: ParseOptions = {}): ParsedDocument {
  const reader = new DocumentReader(input, inputOf(input), options);
  reader.readThroughRootTag();
  return reader.readRest();
}

/**
 * Reads the start of a document without its external DTD, so that a stream can be judged before it has ended.
 * It gives "incomplete" if more bytes could tell, and nothing if they are not XML.
 */
export function readProlog(content: FileContent): Prolog | 'incomplete' | undefined {
  const input = { name: '', files: NO_FILES, code: 'malformed-document', ...content } as const;
  const bytes = withLineFeeds(roughUtf8Of(content));
  const reader = new DocumentReader(input, { bytes, start: 0, file: '' }, { isPreview: true });
  try {
    reader.readThroughRootTag();
  } catch (error) {
    if (!(error instanceof TrifoldError)) throw error;
    if (reader.hasRunOut()) return 'incomplete';
  }
  // In a malformed document, what has been read still tells whose page should report the fault.
  const prolog = reader.prolog();
  reader.builder.release();
  return prolog.rootName || prolog.systemId || prolog.stylesheetLinks.length ? prolog : undefined;
}

class DocumentReader {
  private readonly scanner: Scanner;
  readonly builder: TreeBuilder;
  private readonly entities: Entities;
  private readonly content: ContentReader;
  private dtd?: DtdReader;
  private doctypeLine = 1;
  private readonly stylesheetLinks: StylesheetLink[] = [];

  constructor(
    private readonly input: XmlInput,
    file: Input & { file: string },
    private readonly options: ParseOptions & { isPreview?: boolean },
  ) {
    const { length } = file.bytes;
    this.scanner = new Scanner(file, input.code);
    this.builder = new TreeBuilder(length >> 3, length, { withMarks: options.withPlaces });
    this.entities = new Entities(this.scanner, input, options.isPreview === true);
    this.content = new ContentReader(this.scanner, this.entities, this.builder, input.files.limits);
  }

  readThroughRootTag(): void {
    const { scanner } = this;
    if (!this.options.isPreview) this.entities.declaration = readDeclaration(scanner, 'version');
    else if (takeDeclarationStart(scanner)) scanner.through('>', 'The XML declaration');
    for (scanner.skipSpace(); this.readBeforeRoot(); scanner.skipSpace());
    if (scanner.peek() === END_OF_INPUT) scanner.fail('The document is empty: it has no element');
    if (scanner.peek() !== LESS || scanner.sees('<!'))
      scanner.expected('"<" and the name of the root element');
    this.entities.skipsUndeclared = this.stylesheetLinks.some(({ type = '' }) => /xsl|xml/.test(type));
    this.content.readStartTag();
  }

  readRest(): ParsedDocument {
    const { scanner, content, entities } = this;
    content.readContent();
    for (scanner.skipSpace(); content.readAside(); scanner.skipSpace());
    if (scanner.peek() !== END_OF_INPUT)
      scanner.fail(
        `Extra content after </${content.root?.text ?? ''}>: one root element must hold all the others`,
      );

    const marks = this.builder.marks();
    const tree = this.builder.finish(this.options.isShared);
    const about = (names: Set<string>, outcome: string): string[] =>
      names.size
        ? [`The DTD does not declare ${Array.from(names, (name) => `&${name};`).join(' ')}; ${outcome}`]
        : [];
    return {
      prolog: this.prolog(),
      doctypeLine: this.doctypeLine,
      tree: {
        dtd: this.dtd && factsInUse(this.dtd, tree),
        ...tree,
        ...(marks && placesOf(marks, scanner.bytes)),
      },
      missing: [...entities.missing],
      hasContentFiles: entities.hasContentFiles,
      warnings: [
        ...about(entities.supplied, "HTML's characters are used"),
        ...about(entities.skipped, 'the text is left out, as by a browser'),
      ],
    };
  }

  prolog(): Prolog {
    const { publicId, systemId } = this.dtd?.identifiers ?? {};
    const { root, rootNamespace } = this.content;
    const { stylesheetLinks } = this;
    return { publicId, systemId, stylesheetLinks, rootName: localName(root?.text ?? ''), rootNamespace };
  }

  hasRunOut(): boolean {
    const { scanner } = this;
    return scanner.ranOut || (!scanner.depth && scanner.peek(1) === END_OF_INPUT);
  }

  /** Tells whether there was a comment, an instruction or the DOCTYPE. */
  private readBeforeRoot(): boolean {
    const { scanner } = this;
    const { at } = scanner;
    if (!this.dtd && scanner.take('<!DOCTYPE')) {
      this.doctypeLine = scanner.placeOf().line;
      this.dtd = new DtdReader(scanner, this.entities, this.input.skipsDefaults);
      this.dtd.readDoctype();
      return true;
    }
    if (this.options.isPreview && scanner.take('<!--')) return Boolean(scanner.through('-->', 'The comment'));
    if (!this.content.readAside()) return false;
    const markup = utf8SlicesOf(scanner.bytes)(at, scanner.at);
    if (/^<\?xml-stylesheet[\s?]/.test(markup)) this.stylesheetLinks.push(pseudoAttributesIn(markup));
    return true;
  }
}

/** The pseudo-attributes up to the first that is malformed. */
function pseudoAttributesIn(instruction: string): StylesheetLink {
  const pairs = instruction
    .slice('<?xml-stylesheet'.length)
    .matchAll(/\s*([^\s=<>"']+)\s*=\s*(?:"([^"]*)"|'([^']*)')/gy);
  return Object.fromEntries(
    Array.from(pairs, ([, name = '', double, single]) => [name, unescapeXml(double ?? single ?? '')]),
  );
}

/** Each mark is the offset of an element's tag, plus one. An element from an entity has none. */
function placesOf(marks: Int32Array, bytes: Uint8Array): Pick<TreeData, 'lines' | 'columns'> {
  const counter = new PlaceCounter(bytes);
  const columns = new Int32Array(marks.length);
  const lines = marks.map((mark, node) => {
    if (mark) columns[node] = counter.advanceTo(mark - 1).column;
    return mark && counter.line;
  });
  return { lines, columns };
}

/** A large DTD declares an ID for hundreds of elements, and the list goes with every task. */
function factsInUse({ facts, identifiers }: DtdReader, { names }: TreeData): DtdFacts {
  const used = new Set(names);
  return {
    idAttributes: facts.idAttributes.filter((pair) => pair.split(' ').every((name) => used.has(name))),
    unparsedEntities: facts.unparsedEntities,
    publicId: identifiers.publicId,
  };
}
