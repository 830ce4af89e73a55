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
import { asBuffer, share } from '../xml/shared-memory.js';
import { loadModules, type LoadedModules } from '../xslt/host/scripts.js';
import type { Secondary } from '../xslt/host/secondary.js';
import { transform, type Stylesheet, type StylesheetParameters } from '../xslt/run.js';
import { renderWindow } from './paging.js';
import type { View } from './request.js';

export interface ChainJob {
  name: string;
  xml: Uint8Array;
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
  const xml = asDocument(chain.run(asBuffer(job.xml).toString()), job.stylesheets.at(-1));
  return { ...chain.aside(), xml: share(xml) };
}

/** In a worker: a finished page. */
export async function render(job: RenderJob, files: SiteFiles): Promise<Aside & { page: Page }> {
  const { name, xml, index, profile } = job;
  const chain = await Chain.open(job, files);
  const stylesheet = job.stylesheets.at(-1)?.names[0];
  const run = (source: string, paging?: StylesheetParameters): Result =>
    withPublicLinks(files.mount, chain.run(source, paging));
  const content = (): Content => {
    if (index && profile) return renderWindow({ ...job, index, profile }, run);
    const result = run(asBuffer(xml).toString());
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

  run(xml: string, paging: StylesheetParameters = {}): Result {
    const { name, skeleton, stylesheets, writesFiles = false } = this.job;
    const { files, modules } = this;
    const parameters = { ...this.job.parameters, ...paging };
    const onMessage = (text: string): unknown =>
      this.messages.size < MOST_MESSAGES && this.messages.add(text);
    this.secondary = [];
    let result: Result = { text: xml, syntax: 'xml', output: {} };
    for (const [n, stylesheet] of stylesheets.entries()) {
      const source = n
        ? { name, xml: asBuffer(asDocument(result, stylesheets[n - 1])).toString() }
        : { name, xml, skeleton };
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
