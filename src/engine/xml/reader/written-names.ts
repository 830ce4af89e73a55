import { utf8SlicesOf } from '../../platform.js';
import { isName, isQualifiedName, prefixOf, XML_NAMESPACE } from '../names.js';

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
export class WrittenName {
  readonly isValid: boolean;
  readonly isQualified: boolean;
  readonly hasPrefix: boolean;
  /** It is xmlns, with or without a prefix after it. */
  readonly isDeclaration: boolean;
  /** The element that followed this one last time, and this one's attributes. In a list of records they are nearly always right again. */
  nextElement: WrittenName | undefined = undefined;
  readonly lastAttributes: WrittenName[] = [];
  attributeList: AttributeList | undefined = undefined;
  /** The last element that had an attribute of this name. */
  owner = -1;
  /** Its number in the tree while its prefix stands for `uri`. */
  number = -1;
  uri: string | undefined = undefined;
  /** Its number in the tree as an attribute, if it has no prefix. */
  plainNumber = -1;
  /** In bytes. */
  readonly length: number;
  /** Its bytes, four at a time. The last word is cut by `lastMask`, and may be empty. */
  private readonly words: number[] = [];
  private readonly lastMask: number;

  constructor(
    bytes: Uint8Array,
    readonly text: string,
    readonly prefix: Prefix,
  ) {
    this.isQualified = isQualifiedName(text);
    this.isValid = this.isQualified || isName(text);
    this.hasPrefix = text.includes(':');
    this.isDeclaration = text === 'xmlns' || text.startsWith('xmlns:');
    this.length = bytes.length;
    for (let at = 0; at <= bytes.length; at += 4)
      this.words.push((bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8) | ((bytes[at + 2] ?? 0) << 16) | ((bytes[at + 3] ?? 0) << 24));
    this.lastMask = (1 << (8 * (bytes.length % 4))) - 1;
  }

  /** Whether some bytes have it at an offset. Within a word of their `end` it says no, so a no is only a hint. */
  isAt(source: DataView, offset: number, end: number): boolean {
    const { words } = this;
    const last = words.length - 1;
    if (offset + 4 * words.length > end) return false;
    for (let n = 0; n < last; n += 1) if (source.getInt32(offset + 4 * n, true) !== words[n]) return false;
    return (source.getInt32(offset + 4 * last, true) & this.lastMask) === words[last];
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

  find({ bytes: source, view }: { bytes: Uint8Array; view: DataView }, from: number, to: number): WrittenName {
    let hash = 0;
    for (let at = from; at < to; at += 1) hash = (31 * hash + (source[at] ?? 0)) | 0;
    const slot = hash & (SLOTS - 1);
    const recent = this.recent[slot];
    if (recent?.length === to - from && recent.isAt(view, from, source.length)) return recent;

    const bytes = source.subarray(from, to);
    const text = utf8SlicesOf(bytes)();
    let name = this.byText.get(text);
    if (!name) this.byText.set(text, (name = new WrittenName(bytes, text, this.prefix(prefixOf(text)))));
    return (this.recent[slot] = name);
  }

  prefix(text: string): Prefix {
    let prefix = this.prefixes.get(text);
    if (!prefix) this.prefixes.set(text, (prefix = { uri: undefined }));
    return prefix;
  }
}
