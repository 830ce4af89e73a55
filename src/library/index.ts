// trifold/xslt: XSLT 1.0 for a program, on its own thread.
import { checkObject, checkOptions, parametersOf, type Params } from './arguments.js';
import { badArgument, type Problem } from '../engine/errors.js';
import { startScript } from './inline-scripts.js';
import { declaredCharsetOf, writeAsDeclared } from '../engine/output/as-declared.js';
import { isHtml, isText, type Result } from '../engine/output/result.js';
import { decodeText, utf8SlicesOf } from '../engine/platform.js';
import type { Secondary } from '../engine/xslt/library/secondary.js';
import { DIALECT_NAMES, dialectNamed } from '../engine/xslt/libxslt/dialect.js';
import { byLoader, fromDisk, inTurn, toGiven } from './inputs.js';
import { Runnable } from './stylesheet.js';
import { filesAt, MAX_DOCUMENT_MB } from './url-files.js';

export { TrifoldError, type Fault } from '../engine/errors.js';

/** XML as text or bytes, or the file: URL of a file. */
export type Input = string | Uint8Array | ArrayBuffer | URL;

export interface InputOptions {
  /** What relative addresses in the input are relative to. */
  url?: string | URL;
  /** Gives what is at an absolute URL, or nothing: for includes, DTDs, entities and document(). */
  load?: (url: string) => string | Uint8Array | ArrayBuffer | null | undefined;
  /** Expand the document's xi:include elements first. Given to `compile`, it holds for every document. */
  xinclude?: boolean;
}

export interface CompileOptions extends InputOptions {
  /** Extension functions, by namespace and then by name. */
  functions?: Record<string, Record<string, (...args: never[]) => unknown>>;
  /** Follow libxslt as browsers ran it, in numbers, sorting and layout. */
  dialect?: 'libxslt';
  /** The largest stylesheet, document or loaded file, in megabytes. Default: 256. */
  maxDocumentMb?: number;
}

export interface TransformOptions extends InputOptions {
  /** Values for the stylesheet's parameters. Nothing in them is evaluated. */
  params?: Params;
}

export interface Output {
  text: string;
  /** As xsl:output encodes it. */
  bytes: Uint8Array;
  mediaType: string;
}

export interface TransformResult extends Output {
  /** From xsl:message, and about a document() that gave no nodes. */
  messages: string[];
  /** Secondary results, by their href. */
  documents: Record<string, Output>;
  /** What was passed over, such as a parameter that the stylesheet does not declare. */
  warnings: Problem[];
}

export interface Stylesheet {
  /** What is wrong in it and is passed over, or fails only if it is reached. */
  warnings: Problem[];
  transform(xml: Input, options?: TransformOptions): TransformResult;
}

const COMPILE_OPTIONS = ['url', 'load', 'xinclude', 'functions', 'dialect', 'maxDocumentMb'];
const TRANSFORM_OPTIONS = ['url', 'load', 'xinclude', 'params'];

export function compile(xsl: Input, options: CompileOptions = {}): Stylesheet {
  checkOptions(options, COMPILE_OPTIONS);
  const { functions = {}, dialect, maxDocumentMb = MAX_DOCUMENT_MB } = options;
  if (typeof maxDocumentMb !== 'number' || !(maxDocumentMb > 0))
    throw badArgument('maxDocumentMb must be a number above 0');
  if (dialect !== undefined && !DIALECT_NAMES.includes(dialect))
    throw badArgument(`There is no dialect "${dialect}"; there is ${DIALECT_NAMES.join(', ')}`);
  checkObject('functions', functions);
  for (const [namespace, module] of Object.entries(functions))
    checkObject(`functions["${namespace}"]`, module);

  const given = toGiven('stylesheet', xsl, options.url, maxDocumentMb);
  const isFile = given.path !== undefined;
  // document('') reads it again later, when the caller may have used its bytes for something else.
  const sheet = { ...given, bytes: new Uint8Array(given.bytes) };
  const read = inTurn(byLoader(options.load), isFile && fromDisk(maxDocumentMb));
  const runnable = new Runnable(
    { ...sheet, files: filesAt(read, [sheet], maxDocumentMb), code: 'bad-stylesheet' },
    dialectNamed(dialect),
  );
  // A script in a stylesheet could read any file.
  const scripts = { modules: new Map(Object.entries(functions)), start: isFile ? startScript : undefined };

  function transform(xml: Input, job: TransformOptions = {}): TransformResult {
    checkOptions(job, TRANSFORM_OPTIONS);
    const [parameters, load, own] = [
      parametersOf(job.params),
      byLoader(job.load),
      toGiven('document', xml, job.url, maxDocumentMb),
    ];
    const document = own.name === sheet.name ? { ...own, name: 'document' } : own;
    const readForDocument = inTurn(
      load,
      document.path !== undefined && fromDisk(maxDocumentMb, document.path),
    );
    const { xinclude = options.xinclude ?? false } = job;
    if (typeof xinclude !== 'boolean') throw badArgument('xinclude must be true or false');
    const messages: string[] = [];
    const result = runnable.run(
      { ...document, files: filesAt(readForDocument, [document], maxDocumentMb), code: 'malformed-document' },
      {
        parameters,
        files: filesAt(inTurn(load, read), [sheet, document], maxDocumentMb),
        scripts,
        writesFiles: true,
        onMessage: (text) => messages.push(text),
      },
      xinclude,
    );
    const written = (made: Result): Output => outputOf(runnable.dialect.laidOut(made));
    const passedOver = [
      ...runnable
        .undeclared(Object.keys(parameters))
        .map((name) => `The stylesheet has no parameter ${name}`),
      ...(result.pipes ?? []).map(
        ({ href }) => `${href} is not made: only "trifold render --out" runs pipeDocument`,
      ),
    ];
    return {
      ...written(result),
      messages,
      documents: Object.fromEntries(joined(result.secondary).map((made) => [made.href, written(made)])),
      warnings: [...(result.warnings ?? []), ...passedOver.map((cause) => ({ file: sheet.name, cause }))],
    };
  }
  return { warnings: runnable.warnings, transform };
}

/** Compiles for one use. `url` is the base of both inputs, but for one that is a file. */
export function transform(
  xml: Input,
  xsl: Input,
  options: CompileOptions & TransformOptions = {},
): TransformResult {
  checkOptions(options, [...COMPILE_OPTIONS, 'params']);
  const { params, url, ...others } = options;
  const baseOf = (input: Input): InputOptions['url'] => (input instanceof URL ? undefined : url);
  const sheet = compile(xsl, { ...others, url: baseOf(xsl) });
  const result = sheet.transform(xml, { params, url: baseOf(xml), load: others.load });
  return { ...result, warnings: [...sheet.warnings, ...result.warnings] };
}

function outputOf(result: Result): Output {
  const [bytes, charset] = [writeAsDeclared(result), declaredCharsetOf(result)];
  const usual = isText(result) ? 'text/plain' : isHtml(result) ? 'text/html' : 'application/xml';
  return {
    text: charset === 'UTF-8' ? utf8SlicesOf(bytes)() : decodeText(bytes, charset),
    bytes,
    mediaType: result.output['media-type']?.trim() || usual,
  };
}

/** Of those with one href the last stays, with those before it if it is to be appended. */
function joined(results: Secondary[]): Secondary[] {
  const byHref = new Map<string, Secondary>();
  for (const result of results) {
    const before = result.append ? (byHref.get(result.href)?.events ?? []) : [];
    byHref.set(result.href, { ...result, events: [...before, ...result.events] });
  }
  return [...byHref.values()];
}
