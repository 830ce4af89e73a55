import { execFile, type ExecFileException } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { TrifoldError, type Problem } from '../../engine/errors.js';
import { explainMissingExtension, type MissingExtensions } from './missing-extensions.js';
import { MODULE_FOLDER, moduleFileName, findReportedModule } from './module-names.js';

/** The input of SaxonJS's compiler. */
export interface SaxonInput {
  /** The principal module first. */
  modules: { name: string; text: string }[];
  /** The expressions in the stylesheet's XSLT 1.0 modules that are not valid XPath 1.0. */
  doubts: Problem[];
  missingExtensions: MissingExtensions;
}

const XSLT3 = createRequire(import.meta.url).resolve('xslt3/xslt3.js');
/** The heap would grow to this size anyway, and the compiler is quicker if it starts there. */
const LARGE_YOUNG_HEAP = '--min-semi-space-size=16';
const COMPILE_TIME_LIMIT_MS = 300_000;
/** Matches system errors, such as a full disk, which are not the stylesheet's fault and may be temporary. */
const SYSTEM_ERROR = /\bE(NOSPC|DQUOT|MFILE|NFILE|NOMEM|IO|ROFS|FBIG)\b[^,\n]*/;

/** Runs `xslt3`, the one supported way to compile for SaxonJS, and returns the exported stylesheet. */
export async function compile(input: SaxonInput, signal: AbortSignal): Promise<Buffer> {
  const folder = await mkdtemp(join(tmpdir(), 'trifold-compile-'));
  try {
    const folderUrl = `${pathToFileURL(folder).href}/`;
    for (const [position, { text }] of input.modules.entries()) {
      await writeFile(join(folder, moduleFileName(position)), text.replaceAll(MODULE_FOLDER, folderUrl));
    }
    const command = [LARGE_YOUNG_HEAP, XSLT3, `-xsl:${moduleFileName(0)}`, '-export:export.json', '-nogo'];
    await promisify(execFile)(process.execPath, command, {
      cwd: folder,
      timeout: COMPILE_TIME_LIMIT_MS,
      signal,
    }).catch((error: unknown) => {
      throw compileError(error as ExecFileException, input);
    });
    return await readFile(join(folder, 'export.json'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function compileError(error: ExecFileException, { modules, doubts, missingExtensions }: SaxonInput): Error {
  // Without an exit status the compiler was killed or never ran, which says nothing about the stylesheet.
  if (typeof error.code !== 'number') return error;
  const report = `${error.stderr ?? ''}\n${error.stdout ?? ''}`;
  const systemError = SYSTEM_ERROR.exec(report)?.[0];
  if (systemError) return new Error(`The stylesheet could not be compiled just now: ${systemError}`);
  const firstError = /^Error.*(\n[ \t].*)*/m.exec(report)?.[0] ?? report.slice(0, 500);
  // For a syntax error the compiler may report a line of its own source, so prefer the error that we found.
  const said = firstError.replace(/\s+/g, '');
  const quoted = doubts.find(({ cause }) =>
    said.includes(/"(.*)" is not/s.exec(cause)?.[1]?.replace(/\s+/g, '') ?? cause),
  );
  const mistake = quoted ?? (doubts.length === 1 ? doubts[0] : undefined);
  if (mistake && /XPST0003|XTSE0340/.test(firstError))
    return new TrifoldError({ code: 'bad-stylesheet', ...mistake });
  const [, line, module] = /on line (\d+) (?:in|of) (\S+?):?\s/.exec(firstError) ?? [];
  const names = modules.map(({ name }) => name);
  const problem = {
    file: findReportedModule(names, module),
    line: line === undefined ? undefined : Number(line),
    cause: firstError.replace(/\s+/g, ' ').trim(),
  };
  return new TrifoldError({ code: 'bad-stylesheet', ...explainMissingExtension(problem, missingExtensions) });
}
