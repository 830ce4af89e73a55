#!/usr/bin/env node
// Loading and compiling the program takes longer than most transforms, so "render" runs a bundle of main.ts with cached
// bytecode. The other commands run for longer, and their bundle is faster once it has been compiled.
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';

type Bundle = (moduleUrl: string, importModule: (name: string) => Promise<unknown>) => Promise<void>;

if (process.argv[2] === 'render') {
  const file = new URL('render.js', import.meta.url);
  // Another version of Node ignores the cached bytecode and compiles the source.
  const cachedData = readFileSync(new URL('render.bytecode', import.meta.url));
  const script = new Script(readFileSync(file, 'latin1'), { filename: file.href, cachedData });
  await (script.runInThisContext() as Bundle)(file.href, (name) => import(name));
} else if (process.argv[2] === 'xsltproc') {
  const { xsltproc } = await import('../library/xsltproc/command.js');
  const { readVersion } = await import('../common/package.js');
  process.exitCode = await xsltproc(process.argv.slice(3), readVersion('trifold'));
} else await import('./main.js');
