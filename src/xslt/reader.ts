import type { FileContent, Files } from '../source/files.js';
import { parseDocument } from '../xml/document.js';
import { factsOf, type DtdFacts } from '../xml/dtd.js';
import { asBuffer } from '../xml/shared-memory.js';

const NO_DTD: DtdFacts = { idAttributes: [], unparsedEntities: new Map() };

/** The files that one transform reads. */
export class Reader {
  private readonly contents = new Map<string, FileContent | undefined>();
  private readonly skeletons = new Map<string, string>();
  private readonly facts = new Map<string, DtdFacts>();

  /** `readsText` says if the stylesheet can call unparsed-text(), which SaxonJS does not tell from document(). */
  constructor(
    private readonly files: Files,
    source: { name: string; skeleton?: string },
    private readonly readsText: boolean,
  ) {
    this.skeletons.set(source.name, source.skeleton ?? '');
  }

  /** The URL to read a reference by, or nothing if it is missing or out of bounds. */
  locate(name: string | undefined): string | undefined {
    return name !== undefined && this.content(name) ? this.files.urlOf(name) : undefined;
  }

  /** What SaxonJS is given for a URL: XML as libxml2 has read it, or else the bytes. */
  read(url: string): Buffer {
    const name = this.files.nameOf(url);
    const content = name === undefined ? undefined : this.content(name);
    if (name === undefined || !content) throw new Error('the file is missing or outside the site');
    if (this.readsText && !/\.(xml|xslt?)$/i.test(name)) return content.bytes;
    const { xml, skeleton } = parseDocument({
      ...content,
      name,
      files: this.files,
      code: 'malformed-document',
    });
    this.skeletons.set(name, skeleton);
    return asBuffer(xml);
  }

  dtdOf(url: string): DtdFacts {
    const name = this.files.nameOf(url) ?? '';
    const skeleton = this.skeletons.get(name);
    if (!skeleton) return NO_DTD;
    const facts = this.facts.get(name) ?? factsOf(name, skeleton, this.files);
    this.facts.set(name, facts);
    return facts;
  }

  private content(name: string): FileContent | undefined {
    if (!this.contents.has(name)) this.contents.set(name, this.files.read(name));
    return this.contents.get(name);
  }
}
