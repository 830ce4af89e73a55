// The entry point of trifold/transformer: XSLT 1.0, 2.0 and 3.0, run in worker threads with the server's limits.
import { asTrifoldError, badArgument } from '../../engine/errors.js';
import { eventsIn } from '../../engine/xml/markup.js';
import { isName } from '../../engine/xml/names.js';
import { XSL } from '../../engine/xslt/elements.js';
import { DIALECT_NAMES } from '../../engine/xslt/libxslt/dialect.js';
import { checkOptions, describeType, parametersOf } from '../arguments.js';
import { beginCall } from '../dom-trees.js';
import { resolveInput } from '../inputs.js';
import { toOutput } from '../outputs.js';
import type { Input, Output, TransformResult } from '../types.js';
import { NO_CONFIG } from '../../config/model.js';
import { detectLayout } from '../../sources/files/layout.js';
import { withDefaults, type Limits } from '../../common/limits.js';
import { PACKAGE_ROOT } from '../../common/package.js';
import { Site } from '../../server/site/site.js';
import { toDownload, type Download } from '../../sources/origin/copy.js';
import { SILENT } from '../../common/log.js';

export { TrifoldError, type Fault } from '../../engine/errors.js';

export interface TransformerOptions {
  limits?: Partial<Limits>;
  /** The folder for compiled stylesheets. Default: trifold in the user's cache folder. */
  cacheDir?: string;
}

export interface JobOptions {
  params?: Record<string, string | number | boolean | undefined>;
  xinclude?: boolean;
  dialect?: 'libxslt';
  /** The template to start with: `name`, `Q{uri}name` or `xsl:initial-template`. The document may then be null. */
  initialTemplate?: string;
}

export interface Transformer {
  /** @example (await transformer.transform(invoice, new URL('invoice.xsl', import.meta.url))).text */
  transform(xml: Input | null | undefined, xsl: Input, options?: JobOptions): Promise<TransformResult>;
  /** Terminates the worker threads. */
  close(): Promise<void>;
}

/** @example const transformer = createTransformer({ limits: { timeLimitMs: 2000 } }); */
export function createTransformer(options: TransformerOptions = {}): Transformer {
  checkOptions(options, ['limits', 'cacheDir']);
  const { maxDocumentMb } = withDefaults(options.limits);
  // Only a stylesheet that is given as a file may read files, so the two kinds use separate workers.
  const sites = new Map<boolean, Site>();
  let isClosed = false;
  const siteFor = (isFile: boolean): Site => {
    const site =
      sites.get(isFile) ??
      new Site({
        ...options,
        layout: detectLayout(PACKAGE_ROOT),
        config: NO_CONFIG,
        log: SILENT,
        loose: isFile ? 'for stylesheets' : 'no files',
      });
    sites.set(isFile, site);
    return site;
  };

  async function transform(
    xml: Input | null | undefined,
    xsl: Input,
    job: JobOptions = {},
  ): Promise<TransformResult> {
    if (isClosed) throw badArgument('The transformer is closed');
    checkOptions(job, ['params', 'xinclude', 'dialect', 'initialTemplate']);
    const { xinclude = false, dialect } = job;
    if (typeof xinclude !== 'boolean')
      throw badArgument(`xinclude must be true or false, not ${describeType(xinclude)}`);
    if (dialect !== undefined && !DIALECT_NAMES.includes(dialect))
      throw badArgument(`There is no dialect "${dialect}"`);
    const hasSource = xml !== null && xml !== undefined;
    const name = job.initialTemplate === undefined ? undefined : expandTemplateName(job.initialTemplate);
    if (!hasSource && !name)
      throw badArgument('There is no document, which only a transform with initialTemplate may lack');
    beginCall();
    const [document, sheet] = [
      resolveInput('document', xml ?? '<placeholder/>', undefined, maxDocumentMb),
      resolveInput('stylesheet', xsl, undefined, maxDocumentMb),
    ];
    const downloadOf = ({ bytes, charset }: typeof document): Download =>
      toDownload(new Uint8Array(bytes), charset);
    const site = siteFor(sheet.path !== undefined);
    const settings = {
      parameters: parametersOf(job.params),
      xinclude,
      dialect,
      initialTemplate: name ? { name, hasSource } : undefined,
      writesFiles: true,
      original: downloadOf(document),
      embedded: sheet.path === undefined ? { content: downloadOf(sheet) } : undefined,
    };
    const render = (): ReturnType<Site['renderer']['renderFiles']> =>
      site.renderer.renderFiles(document.path ?? 'document', [sheet.path ?? 'stylesheet'], settings);
    const { page, files, messages, warnings } = await site.scheduler.queue
      .admit(sheet.name, render)
      .catch((error: unknown) => {
        throw asTrifoldError(error);
      });
    const documents = Object.fromEntries(files.map((file) => [file.href, outputOf(file)]));
    return Object.assign(outputOf(page), { messages, documents, warnings });
  }

  return {
    transform,
    async close() {
      isClosed = true;
      await Promise.all(Array.from(sites.values(), (site) => site.close()));
    },
  };
}

function expandTemplateName(name: unknown): string {
  if (typeof name !== 'string')
    throw badArgument(`initialTemplate must be a string, not ${describeType(name)}`);
  const [, uri = '', local = ''] = /^(?:Q\{([^{}]*)\})?(.*)$/s.exec(name.replace(/^xsl:/, `Q{${XSL}}`)) ?? [];
  if (!isName(local) || local.includes(':'))
    throw badArgument(
      `initialTemplate is "${name}"; it must be a name with no prefix, Q{uri}name or xsl:initial-template`,
    );
  return `Q{${uri}}${local}`;
}

function outputOf(written: Parameters<typeof toOutput>[0]): Output {
  const method = /html/.test(written.mediaType) ? 'html' : /xml/.test(written.mediaType) ? 'xml' : 'text';
  return toOutput(written, (text) => ({
    output: { method },
    events: method === 'text' ? [text] : eventsIn(text.replace(/^(<\?xml\s[^>]*>|<!DOCTYPE[^>]*>|\s)+/i, '')),
  }));
}
