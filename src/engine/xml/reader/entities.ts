import { characterEntities } from 'character-entities';
import { publicError, TrifoldError } from '../../errors.js';
import { latin1Text } from '../../platform.js';
import type { ByteWriter } from '../byte-writer.js';
import { EncodingError, encodingOf, toUtf8 } from '../encoding.js';
import { resolveName, type XmlInput } from '../input.js';
import { readDeclaration, type XmlDeclaration } from './asides.js';
import {
  AMPERSAND,
  APOSTROPHE,
  CLASSES,
  END_OF_INPUT,
  HASH,
  IN_NAME,
  isCharacter,
  LESS,
  QUOTE,
  SEMICOLON,
  SPACE,
  STOPS_ATTRIBUTE,
  withLineFeeds,
} from './bytes.js';
import type { Input, Scanner } from './scanner.js';
import { ENTITIES } from '../text.js';

export interface Identifiers {
  publicId?: string;
  systemId?: string;
}

export interface Entity extends Identifiers {
  /** The text of an internal entity. */
  text?: Input;
  /** The file that declares it. */
  declaredIn: string;
  /** The entity is declared in an external DTD or a parameter entity. */
  isDeclaredOutside?: boolean;
  isUnparsed?: boolean;
}

const PREDEFINED = new Map(Object.entries(ENTITIES).map(([name, text]) => [name, text.charCodeAt(0)]));

/** Entities may expand to this many bytes, or else to so many times what has been read. */
const FREE_EXPANSION = 1_000_000;
const AMPLIFICATION = 5;
/** What a reference counts for, so that empty entities have a limit too. */
export const COST_OF_REFERENCE = 20;

const BARE_AMPERSAND = 'An "&" that stands for itself must be written &amp;';

/** A file as the scanner reads it. */
export function inputOf(content: XmlInput, inherited?: string): Input & { file: string } {
  try {
    return { bytes: withLineFeeds(toUtf8(content, inherited)), start: 0, file: content.name };
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    const lines = error.before.split(/\r\n?|\n/);
    const column = (lines.at(-1)?.length ?? 0) + 1;
    const cause = `${error.message} (column ${column})`;
    throw new TrifoldError({ code: content.code, file: content.name, line: lines.length, column, cause });
  }
}

/** The start of a public identifier that is written as a URN. */
export const PUBLIC_URN = /^urn:publicid:/i;

/** A system identifier as a URL. People write spaces, backslashes and bare percent signs in them. */
export function asUrl(systemId: string): string {
  // Catalogs look up such a URN as it is written.
  if (PUBLIC_URN.test(systemId)) return systemId;
  return systemId.replaceAll('\\', '/').replace(/[^\w/:.~?=&%-]+|%(?![\da-f]{2})/gi, encodeURIComponent);
}

/** The entities of one document, and the references to them. */
export class Entities {
  readonly general = new Map<string, Entity>();
  readonly parameters = new Map<string, Entity>();
  declaration: XmlDeclaration = {};
  /** The DTD has an external part or a parameter entity, so an undeclared entity is only invalid (section 4.1). */
  mayBeDeclaredElsewhere = false;
  /** The declaration that is being read is in an external DTD or a parameter entity. */
  isOutside = false;
  /** Some of the document's content comes from another file. */
  hasContentFiles = false;
  /** The files that could not be had. */
  readonly missing = new Set<string>();
  /** The entities of HTML that the document uses and nothing declares. */
  readonly supplied = new Set<string>();
  /** The document was written for a browser, which left out what a missing DTD might have declared. */
  skipsUndeclared = false;
  readonly skipped = new Set<string>();
  private readonly loaded = new Map<string, Input | undefined>();
  private bytesRead: number;
  private bytesExpanded = 0;

  /** With `keepsUndeclared`, a reference to an unknown entity is text. */
  constructor(
    private readonly scanner: Scanner,
    private readonly document: XmlInput,
    private readonly keepsUndeclared: boolean,
  ) {
    this.bytesRead = scanner.bytes.length;
  }

  /** At a "&". It writes the character that is meant, or else has the scanner enter the entity. */
  readReference(target: ByteWriter, isInAttribute: boolean): void {
    const { scanner } = this;
    const { at } = scanner;
    const name = this.readCharacterOrName(target);
    if (name === undefined) return;
    const predefined = PREDEFINED.get(name);
    const entity = this.general.get(name);
    if (predefined) target.writeByte(predefined);
    else if (!entity) target.writeText(this.undeclared(name, at));
    else if (entity.isUnparsed) scanner.fail(`&${name}; is declared with NDATA, and so is no text`, at);
    else if (entity.isDeclaredOutside && this.declaration.standalone === 'yes' && !this.isOutside)
      scanner.fail(`The document says standalone="yes", but &${name}; is declared outside it`, at);
    else if (isInAttribute && !entity.text)
      scanner.fail(`An attribute cannot hold &${name};, which is in another file`, at);
    else if (!this.enter(entity, true))
      scanner.fail(`The entity ${this.nameOf(entity)} is missing, remote or outside the site`, at);
  }

  /** At a "&". It writes the character of a numeric reference, or gives the name in any other. */
  readCharacterOrName(target: ByteWriter): string | undefined {
    const { scanner } = this;
    const at = scanner.at++;
    if (scanner.peek() !== HASH) {
      if (!((CLASSES[scanner.peek()] ?? 0) & IN_NAME)) scanner.fail(BARE_AMPERSAND, at);
      scanner.skip(IN_NAME);
      const name = scanner.names.find(scanner, at + 1, scanner.at);
      if (!name.isValid || scanner.peek() !== SEMICOLON) scanner.fail(BARE_AMPERSAND, at);
      scanner.at += 1;
      return name.text;
    }
    scanner.at += 1;
    scanner.skip(IN_NAME);
    const digits = latin1Text(scanner.bytes.subarray(at + 2, scanner.at));
    if (!/^(\d+|x[\da-fA-F]+)$/.test(digits) || !scanner.take(';'))
      scanner.fail('A character is referred to by its number as in &#233; or &#xE9;', at);
    const code = Number(`0${digits}`);
    if (!isCharacter(code)) scanner.fail(`XML cannot hold the character &#${digits};`, at);
    target.writeText(String.fromCodePoint(code));
    return undefined;
  }

  /** At a "%". It tells whether the scanner has entered the entity. */
  readParameterReference(): boolean {
    const { scanner } = this;
    scanner.at += 1;
    const { text } = scanner.name("a parameter entity's name");
    scanner.expect(';', `after %${text}`);
    this.mayBeDeclaredElsewhere = true;
    const entity = this.parameters.get(text);
    if (!entity && this.declaration.standalone === 'yes') scanner.fail(`Nothing declares %${text};`);
    return entity !== undefined && this.enter(entity);
  }

  /** XML 1.0, section 3.3.3. Any type but CDATA has its spaces tidied. */
  readAttributeValue(target: ByteWriter, type = 'CDATA'): void {
    const { scanner } = this;
    const { depth, at } = scanner;
    const from = target.length;
    const quote = scanner.quote("the attribute's value");
    for (;;) {
      const byte = scanner.copyUntil(STOPS_ATTRIBUTE, target);
      if (byte === quote && scanner.depth === depth) break;
      if (byte === AMPERSAND) this.readReference(target, true);
      else if (byte === LESS)
        scanner.fail('A "<" in an attribute must be written &lt;; or is a quote missing?');
      else if (byte !== END_OF_INPUT) {
        target.writeByte(byte === QUOTE || byte === APOSTROPHE ? byte : SPACE);
        scanner.at += 1;
      } else if (scanner.depth > depth) scanner.leave();
      else scanner.fail("The attribute's value has no closing quote", at);
    }
    scanner.at += 1;
    if (type !== 'CDATA') collapseSpaces(target, from);
  }

  /** False, if its file cannot be had. */
  enter(entity: Entity, isContent = false): boolean {
    this.hasContentFiles ||= isContent && !entity.text;
    const input = entity.text ?? this.load(entity, isContent);
    if (!input) return false;
    this.expand(input.bytes.length + COST_OF_REFERENCE);
    this.scanner.enter(input);
    if (input.file === undefined || input.start) return true;
    const { version } = readDeclaration(this.scanner, 'encoding');
    if (version === '1.1' && this.declaration.version !== version)
      this.scanner.fail('A document of XML 1.0 cannot include a file of XML 1.1');
    input.start = this.scanner.at;
    return true;
  }

  /** Counts bytes that the document gains without holding them. */
  expand(bytes: number): void {
    this.bytesExpanded += bytes;
    if (this.bytesExpanded <= Math.max(FREE_EXPANSION, AMPLIFICATION * this.bytesRead)) return;
    const cause = 'Entities expand beyond the entity expansion limit.';
    throw publicError('limit-exceeded', cause, this.scanner.placeOf());
  }

  private undeclared(name: string, at: number): string {
    if (this.keepsUndeclared) return `&${name};`;
    const isOnlyInvalid =
      this.mayBeDeclaredElsewhere && (this.isOutside || this.declaration.standalone !== 'yes');
    if (isOnlyInvalid && Object.hasOwn(characterEntities, name)) {
      this.supplied.add(name);
      return characterEntities[name] ?? '';
    }
    if (isOnlyInvalid && this.skipsUndeclared && this.missing.size) {
      this.skipped.add(name);
      return '';
    }
    const missing = [...this.missing].join(', ');
    return this.scanner.fail(
      `Entity '${name}' not defined; ${missing && `${missing} may declare it, but is missing, remote or outside the site; `}nothing declares &${name}; here: type the character itself, write its number (é is &#233;), or declare the entity in the DTD`,
      at,
    );
  }

  private locate({ systemId = '', publicId, declaredIn }: Entity): string | undefined {
    const { files } = this.document;
    const name = resolveName(files, asUrl(systemId), files.urlOf(declaredIn));
    const cataloged = publicId === undefined ? undefined : files.nameOfPublic?.(publicId);
    if (cataloged !== undefined && !files.read(name ?? '')) return cataloged;
    // An empty identifier leads back to the document.
    return name === this.document.name ? undefined : name;
  }

  private nameOf(entity: Entity): string {
    return this.locate(entity) ?? entity.systemId ?? '';
  }

  private load(entity: Entity, isContent: boolean): Input | undefined {
    const { document, loaded } = this;
    const name = this.locate(entity);
    const key = `${String(isContent)} ${name ?? ''}`;
    if (name !== undefined && !loaded.has(key)) {
      const content = document.files.read(name, isContent ? undefined : 'dtd');
      const { files, code } = document;
      const input = content && inputOf({ ...content, name, files, code }, encodingOf(document));
      this.bytesRead += input?.bytes.length ?? 0;
      loaded.set(key, input && { ...input, reference: name });
    }
    const input = loaded.get(key);
    if (!input) this.missing.add(this.nameOf(entity));
    return input;
  }
}

function collapseSpaces(target: ByteWriter, from: number): void {
  const { bytes, length } = target;
  let end = from;
  for (let at = from; at < length; at += 1)
    if (bytes[at] !== SPACE || (end > from && bytes[end - 1] !== SPACE)) bytes[end++] = bytes[at] ?? 0;
  target.length = end > from && bytes[end - 1] === SPACE ? end - 1 : end;
}
