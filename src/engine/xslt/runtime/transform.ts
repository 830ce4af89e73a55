import { isStackOverflow, outOfMemory, outOfStack, TrifoldError } from '../../errors.js';
import { NONE } from '../../xml/events.js';
import { countOfNames, forgetNames } from '../../xml/names.js';
import { Tree } from '../../xml/tree.js';
import { treeFrom } from '../../xml/tree-builder.js';
import { limitSizesBy, TooLarge } from '../../xpath/budget.js';
import { addTree, clearNodes, withOwnTable } from '../../xpath/nodes.js';
import { numbers, XPATH_NUMBERS } from '../../xpath/numbers.js';
import { Environment } from '../environment.js';
import type { Transformation, Transformed, SourceTree } from '../job.js';
import { Activation, enterBody, runTailCalls, variablesFor } from './model.js';
import { applyToAll } from './modes.js';
import { Output } from './output.js';
import type { Program } from './program.js';
import { RunningSession, SOURCE_ROOT } from './session.js';
import type { SpaceRules } from './space.js';
import { STANDARD, type Dialect } from '../dialect.js';

/** Documents can bring new names without end. */
const MOST_NAMES = 100_000;

/** Says which source is in the node table, so that the next page of the same document need not load it. */
let loaded: { version?: number; strippedBy?: SpaceRules } = {};

/** The transform that is under way. */
let running: { dialect: Dialect; heapMb: number } | undefined;

/** If it gives true, every program must be compiled again. */
export function forgetNamesIfMany(): boolean {
  if (running || countOfNames() < MOST_NAMES) return false;
  forgetNames();
  loaded = {};
  return true;
}

/** `name` is the stylesheet's, for an error that has no better place. */
export function runProgram(program: Program, name: string, job: Transformation): Transformed {
  return inTurn({ dialect: program.dialect, heapMb: job.heapMb }, () => runAlone(program, name, job));
}

/** For XPath with no stylesheet. The tree is the first in the table while the work is done. */
export function withTree<T>({ tree, version }: Omit<SourceTree, 'name'>, url: string, work: () => T): T {
  return inTurn({ dialect: STANDARD, heapMb: Infinity }, () => {
    load({ tree, version }, url, STANDARD);
    try {
      return work();
    } finally {
      if (version === undefined) clearNodes();
    }
  });
}

/** A function or a loader may start work of its own in the middle of a transform. */
function inTurn<T>(transform: NonNullable<typeof running>, work: () => T): T {
  const [outer, outerLoaded] = [running, loaded];
  enter(transform);
  try {
    if (!outer) return work();
    loaded = {};
    return withOwnTable(work);
  } finally {
    if (outer) loaded = outerLoaded;
    enter(outer);
  }
}

function enter(transform: typeof running): void {
  running = transform;
  limitSizesBy(transform?.heapMb ?? Infinity);
  Object.assign(numbers, transform?.dialect.numbers ?? XPATH_NUMBERS);
}

function runAlone(program: Program, name: string, job: Transformation): Transformed {
  const environment = new Environment(program.settings, job, program.dialect);
  const output = new Output();
  let session: RunningSession | undefined;
  try {
    const { initialTemplate } = job;
    const source = initialTemplate?.hasSource === false ? { tree: treeFrom([]) } : job.source;
    load(source, job.files.urlOf(job.source.name), program.dialect, program.space);
    session = new RunningSession(program, environment);
    for (const slot of program.eagerGlobals()) session.global(slot);
    if (initialTemplate) callInitialTemplate(program, initialTemplate.name, session, output, name);
    else applyToAll(program.mode(''), [SOURCE_ROOT], session, NONE, output);
  } catch (error) {
    const { file = name, line } = session?.running ?? {};
    if (isStackOverflow(error)) throw outOfStack({ file, line });
    throw error instanceof TooLarge || error instanceof RangeError
      ? outOfMemory(job.heapMb, { file, line })
      : error;
  } finally {
    if (job.source.version === undefined) clearNodes();
  }
  return {
    events: output.events,
    output: program.settings.output,
    scriptUrls: program.scriptUrls,
    secondary: environment.secondary.all,
    pipes: environment.pipes,
    warnings: environment.warnings,
    missingDocuments: environment.documents.missing,
  };
}

function callInitialTemplate(
  program: Program,
  name: string,
  session: RunningSession,
  output: Output,
  file: string,
): void {
  const body = program.templates.get(name)?.body();
  if (!body)
    throw new TrifoldError({
      code: 'transform-failed',
      file,
      cause: `XTDE0040: No template is named ${name}`,
    });
  const frame = new Activation(session, SOURCE_ROOT, variablesFor(body, NONE));
  enterBody(body, frame)(SOURCE_ROOT, frame, output);
  runTailCalls(SOURCE_ROOT, frame, output);
}

function load(
  { tree, version }: Omit<SourceTree, 'name'>,
  url: string,
  dialect: Dialect,
  space?: SpaceRules,
): void {
  const strippedBy = space?.stripAny ? space : undefined;
  const keepFirst = version !== undefined && version === loaded.version && strippedBy === loaded.strippedBy;
  clearNodes({ keepFirst, keepsUnescaped: dialect.keepsUnescaped });
  loaded = {};
  if (!keepFirst) addTree(strippedBy?.appliedTo(new Tree(tree)) ?? new Tree(tree), url);
  loaded = { version, strippedBy };
}
