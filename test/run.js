// Runs all test files but for those in peers/.
// A few processes share the files, as one for each would spend much of its time on loading and warming up.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** More than most machines have cores, as many tests wait for a timer or a child. */
const PROCESSES = 6;
const HERE = fileURLToPath(new URL('.', import.meta.url));

const files = readdirSync(HERE, { recursive: true })
  .filter((name) => name.endsWith('.test.js') && !name.startsWith(`peers${sep}`))
  .sort()
  .map((name) => pathToFileURL(resolve(HERE, name)).href);

/** No test starts until all are known. Otherwise the runner could take a pause in the loading for the end. */
const moduleFor = (share) => `import { before } from 'node:test';
const loading = (async () => { for (const file of ${JSON.stringify(share)}) await import(file); })();
before(() => loading);`;

const folder = mkdtempSync(join(tmpdir(), 'trifold-shares-'));
const shares = Array.from({ length: PROCESSES }, (_, n) => {
  const path = join(folder, `share-${n + 1}.mjs`);
  writeFileSync(path, moduleFor(files.filter((_, at) => at % PROCESSES === n)));
  return path;
});
const flags = ['--test', `--test-concurrency=${PROCESSES}`, '--test-reporter=spec'];
const preload = new URL('support/short-lived.js', import.meta.url).href;
const { status } = spawnSync(process.execPath, ['--import', preload, ...flags, ...shares], {
  stdio: 'inherit',
});
rmSync(folder, { recursive: true });
process.exitCode = status ?? 1;
