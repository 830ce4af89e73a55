// Applies one stylesheet to documents, as xsltproc does.
import { existsSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { faultOf, messageOf, TrifoldError, type Problem } from '../../engine/errors.js';
import { parseDocument, readProlog } from '../../engine/xml/document.js';
import { restricted, resolveName, type Files, type XmlInput } from '../../engine/xml/input.js';
import { selectStylesheetHref } from '../../engine/xml/stylesheet-links.js';
import type { Transformation, Transformed, TreeNode } from '../../engine/xslt/job.js';
import { readSource, type Source } from '../documents.js';
import { toTreeNode } from '../held.js';
import { startScript } from '../inline-scripts.js';
import { wrapTree, locate } from '../nodes.js';
import { selectXPath } from '../select.js';
import { Runnable } from '../stylesheet.js';
import type { XmlNode } from '../types.js';
import { Exit, STATUS, type Arguments } from './arguments.js';
import { LocalFiles, toPath } from './files.js';
import { parseHtmlDocument } from './html.js';
import { serializeResult, XSLTPROC } from './written.js';
import type { Effect } from './effects.js';

const TERMINATED = /^XTMM9000: [^:]*:[^:]*: (.*)/s;

export function toFailure(error: unknown): Effect {
  const status = error instanceof Exit ? error.status : STATUS.failed;
  return { kind: 'fail', text: messageOf(error), status };
}

function failingWith<T>(status: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Exit ? error : new Exit(status, messageOf(error));
  }
}

export class Job {
  readonly documents: string[];
  private readonly files: LocalFiles;
  private readonly sheet: Runnable;

  /** Throws if the stylesheet cannot be read or compiled. */
  constructor(
    private readonly given: Arguments,
    private readonly emit: (effect: Effect) => void,
  ) {
    this.files = new LocalFiles(given);
    const [argument = '', ...others] = given.files;
    const first = this.files.resolveArgument(argument);
    const named = this.findLinkedStylesheet(first);
    this.sheet = this.compile(named ?? first);
    this.documents = named === undefined ? others : [argument];
  }

  reportStylesheetWarnings(): void {
    for (const warning of this.sheet.warnings) this.warn(warning);
  }

  /** A document that fails does not stop the others. */
  run(document: string): void {
    try {
      this.write(this.transform(this.files.resolveArgument(document)));
    } catch (error) {
      this.emit(toFailure(error));
    }
  }

  private readonly say = (text: string): void => {
    this.emit({ kind: 'say', text });
  };

  private warn({ file, line, cause }: Problem): void {
    this.say(`warning: ${[file, line].filter(Boolean).join(':')}: ${cause}`);
  }

  /** The first file may be a document with an xml-stylesheet instruction. */
  private findLinkedStylesheet(name: string): string | undefined {
    const content = this.files.read(name);
    const prolog = content && readProlog(content);
    const href = typeof prolog === 'object' ? selectStylesheetHref(prolog.stylesheetLinks) : undefined;
    return href === undefined ? undefined : resolveName(this.files, href, this.files.urlOf(name));
  }

  private readInput(name: string, code: XmlInput['code']): XmlInput {
    const content = this.files.read(name);
    if (!content) throw new TrifoldError({ code, file: name, cause: 'It is missing, or cannot be read' });
    return { name, files: this.files, code, ...content };
  }

  private compile(name: string): Runnable {
    const input = failingWith(STATUS.unreadableStylesheet, () => this.readInput(name, 'bad-stylesheet'));
    try {
      return new Runnable(input, XSLTPROC, undefined, this.given.nesting);
    } catch (error) {
      failingWith(STATUS.unreadableStylesheet, () => parseDocument(input));
      throw new Exit(STATUS.badStylesheet, messageOf(error));
    }
  }

  private read(name: string): Source {
    const { switches, encoding } = this.given;
    const input = {
      charset: encoding,
      skipsDefaults: switches.has('nodtdattr'),
      ...this.readInput(name, 'malformed-document'),
    };
    if (switches.has('html')) return { name, tree: parseHtmlDocument(input), isFile: true, warnings: [] };
    const skipsDtd = switches.has('novalid');
    const source = readSource(
      skipsDtd ? { ...input, files: withoutDtd(input) } : input,
      switches.has('xinclude'),
    );
    for (const warning of source.warnings) this.warn(warning);
    for (const file of skipsDtd ? [] : source.missing)
      this.warn({ file: name, cause: `${file} cannot be loaded` });
    return source;
  }

  private transform(name: string): Transformed {
    const source = failingWith(STATUS.badDocument, () => this.read(name));
    const parameters = failingWith(STATUS.stopped, () => this.evaluateParameters(source));
    const scripts = { modules: new Map<string, never>(), start: startScript };
    try {
      const result = this.sheet.run({
        source,
        ...parameters,
        files: this.files,
        scripts,
        writesFiles: true,
        onMessage: this.say,
      });
      for (const warning of result.warnings ?? []) this.warn(warning);
      return result;
    } catch (error) {
      const last = TERMINATED.exec(faultOf(error).cause)?.[1];
      this.say(last ?? messageOf(error));
      throw new Exit(STATUS.stopped, `no result for ${name}`);
    }
  }

  private evaluateParameters({ name, tree }: Source): Pick<Transformation, 'parameters' | 'nodeParameters'> {
    const parameters = new Map<string, string | number | boolean>();
    const nodeParameters = new Map<string, TreeNode[]>();
    let root: XmlNode | undefined;
    const getRoot = (): XmlNode => (root ??= wrapTree(tree, this.files.urlOf(name)).nodeAt(0) as XmlNode);
    for (const parameter of this.given.parameters) {
      const value = parameter.isXPath ? selectXPath(parameter.value, getRoot(), {}) : parameter.value;
      if (Array.isArray(value))
        nodeParameters.set(parameter.name, value.flatMap((node) => locate(node) ?? []).map(toTreeNode));
      else parameters.set(parameter.name, value);
    }
    return { parameters: Object.fromEntries(parameters), nodeParameters: Object.fromEntries(nodeParameters) };
  }

  private write(result: Transformed): void {
    const { output, switches } = this.given;
    const base = this.files.urlOf(output ?? `${resolve()}/`);
    for (const made of result.secondary) {
      // Escape "#", "?" and a stray "%", which are part of the file name here and not URL syntax.
      const hrefs = [...(made.within ?? []), made.href].map((href) =>
        href.replace(/[#?]|%(?![\da-f]{2})/gi, encodeURIComponent),
      );
      const path = toPath(hrefs.reduce((outer, href) => new URL(href, outer).href, base));
      this.save(path, serializeResult(made), made.append);
    }
    const bytes = serializeResult(result);
    if (!bytes.length) return;
    if (output !== undefined && output !== '-') this.save(toPath(output), bytes);
    else if (!switches.has('noout')) this.emit({ kind: 'print', bytes });
  }

  private save(path: string, bytes: Uint8Array, appends?: boolean): void {
    const flag = this.findForbiddingFlag(resolve(path));
    if (flag) throw new Exit(STATUS.failed, `${path} is not written, because of ${flag}`);
    this.emit({ kind: 'save', path, bytes, appends });
  }

  private findForbiddingFlag(path: string): string | undefined {
    const { switches, subtree } = this.given;
    if (switches.has('nowrite')) return '--nowrite';
    if (switches.has('nomkdir') && !existsSync(dirname(path))) return '--nomkdir';
    const isOutside = subtree !== undefined && !join(path, sep).startsWith(join(resolve(subtree), sep));
    return isOutside ? '--writesubtree' : undefined;
  }
}

/** Hides a document's external DTD. The internal subset and the entities that it declares are still read. */
function withoutDtd({ name, files, bytes }: XmlInput): Files {
  return restricted(files, (other) => {
    const prolog = readProlog({ bytes });
    const systemId = typeof prolog === 'object' ? prolog.systemId : undefined;
    return systemId === undefined || other !== resolveName(files, systemId, files.urlOf(name));
  });
}
