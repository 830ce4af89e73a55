import { execFile, type ExecFileException } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { messageOf, publicError, TrifoldError, type Problem } from '../../engine/errors.js';
import { locateError, type ModuleText, withoutSpace } from './error-places.js';
import { explainMissingExtension, type MissingExtensions } from './missing-extensions.js';
import { MODULE_FOLDER, moduleFileName } from './module-names.js';
import { LINE_COMMENT } from './write-module.js';

/** The input of SaxonJS's compiler. */
export interface SaxonInput {
  /** The principal module first. */
  modules: ModuleText[];
  /** The expressions in the stylesheet's XSLT 1.0 modules that are not valid XPath 1.0. */
  doubts: Problem[];
  missingExtensions: MissingExtensions;
}

const XSLT3 = createRequire(import.meta.url).resolve('xslt3/xslt3.js');
/** The heap would grow to this size anyway, and the compiler is quicker if it starts there. */
const LARGE_YOUNG_HEAP = '--min-semi-space-size=16';
/** Node treats a longer delay as 1 ms. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Matches system errors, such as a full disk, which are not the stylesheet's fault and may be temporary. */
const SYSTEM_ERROR = /\bE(NOSPC|DQUOT|MFILE|NFILE|NOMEM|IO|ROFS|FBIG)\b[^,\n]*/;

/** The compiler's first error about a stylesheet. */
class CompilerError extends Error {}

/** Compiles a stylesheet, and returns it as SEF, the JSON format that SaxonJS runs. */
export async function compile(input: SaxonInput, timeLimitMs: number, signal: AbortSignal): Promise<Buffer> {
  const { modules, doubts, missingExtensions } = input;
  try {
    return await runCompiler(modules, timeLimitMs, signal);
  } catch (error) {
    if (!(error instanceof CompilerError)) throw error;
    const { message } = error;
    const mistake = findDoubt(message, doubts);
    if (mistake) throw new TrifoldError({ code: 'bad-stylesheet', ...mistake });
    const tryModule = (text: string): Promise<string> =>
      runCompiler([{ name: '', text }], timeLimitMs, signal).then(() => '', messageOf);
    const place = await locateError(message, modules, tryModule);
    // Remove the compiler's own location from the message, since it may be wrong.
    const cause = message
      .replace(LINE_COMMENT, '')
      .replace(/ (on line \d+ (in|of)|(?<=in (XPath|pattern) )in) \S+?(?=:?\s)/, '')
      .replace(/\s+/g, ' ')
      .trim();
    const problem = explainMissingExtension({ ...place, cause }, missingExtensions);
    throw new TrifoldError({ code: 'bad-stylesheet', ...problem });
  }
}

/** Runs `xslt3`, the one supported way to compile for SaxonJS. */
async function runCompiler(modules: ModuleText[], timeLimitMs: number, signal: AbortSignal): Promise<Buffer> {
  const folder = await mkdtemp(join(tmpdir(), 'trifold-compile-'));
  try {
    const folderUrl = `${pathToFileURL(folder).href}/`;
    for (const [position, { text }] of modules.entries()) {
      await writeFile(join(folder, moduleFileName(position)), text.replaceAll(MODULE_FOLDER, folderUrl));
    }
    const command = [LARGE_YOUNG_HEAP, XSLT3, `-xsl:${moduleFileName(0)}`, '-export:export.json', '-nogo'];
    const options = { cwd: folder, timeout: Math.min(timeLimitMs, LONGEST_TIMER_MS), signal };
    await promisify(execFile)(process.execPath, command, options).catch((error: unknown) => {
      signal.throwIfAborted();
      throw explainExit(error as ExecFileException, modules[0]?.name, timeLimitMs);
    });
    return await readFile(join(folder, 'export.json'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function explainExit(error: ExecFileException, file: string | undefined, timeLimitMs: number): Error {
  if (error.killed && typeof error.code !== 'string') {
    const cause = `Compiling the stylesheet took longer than the limit of ${timeLimitMs} ms (compile-time-limit-ms).`;
    return publicError('time-limit', cause, { file });
  }
  const report = `${error.stderr ?? ''}\n${error.stdout ?? ''}`;
  // Without an exit status the compiler was killed or never ran, which says nothing about the stylesheet.
  const stopped = error.signal ? `the compiler was ended by ${error.signal}` : error.message;
  const systemError = typeof error.code === 'number' ? SYSTEM_ERROR.exec(report)?.[0] : stopped;
  if (systemError) return new Error(`The stylesheet could not be compiled just now: ${systemError}`);
  return new CompilerError(/^Error.*(\n[ \t].*)*/m.exec(report)?.[0] ?? report.slice(0, 500));
}

/**
 * For a syntax error the compiler may report a line of its own source code, so prefer the error that our XPath 1.0
 * parser found.
 */
function findDoubt(message: string, doubts: Problem[]): Problem | undefined {
  if (!/XPST0003|XTSE0340/.test(message)) return undefined;
  const said = withoutSpace(message);
  const quoted = doubts.find(({ cause }) =>
    said.includes(withoutSpace(/"(.*)" is not/s.exec(cause)?.[1] ?? cause)),
  );
  return quoted ?? (doubts.length === 1 ? doubts[0] : undefined);
}
