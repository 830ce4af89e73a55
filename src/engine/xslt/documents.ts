import { parseDocument, type ParsedDocument, type ParseOptions } from '../xml/document.js';
import { resolveName, type FileContent } from '../xml/input.js';
import type { TreeData } from '../xml/tree.js';
import type { Transformation } from './job.js';

/** The files that one transform reads. */
export class OtherDocuments {
  private readonly contents = new Map<string, FileContent | undefined>();
  private readonly trees = new Map<string, TreeData>();

  constructor(private readonly job: Transformation) {}

  /** The name of the file that document() means. Nothing, if it is missing or out of bounds. */
  locate(reference: string, base: string): string | undefined {
    const name = resolveName(this.job.files, reference.trim(), base);
    if (name !== undefined && this.content(name)) return name;
    this.job.onMessage(`document() gives no nodes: ${reference} is missing, remote or outside the site`);
    return undefined;
  }

  content(name: string): FileContent | undefined {
    if (!this.contents.has(name)) this.contents.set(name, this.job.files.read(name));
    return this.contents.get(name);
  }

  tree(name: string): TreeData {
    const known = this.trees.get(name);
    if (known) return known;
    const content = this.content(name);
    if (!content) throw new Error('the file is missing or outside the site');
    const { tree, warnings } = this.parse(name, content);
    for (const warning of warnings) this.job.onMessage(`${name}: ${warning}`);
    this.trees.set(name, tree);
    return tree;
  }

  /** Few stylesheets ask where a node is, so for those the file is read again. */
  treeWithPlaces(name: string, content = this.content(name)): TreeData | undefined {
    return content && this.parse(name, content, { withPlaces: true }).tree;
  }

  parsedBefore(name: string): TreeData | undefined {
    return this.trees.get(name);
  }

  private parse(name: string, content: FileContent, options?: ParseOptions): ParsedDocument {
    const { files, parse = parseDocument } = this.job;
    return parse({ ...content, name, files, code: 'malformed-document' }, options);
  }
}
