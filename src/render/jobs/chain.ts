import type { Extension, Hiding } from '../../config/model.js';
import { DatabaseAccess, type AskServer } from '../../sources/database/access.js';
import type { Database } from '../../sources/database/model.js';
import { TrifoldError, withMessages, type Problem } from '../../engine/errors.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import { LooseFiles } from '../../sources/files/loose-files.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { startScript } from '../../library/inline-scripts.js';
import { asDeclared } from '../../engine/output/as-declared.js';
import { isText, type Result } from '../../engine/output/result.js';
import { asDocument, isPlainDocument } from '../../engine/output/unescaped.js';
import { parseDocument, type ParsedDocument, type ParseOptions } from '../../engine/xml/document.js';
import type { XmlInput } from '../../engine/xml/input.js';
import { confineDocument, withholdText } from './document-files.js';
import { textIn } from '../../engine/xml/events.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { treeFrom } from '../../engine/xml/tree-builder.js';
import type { InitialTemplate, SourceTree, StylesheetParameters } from '../../engine/xslt/job.js';
import type { ScriptHost } from '../../engine/xslt/library/scripts.js';
import type { Pipe, Secondary } from '../../engine/xslt/library/secondary.js';
import type { Databases } from '../../engine/xslt/library/sql.js';
import { dialectNamed } from '../../engine/xslt/libxslt/dialect.js';
import type { NamedDocument } from '../../sources/source.js';
import { readXmlInput } from './inputs.js';
import * as own from '../../stylesheets/load/programs.js';
import { parseCached } from './recent-documents.js';
import { loadModules } from '../../stylesheets/load/scripts.js';
import type { Stylesheet } from '../../stylesheets/load/stylesheet.js';
import { missingStylesheetError } from '../../stylesheets/load/trust.js';
import { listHiddenFields, selectHidings } from '../../config/hidings.js';
import { hideFields } from '../../catalog/hiding.js';
import type { Content } from '../page.js';

export interface ChainJob {
  source: SourceTree | NamedDocument;
  /** The result of each stylesheet is the input of the next. */
  stylesheets: Stylesheet[];
  parameters: StylesheetParameters;
  /** Parameters for one stylesheet only, in the same order as `stylesheets`. */
  ownParameters?: StylesheetParameters[];
  extensions: Extension[];
  databases: Database[];
  /** The fields to hide in documents that a stylesheet loads itself, such as with document(). */
  hidings?: Hiding[];
  /** The source's bytes if it is not a local file, for a stylesheet that asks for the line or column of a node. */
  original?: DocumentBytes;
  /** Set if secondary results will be saved as files. */
  writesFiles?: boolean;
  /** Where the first stylesheet starts. */
  initialTemplate?: InitialTemplate;
}

/** What a chain produces besides its main result. */
export interface Byproducts {
  messages: string[];
  warnings: Problem[];
  /** The transforms that the stylesheet requested with pipeDocument, which have not run yet. */
  pipes: Pipe[];
  files: (Content & { href: string; append?: boolean })[];
}

const MAX_MESSAGES = 20;

/** Whether a chain uses only our XSLT 1.0 engine and no scripts, so it needs no imports and can be interrupted. */
export function isSelfContained({ stylesheets }: ChainJob): boolean {
  return stylesheets.every(({ engine, callsScripts }) => engine === 'own' && !callsScripts);
}

/** Stylesheets that run one after the other. */
export class Chain {
  private readonly messages = new Set<string>();
  private secondary: Secondary[] = [];
  private pipes: Pipe[] = [];
  private warnings: Problem[] = [];

  readonly source: SourceTree;

  private constructor(
    private readonly job: ChainJob,
    private readonly files: SiteFiles,
    private readonly databases: DatabaseAccess,
    private readonly saxon?: Pick<typeof own, 'transform'>,
    private readonly modules: ScriptHost['modules'] = new Map(),
  ) {
    const { source } = job;
    this.source =
      'tree' in source
        ? source
        : {
            name: source.name,
            tree: parseDocument(readXmlInput(source, files), { isShared: false }).tree,
            isFile: true,
          };
  }

  /** Calls `work` with a chain: synchronously if it is self-contained, else once SaxonJS and the scripts have loaded. */
  static use<T>(
    job: ChainJob,
    files: SiteFiles,
    askServer: AskServer,
    work: (chain: Chain) => T,
  ): T | Promise<T> {
    const { stylesheets, extensions } = job;
    const databases = new DatabaseAccess(job.databases, files, askServer);
    if (isSelfContained(job)) return work(new Chain(job, files, databases));
    return Promise.all([
      stylesheets.some(({ engine }) => engine === 'saxon')
        ? import('../../stylesheets/saxon/engine.js')
        : undefined,
      loadModules(stylesheets.some(({ callsScripts }) => callsScripts) ? extensions : [], files),
    ]).then(([saxon, modules]) => work(new Chain(job, files, databases, saxon, modules)));
  }

  run(first = this.source, paging: StylesheetParameters = {}): Result {
    try {
      return this.runEach(first, paging);
    } catch (error) {
      throw withMessages(error, [...this.messages]);
    }
  }

  private runEach(first: SourceTree, paging: StylesheetParameters): Result {
    const { stylesheets, ownParameters, original, hidings, writesFiles = false } = this.job;
    const { files, modules } = this;
    const parameters = Object.assign({}, this.job.parameters, paging);
    const onMessage = (text: string): unknown => this.messages.size < MAX_MESSAGES && this.messages.add(text);
    [this.secondary, this.pipes, this.warnings] = [[], [], []];
    let result: Result = { events: [], output: {} };
    for (const [n, stylesheet] of stylesheets.entries()) {
      const source = n ? { name: first.name, tree: resultToTree(result, stylesheets[n - 1]) } : first;
      const made = ((stylesheet.engine === 'saxon' && this.saxon) || own).transform(stylesheet, {
        source,
        original,
        initialTemplate: n ? undefined : this.job.initialTemplate,
        parameters: ownParameters ? { ...parameters, ...ownParameters[n] } : parameters,
        files: hidings ? withholdText(files, files, { hidings }) : files,
        parse: (input, options) => parseLoadedDocument(input, options, files, hidings),
        scripts: { modules, start: startScript },
        databases: () => this.getTrustedDatabases(stylesheet),
        heapMb: files.limits.workerHeapMb,
        writesFiles,
        onMessage,
        onSingleUse: () => void (files.dependencies.singleUse = true),
      });
      this.secondary = this.secondary.concat(made.secondary);
      this.pipes = this.pipes.concat(made.pipes?.map((pipe) => this.runnable(pipe, stylesheet)) ?? []);
      this.warnings = this.warnings.concat(made.warnings ?? []);
      result = made;
    }
    return result;
  }

  /** Runs the chain, and formats the result as the last stylesheet's dialect (such as libxslt) would. */
  finish(first?: SourceTree, paging?: StylesheetParameters): Result {
    return this.applyDialectLayout(this.run(first, paging));
  }

  private applyDialectLayout(result: Result): Result {
    return dialectNamed(this.job.stylesheets.at(-1)?.dialect).laidOut(result);
  }

  byproducts(): Byproducts {
    const { secondary, pipes, warnings } = this;
    if (this.job.writesFiles) {
      const files = secondary.map((result) => ({
        href: result.href,
        append: result.append,
        ...asDeclared(this.applyDialectLayout(result)),
      }));
      return { messages: [...this.messages], warnings, files, pipes };
    }
    const unwritten = [...secondary, ...pipes]
      .slice(0, MAX_MESSAGES)
      .map(({ href }) => `${href} is not written: only "render --out" writes files`);
    return { messages: [...this.messages, ...unwritten], warnings, files: [], pipes: [] };
  }

  /** Any module can override another's variables and templates, so all of a stylesheet's modules must be trusted. */
  private getTrustedDatabases({ untrusted }: Stylesheet): Databases {
    if (untrusted)
      throw new Error(`Only a stylesheet in stylesheets/ may use a database, and ${untrusted} is not there`);
    return this.databases;
  }

  private runnable(pipe: Pipe, { name: file }: Stylesheet): Pipe {
    const stages = pipe.stages.map((stage) => {
      const stylesheet = this.files.findRunnableStylesheet(stage.stylesheet);
      if (!stylesheet) throw missingStylesheetError(stage.stylesheet, this.files, { file });
      return { ...stage, stylesheet };
    });
    return { ...pipe, stages };
  }
}

/** Parses a document that a stylesheet loads itself, with the same file limits and hidden fields as a source. */
function parseLoadedDocument(
  input: XmlInput,
  options: ParseOptions | undefined,
  files: SiteFiles,
  hidings?: Hiding[],
): ParsedDocument {
  const { name } = input;
  const readable = files instanceof LooseFiles ? files : confineDocument(name, files);
  const document = parseCached({ ...input, files: readable }, options);
  if (!hidings) return document;
  const applying = document.hasContentFiles ? hidings : selectHidings(hidings, name, document.prolog, files);
  return { ...document, tree: hideFields(document.tree, listHiddenFields(applying)) };
}

/** Converts a result to the source tree of the next stylesheet. */
export function resultToTree(result: Result, maker: Stylesheet | undefined): TreeData {
  const file = maker?.name ?? '';
  const events = isText(result) ? [{ kind: 'raw', text: textIn(result.events) } as const] : result.events;
  try {
    return treeFrom(isPlainDocument(events) ? events : asDocument(events, file));
  } catch (error) {
    if (!(error instanceof TrifoldError)) throw error;
    const why = isText(result) ? 'it is text' : error.fault.cause;
    throw new TrifoldError({
      code: 'transform-failed',
      file,
      cause: `The result is not an XML document, so the next stylesheet cannot read it: ${why}`,
    });
  }
}
