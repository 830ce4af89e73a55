import type { Fault } from '../errors.js';
import { MEGABYTE } from '../limits.js';
import { encodingOf, lineAt } from './encoding.js';
import { isAmplification, isFatal, isUndeclaredEntity, parseError, type Finding } from './faults.js';
import { decoded, type XmlInput } from './input.js';
import { schemaProblems, withDocument, type Pointer, type Problem } from './libxml2/binding.js';
import { entitiesOf } from './libxml2/dtd.js';
import {
  entitiesUsedIn,
  isHtmlEntity,
  withHtmlEntities,
  withRoomForDefaults,
  withSystemIdAsUrl,
} from './repairs.js';

/** From libxml2's parser.h. */
const OPTION = {
  expandEntities: 1 << 1,
  loadDtd: 1 << 2,
  attributeDefaults: 1 << 3,
  validate: 1 << 4,
  cdataAsText: 1 << 14,
  compactText: 1 << 16,
  // Our own limits on size and depth replace libxml2's. Its limit on entity expansion stays.
  huge: 1 << 19,
  bigLines: 1 << 22,
  noSystemCatalog: 1 << 25,
  // We do not validate, so a repeated ID is no reason to refuse a catalog.
  skipIds: 1 << 27,
};
const EVERY_OPTION = Object.values(OPTION).reduce((all, option) => all | option);

/** libxml2 reports no more errors than this, unless they are fatal. */
const MOST_PROBLEMS = 100;

/** The target of an instruction that stands in for a file that cannot be had. Its text is a place in `missing`. */
export const MISSING = 'trifold-missing';

/** One parse of a document. */
export interface Parse {
  /** libxml2's tree, which lives only during the call that is given it. */
  document: Pointer;
  problems: Problem[];
  /** The DTDs and entities that could not be had. */
  missing: string[];
  /** What was repaired, or is wrong and harmless. */
  warnings: string[];
}

/** Parses UTF-8, with entities expanded and attribute defaults applied. */
export function withParsed<T>(input: XmlInput, utf8: Buffer, use: (parse: Parse) => T): T {
  return new Parser(input, EVERY_OPTION & ~OPTION.validate).parse(utf8, (parse) => {
    const fatal = parse.problems.find(isFatal);
    if (fatal || !parse.document) throw parseError(input, fatal, parse.missing);
    return use(parse);
  });
}

/** Where a well-formed document departs from its DTD. If a part of the DTD cannot be had, that is the one fault. */
export function validityErrors(input: XmlInput): Fault[] {
  return new Parser(input, EVERY_OPTION & ~OPTION.skipIds).parse(decoded(input), ({ problems, missing }) => {
    const cause = `${missing.join(', ')} is missing, remote or outside the site`;
    if (missing.length) return [{ code: 'not-found', file: input.name, cause }];
    return problems.filter(isInvalidity).map((problem) => parseError(input, problem, []).fault);
  });
}

/** The first place where a document departs from an XML Schema. */
export function schemaViolation(input: XmlInput, schema: Buffer): Finding | undefined {
  return withParsed(input, decoded(input), ({ document }) =>
    withParsed(input, schema, (parsed) => schemaProblems(document, parsed.document)[0]),
  );
}

const VALIDITY_DOMAINS = [4, 23];

function isInvalidity({ domain, level, message }: Problem): boolean {
  return level > 1 && VALIDITY_DOMAINS.includes(domain) && !message.includes('no DTD found');
}

/** Parses again after each repair that the last attempt showed a need for. */
class Parser {
  private readonly suppliedEntities = new Set<string>();
  private hasRoomForDefaults = false;
  private externals: Buffer[] = [];
  private missing: string[] = [];
  private readFailure?: Error;

  constructor(
    private readonly input: XmlInput,
    private readonly options: number,
  ) {}

  parse<T>(utf8: Buffer, use: (parse: Parse) => T): T {
    const { name, files } = this.input;
    const reading = {
      name,
      url: files.urlOf(name),
      options: this.options,
      open: (url: string) => this.open(url),
    };
    for (let bytes = utf8; ;) {
      [this.externals, this.missing] = [[], []];
      const outcome = withDocument(bytes, reading, (document, problems) => {
        if (this.readFailure) throw this.readFailure;
        const repaired = this.repaired(bytes, document, problems);
        return repaired
          ? { repaired }
          : { used: use({ document, problems, missing: this.missing, warnings: this.warnings() }) };
      });
      if ('used' in outcome) return outcome.used as T;
      bytes = outcome.repaired;
    }
  }

  private open(url: string): Uint8Array {
    const { files, code } = this.input;
    const name = files.nameOf(url);
    try {
      const content = name === undefined ? undefined : files.read(name);
      if (name !== undefined && content) {
        const utf8 = decoded({ ...content, name, files, code }, encodingOf(this.input));
        this.externals.push(utf8);
        return utf8;
      }
    } catch (error) {
      this.readFailure = error as Error;
    }
    // Harmless in a DTD, and easy to find in content.
    return Buffer.from(`<?${MISSING} ${this.missing.push(name ?? url) - 1}?>`);
  }

  private repaired(bytes: Buffer, document: Pointer, problems: Problem[]): Buffer | undefined {
    for (const { message } of problems) {
      const repaired = withSystemIdAsUrl(bytes, /^Can't resolve URI: (.*)/.exec(message)?.[1] ?? '');
      if (repaired) return repaired;
    }
    if (problems.some(isAmplification) && !this.hasRoomForDefaults) {
      this.hasRoomForDefaults = true;
      const mayHaveDefaults = [bytes, ...this.externals].some((text) => text.includes('<!ATTLIST'));
      return mayHaveDefaults
        ? withRoomForDefaults(bytes, this.input.files.limits.maxDocumentMb * MEGABYTE)
        : undefined;
    }
    return document ? this.withUndeclaredEntities(bytes, document, problems) : undefined;
  }

  /** Beside an external DTD they are only invalid (XML 1.0, section 4.1), and libxml2 would drop their text. */
  private withUndeclaredEntities(bytes: Buffer, document: Pointer, problems: Problem[]): Buffer | undefined {
    // A parameter entity is reported alike, but no text is lost with it.
    const isUsedAsText = ({ subject }: Problem): boolean =>
      [bytes, ...this.externals].some((text) => text.includes(`&${subject};`));
    const reported = problems.filter(isUndeclaredEntity).filter(isUsedAsText);
    const unknown = reported.find(
      ({ subject }) => !isHtmlEntity(subject) || this.suppliedEntities.has(subject),
    );
    if (unknown) throw parseError(this.input, unknown, this.missing);
    const names = new Set(reported.map(({ subject }) => subject));
    if (problems.length >= MOST_PROBLEMS) {
      const declared = new Set(entitiesOf(document));
      for (const name of entitiesUsedIn(bytes).filter((used) => !declared.has(used))) {
        if (!isHtmlEntity(name)) throw parseError(this.input, undeclared(name, bytes), this.missing);
        if (!this.suppliedEntities.has(name)) names.add(name);
      }
    }
    for (const name of names) this.suppliedEntities.add(name);
    return names.size ? withHtmlEntities(bytes, [...names]) : undefined;
  }

  private warnings(): string[] {
    const entities = Array.from(this.suppliedEntities, (name) => `&${name};`).join(' ');
    return entities ? [`The DTD does not declare ${entities}; HTML's characters are used`] : [];
  }
}

function undeclared(name: string, bytes: Buffer): Finding {
  const text = bytes.toString();
  return { message: `Entity '${name}' not defined`, line: lineAt(text, text.indexOf(`&${name};`)) };
}
