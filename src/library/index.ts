// The entry point of trifold-xslt and trifold/xslt: XSLT 1.0 and XPath 1.0, run on the caller's thread.
import type { Module } from '../engine/xslt/modules.js';
import { checkOptions } from './arguments.js';
import { COMPILE_OPTIONS, Compiler } from './compile.js';
import { parseInput } from './documents.js';
import { toReader } from './inputs.js';
import { selectXPath } from './select.js';
import type {
  Async,
  CompileOptions,
  DomNodeLike,
  Input,
  ParseOptions,
  SelectOptions,
  Stylesheet,
  TransformOptions,
  TransformResult,
  XmlNode,
  XPathValue,
} from './types.js';
import { retryUntilLoaded } from './waiting.js';

export { TrifoldError, type Fault, type Problem } from '../engine/errors.js';
export type * from './types.js';

/**
 * Compiles a stylesheet once, to transform many documents.
 * @example compile(xsl).transform(xml, { params: { year: 1999 } }).text
 */
export function compile(xsl: Input, options: CompileOptions = {}): Stylesheet {
  return new Compiler(xsl, options).compile(toReader);
}

/**
 * Compiles a stylesheet whose includes are loaded asynchronously.
 * @example await compileAsync(xsl, { url, load: async (url) => (await fetch(url)).text() })
 */
export async function compileAsync(xsl: Input, options: Async<CompileOptions> = {}): Promise<Stylesheet> {
  const [compiler, modules] = [new Compiler(xsl, options), new Map<string, Module>()];
  return retryUntilLoaded((readerFor) => compiler.compile(readerFor, modules));
}

/**
 * Compiles a stylesheet and transforms one document. `url` is the base URL of each input that is not a file.
 * @example transform('<films/>', xsl).text
 */
export function transform(
  xml: Input,
  xsl: Input,
  options: CompileOptions & TransformOptions = {},
): TransformResult {
  const [forSheet, forDocument] = splitOptions(xml, xsl, options);
  const sheet = compile(xsl, forSheet);
  return withWarningsOf(sheet, sheet.transform(xml, forDocument));
}

/**
 * Like `transform`, but `load` may return a promise. Messages and extension function calls are not repeated.
 * @example (await transformAsync(xml, xsl, { url, load: async (url) => (await fetch(url)).text() })).text
 */
export async function transformAsync(
  xml: Input,
  xsl: Input,
  options: Async<CompileOptions & TransformOptions> = {},
): Promise<TransformResult> {
  const [forSheet, forDocument] = splitOptions(xml, xsl, options);
  const sheet = await compileAsync(xsl, forSheet);
  return withWarningsOf(sheet, await sheet.transformAsync(xml, forDocument));
}

/**
 * Parses a document once, for many transforms and queries.
 * @example const films = parse('<films><film>Ran</film></films>');
 */
export function parse(xml: Input, options: ParseOptions = {}): XmlNode {
  return parseInput(xml, options);
}

/**
 * Evaluates XPath 1.0 at a node. If the context is a DOM node, the result contains that DOM's own nodes.
 * @example select('//film[@year > $year]', films, { variables: { year: 1999 } })
 */
export function select<Node extends DomNodeLike = XmlNode>(
  xpath: string,
  context: Input,
  options: SelectOptions = {},
): XPathValue<Node> {
  return selectXPath(xpath, context, options) as XPathValue<Node>;
}

function splitOptions<Options extends Async<CompileOptions & TransformOptions>>(
  xml: Input,
  xsl: Input,
  options: Options,
): [Omit<Options, 'params'>, Pick<TransformOptions, 'params' | 'url'> & { load: Options['load'] }] {
  checkOptions(options, [...COMPILE_OPTIONS, 'params']);
  const { params, ...others } = options;
  const baseOf = (input: Input): TransformOptions['url'] => (input instanceof URL ? undefined : options.url);
  return [
    { ...others, url: baseOf(xsl) },
    { params, url: baseOf(xml), load: options.load },
  ];
}

function withWarningsOf({ warnings }: Stylesheet, result: TransformResult): TransformResult {
  result.warnings.unshift(...warnings);
  return result;
}
