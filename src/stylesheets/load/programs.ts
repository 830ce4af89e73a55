// Serializes stylesheets for our XSLT 1.0 engine so that any worker can run them. Each worker compiles them once.
import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { LRUCache } from 'lru-cache';
import { MEGABYTE } from '../../engine/units.js';
import { Versions } from '../../render/versions.js';
import { share } from '../../engine/xml/shared-memory.js';
import { Program } from '../../engine/xslt/runtime/program.js';
import { forgetNamesIfMany, runProgram } from '../../engine/xslt/runtime/transform.js';
import type { Transformation, Transformed } from '../../engine/xslt/job.js';
import { dialectNamed, type DialectName } from '../../engine/xslt/libxslt/dialect.js';
import {
  declarationsIn,
  toModule,
  type Declaration,
  type Module,
  type ModuleData,
} from '../../engine/xslt/modules.js';
import type { Stylesheet } from './stylesheet.js';

interface Packed {
  modules: ModuleData[];
  dialect?: DialectName;
  scriptUrls: boolean;
}

/** Entries are sized by their serialized bytes. Compiled to closures, they use several times as much heap. */
const programs = new LRUCache<string, Program>({ maxSize: 16 * MEGABYTE });
const versions = new Versions((hash) => programs.delete(hash));

export function pack(
  modules: Module[],
  declarations: Declaration[],
  scriptUrls: boolean,
  dialect?: DialectName,
): Pick<Stylesheet, 'hash' | 'packed' | 'dialect'> {
  const content: Packed = {
    modules: modules.map(({ name, url, tree, links }) => ({ name, url, tree, links })),
    scriptUrls,
    dialect,
  };
  const packed = share(serialize(content));
  const hash = createHash('sha256').update(packed).digest('hex');
  versions.add(`${dialect ?? ''} ${modules[0]?.name ?? ''}`, hash);
  if (!programs.has(hash))
    programs.set(hash, new Program(declarations, scriptUrls, dialectNamed(dialect)), { size: packed.length });
  return { hash, packed, dialect };
}

export function transform(stylesheet: Stylesheet, job: Transformation): Transformed {
  const made = runProgram(programs.get(stylesheet.hash) ?? unpack(stylesheet), stylesheet.name, job);
  return made.missingDocuments?.length
    ? { ...made, warnings: made.warnings?.concat(made.missingDocuments) }
    : made;
}

/** Empties the table of interned names if it is large. Call it between tasks, when only cached programs refer to it. */
export function releaseInternedNames(): void {
  if (forgetNamesIfMany()) programs.clear();
}

function unpack({ name, hash, packed: bytes }: Stylesheet): Program {
  const { modules, scriptUrls, dialect } = deserialize(bytes) as Packed;
  const program = new Program(declarationsIn(modules.map(toModule)), scriptUrls, dialectNamed(dialect));
  versions.add(`${dialect ?? ''} ${name}`, hash);
  programs.set(hash, program, { size: bytes.length });
  return program;
}
