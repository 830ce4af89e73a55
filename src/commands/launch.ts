#!/usr/bin/env node
// Runs the bundle of threads.ts with the bytecode that the build has saved. To compile it would take longer than most transforms.
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';

type Bundle = (moduleUrl: string, importModule: (name: string) => Promise<unknown>) => Promise<void>;

const file = new URL('commands.js', import.meta.url);
// Another version of Node ignores the bytecode, and compiles.
const cachedData = readFileSync(new URL('commands.bytecode', import.meta.url));
const bundle = new Script(readFileSync(file, 'latin1'), {
  filename: file.href,
  cachedData,
}).runInThisContext() as Bundle;
await bundle(file.href, (name) => import(name));
