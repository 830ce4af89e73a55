// Node takes a millisecond or two to load each module, so each way into the package is joined into a few files.
import { writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { inlineNumbers, lazyBuiltIns } from './bundle-plugins.js';
import { buildPackage } from './package.js';

const forNode = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  plugins: [lazyBuiltIns, inlineNumbers],
};

/** In one file, an import of a package would be loaded at the start. A require waits until its module is needed. */
const lazyPackages = {
  name: 'lazy-packages',
  setup(plugin) {
    plugin.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'package' } : { path, external: true },
    );
    plugin.onLoad({ filter: /^/, namespace: 'package' }, ({ path }) => ({
      contents: `const loaded = requirePackage('${path}');
        module.exports = loaded[Symbol.toStringTag] === 'Module' ? (loaded.default ?? loaded) : loaded;`,
    }));
  },
};

for (const [out, entry] of [
  ['cli/main', 'src/commands/launch.ts'],
  ['worker/worker', 'src/workers/worker.ts'],
  ['indexer/indexer', 'src/collections/process.ts'],
])
  await build({
    ...forNode,
    entryPoints: [{ in: entry, out: basename(out) }],
    outdir: `dist/${dirname(out)}`,
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    packages: 'external',
  });

const { outputFiles } = await build({
  ...forNode,
  entryPoints: ['./src/commands/main.ts'],
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "const requirePackage = process.getBuiltinModule('module').createRequire(moduleUrl);" },
  plugins: [...forNode.plugins, lazyPackages],
  write: false,
});
// A script cannot import, so launch.ts does that for it. It is read as Latin-1, which is quicker.
const code = outputFiles[0].text
  .replace(/\bimport\(/g, 'importModule(')
  .replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const source = `(async (moduleUrl, importModule) => {'use strict';${code}})`;
writeFileSync('dist/cli/render.js', source);

// Only functions that have run are saved as bytecode, so one page is rendered first.
const commands = new Script(source, { filename: 'render.js' });
process.argv.splice(2, Infinity, 'render', 'src/assets/defaults.xml', '--stylesheet', 'src/assets/index.xsl');
const { write } = process.stdout;
process.stdout.write = () => true;
await commands.runInThisContext()(pathToFileURL('dist/cli/render.js').href, (name) => import(name));
process.stdout.write = write;
writeFileSync('dist/cli/render.bytecode', commands.createCachedData());

await buildPackage();
