// Node takes a millisecond or two to load each module, so each way into the package is joined into a few files.
import { copyFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { build } from 'esbuild';

/** An import of one of Node's own modules would load all the parts that Node leaves until they are used. */
const lazyBuiltIns = {
  name: 'lazy-built-ins',
  setup(plugin) {
    plugin.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'dynamic-import' ? { path, external: true } : { path, namespace: 'built-in' },
    );
    plugin.onLoad({ filter: /^/, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

const browserPlatform = {
  name: 'browser-platform',
  setup(plugin) {
    plugin.onResolve({ filter: /\/platform\.js$/ }, () => ({
      path: resolve('src/library/polyfill/platform.ts'),
    }));
  },
};

const forNode = { bundle: true, platform: 'node', format: 'esm', target: 'node20', plugins: [lazyBuiltIns] };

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
  ['worker/worker', 'src/server/scheduler/worker.ts'],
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
  plugins: [lazyBuiltIns, lazyPackages],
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

const library = { ...forNode, entryPoints: ['src/library/index.ts'] };
await build({ ...library, outfile: 'dist/library/xslt.js' });
await build({
  ...library,
  outfile: 'dist/library/xslt.cjs',
  format: 'cjs',
  define: { 'import.meta.url': '__filename' },
});
copyFileSync('src/library/xslt.d.cts', 'dist/library/xslt.d.cts');

await build({
  entryPoints: ['src/library/polyfill/xslt-processor.ts'],
  outfile: 'dist/xslt-processor.js',
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2022',
  banner: {
    js: "/*! XSLTProcessor from Trifold, with HTML's entities from character-entities. MIT licence. */",
  },
  plugins: [browserPlatform],
});
