import type { Problem } from '../errors.js';
import { parseDocument, type ParsedDocument, type ParseOptions } from '../xml/document.js';
import { resolveName, type FileContent } from '../xml/input.js';
import type { TreeData } from '../xml/tree.js';
import type { Transformation } from './job.js';

/** A call of document() that gave no nodes. */
export interface MissingDocument extends Problem {
  /** The stylesheet spells the name out, so the mistake is the site's own and not in its data. */
  isLiteral: boolean;
}

export type DocumentCall = Omit<MissingDocument, 'cause'>;

const MOST_MISSING = 20;

/** The files that one transform reads. */
export class OtherDocuments {
  readonly missing: MissingDocument[] = [];
  /** The files found so far, by base URL and reference. DocBook calls document() for each label, such as "Chapter". */
  private readonly names = new Map<string, Map<string, string>>();
  private readonly contents = new Map<string, FileContent | undefined>();
  private readonly trees = new Map<string, TreeData>();

  constructor(private readonly job: Transformation) {}

  /** The name of the file that document() means. Nothing, if it is missing or out of bounds. */
  locate(reference: string, base: string, call: DocumentCall): string | undefined {
    const known = this.names.get(base)?.get(reference);
    if (known !== undefined) return known;
    const name = resolveName(this.job.files, reference.trim(), base);
    if (name !== undefined && this.content(name)) {
      this.names.set(base, (this.names.get(base) ?? new Map<string, string>()).set(reference, name));
      return name;
    }
    const cause = `document() gives no nodes: ${reference} is missing, remote or outside the site`;
    this.job.onMessage(cause);
    const isNew = !this.missing.some((known) => known.cause === cause && known.isLiteral === call.isLiteral);
    if (isNew && (call.isLiteral || this.missing.length < MOST_MISSING))
      this.missing.push({ ...call, cause });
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

  private parse(name: string, content: FileContent, options?: ParseOptions): ParsedDocument {
    const { files, parse = parseDocument } = this.job;
    return parse({ ...content, name, files, code: 'malformed-document' }, options);
  }
}
