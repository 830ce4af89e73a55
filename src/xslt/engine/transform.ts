import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { LRUCache } from 'lru-cache';
import { outOfMemory, outOfStack } from '../../errors.js';
import { MEGABYTE } from '../../limits.js';
import { Versions } from '../../versions.js';
import { NONE } from '../../xml/events.js';
import { countOfNames, forgetNames } from '../../xml/names.js';
import { share } from '../../xml/shared-memory.js';
import { Tree } from '../../xml/tree.js';
import { limitSizesBy, TooLarge } from '../../xpath/memory.js';
import { addTree, clearNodes } from '../../xpath/nodes.js';
import { Environment } from '../environment.js';
import type { Stylesheet, Transformation, Transformed } from '../job.js';
import { declarationsIn, toModule, type Declaration, type Module, type ModuleData } from '../modules.js';
import { applyToAll } from './modes.js';
import { Output } from './output.js';
import { Program } from './program.js';
import { RunningSession, SOURCE_ROOT } from './session.js';

/** A stylesheet as it goes to another worker, which compiles it for itself. */
interface Packed {
  modules: ModuleData[];
  scriptUrls: boolean;
}

/** Sized by their packed form. As closures they take several times that of this worker's heap. */
const programs = new LRUCache<string, Program>({ maxSize: 16 * MEGABYTE });
const versions = new Versions((hash) => programs.delete(hash));
/** Documents can bring new names without end. */
const MOST_NAMES = 100_000;
/** Says which source is in the node table, so that the next page of the same document need not load it. */
let loadedSource: string | undefined;

export function pack(
  modules: Module[],
  declarations: Declaration[],
  scriptUrls: boolean,
): Pick<Stylesheet, 'hash' | 'program'> {
  const packed: Packed = {
    modules: modules.map(({ name, url, tree, links }) => ({ name, url, tree, links })),
    scriptUrls,
  };
  const program = share(serialize(packed));
  const hash = createHash('sha256').update(program).digest('hex');
  versions.add(modules[0]?.name ?? '', hash);
  if (!programs.has(hash))
    programs.set(hash, new Program(declarations, scriptUrls), { size: program.length });
  return { hash, program };
}

/** Call between tasks, when nothing holds a name. */
export function forgetNamesIfMany(): void {
  if (countOfNames() < MOST_NAMES) return;
  forgetNames();
  programs.clear();
  loadedSource = undefined;
}

export function transform(stylesheet: Stylesheet, job: Transformation): Transformed {
  const { limits } = job.files;
  const program = programOf(stylesheet);
  const environment = new Environment(program.settings, job);
  const output = new Output();
  let session: RunningSession | undefined;
  try {
    limitSizesBy(limits.workerHeapMb);
    loadSource(program, stylesheet, job);
    session = new RunningSession(program, environment);
    for (const slot of program.eagerGlobals()) session.global(slot);
    applyToAll(program.mode(''), [SOURCE_ROOT], session, NONE, output);
  } catch (error) {
    const { file = stylesheet.name, line } = session?.running ?? {};
    if (error instanceof RangeError && error.message.includes('call stack')) throw outOfStack({ file, line });
    throw error instanceof TooLarge || error instanceof RangeError
      ? outOfMemory(limits, { file, line })
      : error;
  }
  return {
    events: output.events,
    output: program.settings.output,
    scriptUrls: program.scriptUrls,
    secondary: environment.secondary.all,
    pipes: environment.pipes,
    warnings: environment.warnings,
  };
}

function programOf({ name, hash, program: bytes }: Stylesheet): Program {
  let program = programs.get(hash);
  if (!program) {
    const { modules, scriptUrls } = deserialize(bytes) as Packed;
    // Copied, since a table's columns must be aligned.
    const aligned = modules.map((module) => ({
      ...module,
      tree: { ...module.tree, bytes: new Uint8Array(module.tree.bytes) },
    }));
    program = new Program(declarationsIn(aligned.map(toModule)), scriptUrls);
    versions.add(name, hash);
    programs.set(hash, program, { size: bytes.length });
  }
  return program;
}

function loadSource({ space }: Program, { hash }: Stylesheet, { source, files }: Transformation): void {
  const wanted = source.version === undefined ? undefined : `${source.version} ${space.stripAny ? hash : ''}`;
  const keepFirst = wanted !== undefined && wanted === loadedSource;
  clearNodes({ keepFirst });
  loadedSource = undefined;
  if (!keepFirst) addTree(space.appliedTo(new Tree(source.tree)), files.urlOf(source.name));
  loadedSource = wanted;
}
