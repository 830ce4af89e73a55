import { utf8SlicesOf } from '../../platform.js';
import { ByteWriter } from '../byte-writer.js';
import { isName } from '../names.js';
import type { DtdFacts } from '../tree.js';
import { readComment, readInstruction } from './asides.js';
import {
  AMPERSAND,
  APOSTROPHE,
  CLASSES,
  END_OF_INPUT,
  IN_NAME,
  PERCENT,
  QUOTE,
  STOPS_ENTITY,
} from './bytes.js';
import { type Entities, type Entity, type Identifiers } from './entities.js';
import type { Scanner } from './scanner.js';
import type { AttributeList } from './written-names.js';

const ATTRIBUTE_TYPE = /^(CDATA|ID|IDREFS?|ENTITY|ENTITIES|NMTOKENS?|NOTATION)$/;
const NOT_IN_PUBLIC_ID = /[^ \r\n\w'()+,./:=?;!*#@$%-]/u;

/** A DTD, or a parameter entity between declarations. Whatever starts in one must end in it. */
interface Part {
  depth: number;
  openSections: number;
}

/** Reads a DOCTYPE, and the internal and external DTD. It checks the syntax of all, and keeps what changes a tree. */
export class DtdReader {
  identifiers: Identifiers = {};
  readonly facts: DtdFacts = { idAttributes: [], unparsedEntities: [] };
  private part: Part = { depth: 0, openSections: 0 };
  private readonly scratch = new ByteWriter(0);
  private readonly document: string;

  constructor(
    private readonly scanner: Scanner,
    private readonly entities: Entities,
    private readonly skipsDefaults = false,
  ) {
    this.document = scanner.file;
  }

  /** After its "<!DOCTYPE". */
  readDoctype(): void {
    const { scanner, entities } = this;
    this.needSpace('<!DOCTYPE');
    scanner.name("the root element's name");
    if (scanner.skipSpace() && !scanner.sees('[') && !scanner.sees('>'))
      this.identifiers = this.readIdentifiers();
    const { systemId } = this.identifiers;
    entities.mayBeDeclaredElsewhere = systemId !== undefined;
    scanner.skipSpace();
    if (scanner.take('[')) this.readDeclarations();
    scanner.skipSpace();
    scanner.expect('>', 'to end the DOCTYPE');
    if (systemId !== undefined && entities.enter({ ...this.identifiers, declaredIn: this.document })) {
      this.readDeclarations();
      scanner.leave();
    }
    entities.isOutside = false;
  }

  /** Up to the "]" of the internal DTD, or the end of the external one. */
  private readDeclarations(): void {
    const { scanner, entities } = this;
    const outer: Part[] = [];
    this.part = { depth: scanner.depth, openSections: 0 };
    for (;;) {
      scanner.skipSpace();
      entities.isOutside = scanner.depth > 0;
      if (scanner.peek() === PERCENT) {
        if (!entities.readParameterReference()) continue;
        outer.push(this.part);
        this.part = { depth: scanner.depth, openSections: 0 };
      } else if (!scanner.depth && scanner.take(']')) return;
      else if (scanner.peek() !== END_OF_INPUT || !scanner.depth) this.readDeclaration();
      else {
        if (scanner.depth === this.part.depth) {
          if (this.part.openSections) scanner.expected('"]]>" to end the conditional section');
          if (!outer.length) return;
          this.part = outer.pop() as Part;
        }
        scanner.leave();
      }
    }
  }

  private readDeclaration(): void {
    const { scanner } = this;
    if (scanner.take('<!--')) readComment(scanner);
    else if (scanner.take('<?')) readInstruction(scanner);
    else if (scanner.depth && scanner.take('<![')) this.readSection();
    else if (this.part.openSections && scanner.take(']]>')) this.part.openSections -= 1;
    else {
      if (scanner.take('<!ELEMENT')) this.readElement();
      else if (scanner.take('<!ATTLIST')) this.readAttributeList();
      else if (scanner.take('<!ENTITY')) this.readEntity();
      else if (scanner.take('<!NOTATION')) this.readNotation();
      else
        scanner.expected(
          `a declaration such as <!ELEMENT${scanner.depth ? '' : ', or "]>" to end the DOCTYPE'}`,
        );
      this.skipSpace();
      scanner.expect('>', 'to end the declaration');
    }
  }

  private readSection(): void {
    const { scanner } = this;
    this.skipSpace();
    const isIncluded = scanner.take('INCLUDE');
    if (!isIncluded && !scanner.take('IGNORE')) scanner.expected('INCLUDE or IGNORE');
    this.skipSpace();
    scanner.expect('[', 'to start the conditional section');
    if (isIncluded) this.part.openSections += 1;
    for (let ignored = Number(!isIncluded); ignored;) {
      if (scanner.take('<![')) ignored += 1;
      else if (scanner.take(']]>')) ignored -= 1;
      else if (scanner.peek() !== END_OF_INPUT) scanner.skipByte();
      else if (scanner.depth > this.part.depth) scanner.leave();
      else scanner.expected('"]]>" to end the conditional section');
    }
  }

  private readElement(): void {
    const { scanner } = this;
    this.needSpace('<!ELEMENT');
    this.needSpace(scanner.name("an element's name").text);
    if (scanner.take('EMPTY') || scanner.take('ANY')) return;
    if (!scanner.take('(')) scanner.expected('EMPTY, ANY or "("');
    this.skipSpace();
    if (!scanner.take('#PCDATA')) this.readContentModel();
    else if (this.readAlternatives(() => scanner.name("an element's name")))
      scanner.expect('*', 'after the list');
    else scanner.take('*');
  }

  /** After its first "(". */
  private readContentModel(): void {
    const { scanner } = this;
    /** What parts the members of each open group, once that is known. */
    const separators = [''];
    while (separators.length) {
      for (this.skipSpace(); scanner.take('('); this.skipSpace()) separators.push('');
      scanner.name("an element's name");
      for (;;) {
        ['?', '*', '+'].some((mark) => scanner.take(mark));
        if (!separators.length) return;
        this.skipSpace();
        if (!scanner.take(')')) break;
        separators.pop();
      }
      const known = separators.pop();
      const allowed = known ? [known] : ['|', ','];
      const found = allowed.find((separator) => scanner.take(separator));
      separators.push(found ?? scanner.expected(`"${allowed.join('", "')}" or ")"`));
    }
  }

  /** The rest of a list such as (a | b), after its first member. It tells whether there were others. */
  private readAlternatives(readOne: () => unknown): boolean {
    let hasOthers = false;
    for (this.skipSpace(); this.scanner.take('|'); this.skipSpace()) {
      this.skipSpace();
      readOne();
      hasOthers = true;
    }
    this.scanner.expect(')', 'or "|" in the list');
    return hasOthers;
  }

  private readAttributeList(): void {
    const { scanner } = this;
    this.needSpace('<!ATTLIST');
    const element = scanner.name("an element's name");
    const list: AttributeList = (element.attributeList ??= { types: new Map(), defaults: [] });
    while (this.skipSpace() && !scanner.sees('>')) {
      const name = scanner.name("an attribute's name");
      this.needSpace(name.text);
      const type = this.readAttributeType();
      this.needSpace("the attribute's type");
      const value = this.readDefault(type);
      // Of two declarations the first counts.
      if (list.types.has(name)) continue;
      list.types.set(name, type);
      if (value && (!this.skipsDefaults || /^xmlns(:|$)/.test(name.text)))
        list.defaults.push({ name, value });
      if (type === 'ID') this.facts.idAttributes.push(`${element.text} ${name.text}`);
    }
  }

  private readAttributeType(): string {
    const { scanner } = this;
    let readMember: () => unknown = () => this.readToken();
    if (!scanner.sees('(')) {
      const { text: type } = scanner.name("an attribute's type");
      if (!ATTRIBUTE_TYPE.test(type))
        scanner.fail(`${type} is no type of attribute; the one for any text is CDATA`);
      if (type !== 'NOTATION') return type;
      this.needSpace(type);
      readMember = () => scanner.name("a notation's name");
    }
    scanner.expect('(', 'to start the list');
    this.skipSpace();
    readMember();
    this.readAlternatives(readMember);
    return 'NMTOKEN';
  }

  /** A token is like a name, but may start with any of a name's characters. */
  private readToken(): string {
    const { scanner } = this;
    const { at } = scanner;
    if (!scanner.skip(IN_NAME)) scanner.expected('a value');
    const token = utf8SlicesOf(scanner.bytes)(at, scanner.at);
    return isName(`_${token}`) ? token : scanner.fail(`"${token}" cannot be a value in the list`, at);
  }

  private readDefault(type: string): Uint8Array | undefined {
    const { scanner, scratch } = this;
    if (scanner.take('#REQUIRED') || scanner.take('#IMPLIED')) return undefined;
    if (scanner.take('#FIXED')) this.needSpace('#FIXED');
    scratch.length = 0;
    this.entities.readAttributeValue(scratch, type);
    return scratch.written().slice();
  }

  private readEntity(): void {
    const { scanner, entities } = this;
    const entity: Entity = { declaredIn: scanner.file, isDeclaredOutside: entities.isOutside };
    this.needSpace('<!ENTITY');
    const isParameter = scanner.take('%');
    if (isParameter) this.needSpace('%');
    const { text: name } = scanner.nameWithNoColon("an entity's name");
    this.needSpace(name);
    if (this.seesQuote())
      entity.text = {
        bytes: this.readEntityValue(),
        start: 0,
        reference: `${isParameter ? '%' : '&'}${name};`,
      };
    else {
      Object.assign(entity, this.readIdentifiers());
      entity.isUnparsed = this.skipSpace() && !isParameter && scanner.take('NDATA');
    }
    if (entity.isUnparsed) {
      this.needSpace('NDATA');
      scanner.name("a notation's name");
    }
    const declared = isParameter ? entities.parameters : entities.general;
    if (declared.has(name)) return;
    declared.set(name, entity);
    if (entity.isUnparsed) this.facts.unparsedEntities.push([name, entity.systemId ?? '']);
  }

  /** XML 1.0, section 4.5: characters and parameter entities are replaced now, and other entities where it is used. */
  private readEntityValue(): Uint8Array {
    const { scanner, scratch } = this;
    const { depth, at } = scanner;
    const quote = scanner.quote("the entity's text");
    for (scratch.length = 0; ;) {
      const byte = scanner.copyUntil(STOPS_ENTITY, scratch);
      if (byte === PERCENT) this.readInnerReference();
      else if (byte === AMPERSAND) {
        const name = this.entities.readCharacterOrName(scratch);
        if (name !== undefined) scratch.writeText(`&${name};`);
      } else if (byte !== END_OF_INPUT) {
        scanner.at += 1;
        if (byte === quote && scanner.depth === depth) return scratch.written().slice();
        scratch.writeByte(byte);
      } else if (scanner.depth > depth) scanner.leave();
      else scanner.fail("The entity's text has no closing quote", at);
    }
  }

  private readNotation(): void {
    this.needSpace('<!NOTATION');
    this.needSpace(this.scanner.nameWithNoColon("a notation's name").text);
    this.readIdentifiers({ needsSystemId: false });
  }

  private readIdentifiers({ needsSystemId = true } = {}): Identifiers {
    const { scanner } = this;
    let publicId: string | undefined;
    if (scanner.take('PUBLIC')) {
      this.needSpace('PUBLIC');
      publicId = scanner.literal('a public identifier');
      const [stray] = NOT_IN_PUBLIC_ID.exec(publicId) ?? [];
      if (stray) scanner.fail(`A public identifier cannot hold "${stray}"`);
      if (!this.skipSpace() || !this.seesQuote())
        return needsSystemId ? scanner.expected("a space, and the file's address in quotes") : { publicId };
    } else if (scanner.take('SYSTEM')) this.needSpace('SYSTEM');
    else scanner.expected('SYSTEM or PUBLIC');
    return { publicId, systemId: scanner.literal("the file's address") };
  }

  private seesQuote(): boolean {
    return this.scanner.peek() === QUOTE || this.scanner.peek() === APOSTROPHE;
  }

  /** Within a declaration, the start and the end of a parameter entity count as space (section 4.4.8). */
  private skipSpace(): boolean {
    const { scanner } = this;
    for (let hasSkipped = false; ; hasSkipped = true) {
      const isSpaced = scanner.skipSpace();
      if (scanner.peek() === END_OF_INPUT && scanner.depth > this.part.depth) scanner.leave();
      else if (scanner.peek() === PERCENT && (CLASSES[scanner.peek(1)] ?? 0) & IN_NAME)
        this.readInnerReference();
      else return hasSkipped || isSpaced;
    }
  }

  private needSpace(after: string): void {
    if (!this.skipSpace()) this.scanner.expected(`a space after ${after}`);
  }

  private readInnerReference(): void {
    if (this.scanner.file === this.document)
      this.scanner.fail(
        'In the DOCTYPE, a parameter entity may stand only between declarations; a "%" that stands for itself is written &#37;',
      );
    this.entities.readParameterReference();
  }
}
