import type { Extension, Profile } from '../config/model.js';
import { TrifoldError } from '../errors.js';
import { writeAsDeclared } from '../output/as-declared.js';
import { charsetOf } from '../output/charset.js';
import { withPublicLinks } from '../output/links.js';
import { toPage, type Content, type Page } from '../output/page.js';
import { contentOf, type Result } from '../output/result.js';
import { NO_FILES } from '../source/files.js';
import type { SiteFiles } from '../source/site-files.js';
import { parseDocument } from '../xml/document.js';
import type { ItemIndex } from '../xml/item-index.js';
import { asBuffer } from '../xml/shared-memory.js';
import { loadModules, type LoadedModules } from '../xslt/host/scripts.js';
import type { Secondary } from '../xslt/host/secondary.js';
import { transform, type Stylesheet, type StylesheetParameters } from '../xslt/run.js';
import { keptTree, treeOf, type SourceTree } from '../xslt/source-trees.js';
import { renderWindow } from './paging.js';
import type { View } from './request.js';

export interface ChainJob {
  name: string;
  xml: Uint8Array;
  /** Unique to these bytes. */
  version: number;
  skeleton?: string;
  /** Each result feeds the next. */
  stylesheets: Stylesheet[];
  parameters: StylesheetParameters;
  extensions: Extension[];
  /** Secondary results will be saved. */
  writesFiles?: boolean;
}

export interface RenderJob extends ChainJob {
  /** Without one, xsl:output decides the bytes. */
  profile?: Profile;
  /** Given if the first stylesheet pages. */
  index?: ItemIndex;
  view: View;
}

/** What a chain gives beside its result. */
export interface Aside {
  messages: string[];
  files: { href: string; append?: boolean; bytes: Uint8Array }[];
}

const MOST_MESSAGES = 20;

/** In a worker: the stylesheets before the one that pages. */
export async function pipe(job: ChainJob, files: SiteFiles): Promise<Aside & { xml: Uint8Array }> {
  const chain = await Chain.open(job, files);
  const xml = asDocument(chain.run(chain.whole()), job.stylesheets.at(-1));
  return { ...chain.aside(), xml };
}

/** In a worker: a finished page. */
export async function render(job: RenderJob, files: SiteFiles): Promise<Aside & { page: Page }> {
  const { name, index, profile } = job;
  const chain = await Chain.open(job, files);
  const stylesheet = job.stylesheets.at(-1)?.names[0];
  const run = (source: SourceTree, paging?: StylesheetParameters): Result =>
    withPublicLinks(files.mount, chain.run(source, paging));
  const content = (): Content => {
    if (index && profile)
      return renderWindow({ ...job, index, profile }, (xml, paging) => run(chain.treeOf(xml), paging));
    const result = run(chain.whole());
    return profile ? contentOf(result, charsetOf(profile)) : { mediaType: '', body: writeAsDeclared(result) };
  };
  try {
    return { page: { ...toPage(content()), stylesheet }, ...chain.aside() };
  } catch (error) {
    if (!(error instanceof TrifoldError) || error.fault.file) throw error;
    throw new TrifoldError({
      ...error.fault,
      file: error.fault.code === 'transform-failed' ? stylesheet : name,
    });
  }
}

class Chain {
  private readonly messages = new Set<string>();
  private secondary: Secondary[] = [];

  private constructor(
    private readonly job: ChainJob,
    private readonly files: SiteFiles,
    private readonly modules: LoadedModules,
  ) {}

  static async open(job: ChainJob, files: SiteFiles): Promise<Chain> {
    const needed = job.stylesheets.some(({ callsScripts }) => callsScripts) ? job.extensions : [];
    return new Chain(job, files, await loadModules(needed, files));
  }

  /** The document as a source. A script could change its tree, so then none is kept. */
  whole(): SourceTree {
    const {
      name,
      xml,
      version,
      stylesheets: [first],
    } = this.job;
    if (!first || first.callsScripts) return this.treeOf(asBuffer(xml).toString());
    return keptTree(`${version} ${first.hash}`, xml, this.files.urlOf(name), this.files.limits.workerHeapMb);
  }

  treeOf(xml: string): SourceTree {
    return treeOf(xml, this.files.urlOf(this.job.name));
  }

  run(tree: SourceTree, paging: StylesheetParameters = {}): Result {
    const { name, skeleton, stylesheets, writesFiles = false } = this.job;
    const { files, modules } = this;
    const parameters = { ...this.job.parameters, ...paging };
    const onMessage = (text: string): unknown =>
      this.messages.size < MOST_MESSAGES && this.messages.add(text);
    this.secondary = [];
    let result: Result = { text: '', syntax: 'xml', output: {} };
    for (const [n, stylesheet] of stylesheets.entries()) {
      const source = n
        ? { name, tree: this.treeOf(asBuffer(asDocument(result, stylesheets[n - 1])).toString()) }
        : { name, tree, skeleton };
      const made = transform({ stylesheet, source, parameters, files, modules, writesFiles, onMessage });
      this.secondary.push(...made.secondary);
      result = made;
    }
    return result;
  }

  aside(): Aside {
    const { secondary } = this;
    if (!this.job.writesFiles) {
      const unwritten = secondary
        .slice(0, MOST_MESSAGES)
        .map(({ href }) => `${href} is not written: only "render --out" writes files`);
      return { messages: [...this.messages, ...unwritten], files: [] };
    }
    const files = secondary.map(({ href, append, text, output }) => {
      const bytes = output ? writeAsDeclared({ text, syntax: 'xml', output }) : Buffer.from(text);
      return { href, append, bytes };
    });
    return { messages: [...this.messages], files };
  }
}

function asDocument({ text, syntax }: Result, maker: Stylesheet | undefined): Uint8Array {
  const file = maker?.names[0] ?? '';
  try {
    return parseDocument({ name: file, bytes: Buffer.from(text), files: NO_FILES, code: 'transform-failed' })
      .xml;
  } catch (error) {
    if (!(error instanceof TrifoldError)) throw error;
    const why = syntax === 'text' ? 'it is text' : error.fault.cause;
    throw new TrifoldError({
      code: 'transform-failed',
      file,
      cause: `The result is no XML document for the next stylesheet to read: ${why}`,
    });
  }
}
