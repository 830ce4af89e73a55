import { utf8SlicesOf } from '../../platform.js';
import { isName, isQualifiedName, prefixOf, XML_NAMESPACE } from '../names.js';
import { Spelling } from '../spelling.js';

/** What a prefix stands for at the place that is being read. */
export interface Prefix {
  uri: string | undefined;
}

/** What a DTD says about the attributes of one element. */
export interface AttributeList {
  types: Map<WrittenName, string>;
  defaults: { name: WrittenName; value: Uint8Array }[];
}

/** A name as a document spells it. There is one for each spelling, and it holds all that the reader knows of it. */
export class WrittenName extends Spelling {
  readonly isValid: boolean;
  readonly isQualified: boolean;
  readonly hasPrefix: boolean;
  /** The name is xmlns, with or without a prefix after it. */
  readonly isDeclaration: boolean;
  /** The element that followed this one last time, and this one's attributes. In a list of records they are nearly always right again. */
  nextElement: WrittenName | undefined = undefined;
  readonly lastAttributes: WrittenName[] = [];
  attributeList: AttributeList | undefined = undefined;
  /** The last element that had an attribute of this name. */
  owner = -1;
  /** The name's number in the tree while its prefix stands for `uri`. */
  number = -1;
  uri: string | undefined = undefined;
  /** The name's number in the tree as an attribute, if it has no prefix. */
  plainNumber = -1;

  constructor(
    readonly text: string,
    readonly prefix: Prefix,
  ) {
    super(text);
    this.isQualified = isQualifiedName(text);
    this.isValid = this.isQualified || isName(text);
    this.hasPrefix = text.includes(':');
    this.isDeclaration = text === 'xmlns' || text.startsWith('xmlns:');
  }
}

const SLOTS = 256;

/** The names of one document. */
export class WrittenNames {
  /** By a hash of their bytes. Names that collide only miss this, and are found by their text. */
  private readonly recent = new Array<WrittenName | undefined>(SLOTS).fill(undefined);
  private readonly byText = new Map<string, WrittenName>();
  private readonly prefixes = new Map<string, Prefix>([
    ['', { uri: '' }],
    ['xml', { uri: XML_NAMESPACE }],
  ]);

  find(
    { bytes: source, view }: { bytes: Uint8Array; view: DataView },
    from: number,
    to: number,
  ): WrittenName {
    let hash = 0;
    for (let at = from; at < to; at += 1) hash = (31 * hash + (source[at] ?? 0)) | 0;
    const slot = hash & (SLOTS - 1);
    const recent = this.recent[slot];
    if (recent?.length === to - from && recent.isAt(view, from, source.length)) return recent;

    const text = utf8SlicesOf(source)(from, to);
    let name = this.byText.get(text);
    if (!name) this.byText.set(text, (name = new WrittenName(text, this.prefix(prefixOf(text)))));
    return (this.recent[slot] = name);
  }

  prefix(text: string): Prefix {
    let prefix = this.prefixes.get(text);
    if (!prefix) this.prefixes.set(text, (prefix = { uri: undefined }));
    return prefix;
  }
}
