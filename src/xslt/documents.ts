import { LRUCache } from 'lru-cache';
import { resolveName, type FileContent, type Files } from '../files/files.js';
import { MEGABYTE } from '../limits.js';
import { parseDocument } from '../xml/document.js';
import type { TreeData } from '../xml/tree.js';

/** Small files that pages look things up in. One with a DTD is not kept, since that may change by itself. */
const lately = new LRUCache<string, FileContent & { tree: TreeData }>({
  maxSize: 8 * MEGABYTE,
  sizeCalculation: ({ bytes, tree }) => bytes.length + tree.bytes.length,
});

/** The files that one transform reads. */
export class OtherDocuments {
  private readonly contents = new Map<string, FileContent | undefined>();
  private readonly trees = new Map<string, TreeData>();

  constructor(
    private readonly files: Files,
    private readonly onMessage: (text: string) => void,
  ) {}

  /** The name of the file that document() means. Nothing, if it is missing or out of bounds. */
  locate(reference: string, base: string): string | undefined {
    const name = resolveName(this.files, reference.trim(), base);
    if (name !== undefined && this.content(name)) return name;
    this.onMessage(`document() gives no nodes: ${reference} is missing, remote or outside the site`);
    return undefined;
  }

  content(name: string): FileContent | undefined {
    if (!this.contents.has(name)) this.contents.set(name, this.files.read(name));
    return this.contents.get(name);
  }

  tree(name: string): TreeData {
    const tree = this.trees.get(name) ?? this.parsed(name);
    this.trees.set(name, tree);
    return tree;
  }

  parsedBefore(name: string): TreeData | undefined {
    return this.trees.get(name);
  }

  private parsed(name: string): TreeData {
    const content = this.content(name);
    if (!content) throw new Error('the file is missing or outside the site');
    const known = lately.get(name);
    if (known && known.charset === content.charset && known.bytes.equals(content.bytes)) return known.tree;
    const { tree, warnings } = parseDocument({
      ...content,
      name,
      files: this.files,
      code: 'malformed-document',
    });
    for (const warning of warnings) this.onMessage(`${name}: ${warning}`);
    if (!tree.dtd) lately.set(name, { ...content, tree });
    return tree;
  }
}
