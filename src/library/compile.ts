import { badArgument } from '../engine/errors.js';
import { asDeclared } from '../engine/output/as-declared.js';
import type { Result } from '../engine/output/result.js';
import { parseDocument, type ParsedDocument } from '../engine/xml/document.js';
import type { Transformation } from '../engine/xslt/job.js';
import { DIALECT_NAMES, dialectNamed } from '../engine/xslt/libxslt/dialect.js';
import type { Module } from '../engine/xslt/modules.js';
import { checkObject, checkOptions } from './arguments.js';
import { fromDisk, startScript } from './disk.js';
import { checkSizeLimit, loadSource, splitParams, type Source } from './documents.js';
import { beginCall } from './dom-trees.js';
import { toTreeNode } from './held.js';
import { toReader, chainReaders, resolveInput, type ResolvedInput } from './inputs.js';
import { mergeByHref, toOutput } from './outputs.js';
import { Runnable } from './stylesheet.js';
import type {
  Async,
  CompileOptions,
  Input,
  Output,
  Stylesheet,
  TransformOptions,
  TransformResult,
} from './types.js';
import { createUrlFiles, type Read } from './url-files.js';
import { retryUntilLoaded, type ReaderFor } from './waiting.js';

export const COMPILE_OPTIONS = ['url', 'load', 'xinclude', 'functions', 'dialect', 'maxDocumentMb'];
const TRANSFORM_OPTIONS = ['url', 'load', 'xinclude', 'params'];

type RetryState = Pick<Transformation, 'answers' | 'parse'>;

export class Compiler {
  private readonly sheet: ResolvedInput;
  private readonly maxDocumentMb: number;

  constructor(
    xsl: Input,
    private readonly options: Async<CompileOptions>,
  ) {
    checkOptions(options, COMPILE_OPTIONS);
    const { functions = {}, dialect, url } = options;
    this.maxDocumentMb = checkSizeLimit({ maxDocumentMb: options.maxDocumentMb });
    if (dialect !== undefined && !DIALECT_NAMES.includes(dialect))
      throw badArgument(`There is no dialect "${dialect}"; there is ${DIALECT_NAMES.join(', ')}`);
    checkObject('functions', functions);
    for (const [namespace, module] of Object.entries(functions))
      checkObject(`functions["${namespace}"]`, module);
    beginCall();
    const given = resolveInput('stylesheet', xsl, url, this.maxDocumentMb);
    // Copy the bytes, because document('') reads them later, when the caller may have reused the buffer.
    this.sheet = { ...given, located: undefined, bytes: new Uint8Array(given.bytes) };
    this.options = { ...options };
  }

  compile(readerFor: ReaderFor, modules?: Map<string, Module>): Stylesheet {
    const { sheet, maxDocumentMb, options } = this;
    const files = createUrlFiles(this.stylesheetReader(readerFor), [sheet], maxDocumentMb);
    const input = { ...sheet, files, code: 'bad-stylesheet' } as const;
    const runnable = new Runnable(input, dialectNamed(options.dialect), modules);
    return {
      warnings: runnable.warnings,
      transform: (xml, job = {}) => this.prepare(runnable, xml, job)(toReader),
      transformAsync: async (xml, job = {}) =>
        retryUntilLoaded(this.prepare(runnable, xml, job, { answers: [], parse: parsingOnce() })),
    };
  }

  private stylesheetReader(readerFor: ReaderFor): Read {
    const disk = this.sheet.path === undefined ? undefined : fromDisk(this.maxDocumentMb);
    return chainReaders(readerFor(this.options.load), disk);
  }

  /** Captures the inputs and returns a function that runs the transform. `retryState` is shared by asynchronous retries. */
  private prepare(
    runnable: Runnable,
    xml: Input,
    job: Async<TransformOptions>,
    retryState?: RetryState,
  ): (readerFor: ReaderFor) => TransformResult {
    const { sheet, maxDocumentMb, options } = this;
    checkOptions(job, TRANSFORM_OPTIONS);
    beginCall();
    const { plain, nodes } = splitParams(job.params);
    const document = resolveInput('document', xml, job.url, maxDocumentMb);
    if (document.name === sheet.name) document.name = 'document';
    const { xinclude = options.xinclude } = job;
    // A script could read any file, so only a stylesheet that was given as a file may run one.
    const scripts = {
      modules: new Map(Object.entries(options.functions ?? {})),
      start: sheet.path === undefined ? undefined : startScript,
    };
    const undeclared = runnable.findUndeclared([...Object.keys(plain), ...Object.keys(nodes)]);
    let source: Source | undefined;

    return (readerFor) => {
      const load = readerFor(job.load);
      const messages: string[] = [];
      source ??= loadSource(document, load, { xinclude, maxDocumentMb });
      const read = chainReaders(load, this.stylesheetReader(readerFor));
      const result = runnable.run({
        source,
        original: document,
        parameters: plain,
        nodeParameters: Object.fromEntries(
          Object.entries(nodes).map(([name, all]) => [name, all.map(toTreeNode)]),
        ),
        files: createUrlFiles(read, [sheet, document], maxDocumentMb),
        scripts,
        writesFiles: true,
        onMessage: (text) => messages.push(text),
        ...retryState,
      });
      // The line breaks that the dialect adds go into the text, but not into the DOM.
      const written = (made: Result): Output =>
        toOutput(asDeclared(runnable.dialect.laidOut(made)), () => made);
      const ignored = [
        ...undeclared.map((name) => `The stylesheet has no parameter ${name}`),
        ...(result.pipes ?? []).map(
          ({ href }) => `${href} is not made: only "trifold render --out" runs pipeDocument`,
        ),
      ];
      return Object.assign(written(result), {
        messages,
        documents: Object.fromEntries(
          mergeByHref(result.secondary).map((made) => [made.href, written(made)]),
        ),
        warnings: [
          ...source.warnings,
          ...(result.warnings ?? []),
          ...ignored.map((cause) => ({ file: sheet.name, cause })),
        ],
      });
    };
  }
}

function parsingOnce(): typeof parseDocument {
  const known = new Map<string, ParsedDocument>();
  return (input, options) => {
    const document = (!options && known.get(input.name)) || parseDocument(input, options);
    known.set(input.name, document);
    return document;
  };
}
