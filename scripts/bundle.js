// Node takes a millisecond or two to load each module, so each way into the package is joined into a few files.
import { copyFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

/** An import of one of Node's own modules would load all the parts that Node leaves until they are used. */
const lazyBuiltIns = {
  name: 'lazy-built-ins',
  setup(plugin) {
    plugin.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: 'built-in' }));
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

for (const [folder, entry] of Object.entries({
  cli: 'src/commands/main.ts',
  worker: 'src/server/scheduler/worker.ts',
})) {
  await build({
    ...forNode,
    entryPoints: [entry],
    outdir: `dist/${folder}`,
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    packages: 'external',
  });
}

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
