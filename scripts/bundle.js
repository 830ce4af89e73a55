// Node takes a millisecond or two to load each module, so the command and the worker are each joined into a few files.
import { rmSync } from 'node:fs';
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

for (const folder of ['cli', 'worker']) {
  rmSync(`dist/${folder}/chunks`, { recursive: true, force: true });
  await build({
    entryPoints: [`src/${folder}/main.ts`],
    outdir: `dist/${folder}`,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    plugins: [lazyBuiltIns],
  });
}
