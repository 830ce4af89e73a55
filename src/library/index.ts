// trifold-xslt, which is also trifold/xslt: XSLT 1.0 and XPath 1.0 for a program, on its own thread.
import { checkOptions } from './arguments.js';
import { compiled, compiledLater, COMPILE_OPTIONS } from './compile.js';
import { parsed } from './documents.js';
import { selected } from './select.js';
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

export { TrifoldError, type Fault, type Problem } from '../engine/errors.js';
export type * from './types.js';

/**
 * Compiles a stylesheet, for many documents.
 * @example compile(xsl).transform(xml, { params: { year: 1999 } }).text
 */
export function compile(xsl: Input, options: CompileOptions = {}): Stylesheet {
  return compiled(xsl, options);
}

/**
 * Compiles a stylesheet whose includes must be waited for.
 * @example await compileAsync(xsl, { url, load: async (url) => (await fetch(url)).text() })
 */
export function compileAsync(xsl: Input, options: Async<CompileOptions> = {}): Promise<Stylesheet> {
  return compiledLater(xsl, options);
}

/**
 * Compiles for one use. `url` is the base of both inputs, but for one that is a file.
 * @example transform('<films/>', xsl).text
 */
export function transform(
  xml: Input,
  xsl: Input,
  options: CompileOptions & TransformOptions = {},
): TransformResult {
  const [forSheet, forDocument] = parted(xml, xsl, options);
  const sheet = compiled(xsl, forSheet);
  return withWarningsOf(sheet, sheet.transform(xml, forDocument));
}

/**
 * As `transform`, with a `load` that may give promises. No message or extension function is seen to run twice.
 * @example (await transformAsync(xml, xsl, { url, load: async (url) => (await fetch(url)).text() })).text
 */
export async function transformAsync(
  xml: Input,
  xsl: Input,
  options: Async<CompileOptions & TransformOptions> = {},
): Promise<TransformResult> {
  const [forSheet, forDocument] = parted(xml, xsl, options);
  const sheet = await compiledLater(xsl, forSheet);
  return withWarningsOf(sheet, await sheet.transformAsync(xml, forDocument));
}

/**
 * Reads a document once, for many transforms and queries.
 * @example const films = parse('<films><film>Ran</film></films>');
 */
export function parse(xml: Input, options: ParseOptions = {}): XmlNode {
  return parsed(xml, options);
}

/**
 * Evaluates XPath 1.0 at a node. For a DOM, the nodes that it gives are that DOM's own.
 * @example select('//film[@year > $year]', films, { variables: { year: 1999 } })
 */
export function select<Node extends DomNodeLike = XmlNode>(
  xpath: string,
  context: Input,
  options: SelectOptions = {},
): XPathValue<Node> {
  return selected(xpath, context, options) as XPathValue<Node>;
}

function parted<Options extends Async<CompileOptions & TransformOptions>>(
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
