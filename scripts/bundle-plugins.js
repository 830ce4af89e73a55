// What the bundles of the command, the worker and the package have in common.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';

/**
 * An import of one of Node's own modules would load all the parts that Node leaves until they are used.
 * A require of one would fail in a user's bundle that is an ES module.
 */
export const lazyBuiltIns = {
  name: 'lazy-built-ins',
  setup(plugin) {
    plugin.onResolve({ filter: /^[a-z]/ }, ({ path, kind }) => {
      if (!isBuiltin(path)) return undefined;
      return kind === 'dynamic-import' ? { path, external: true } : { path, namespace: 'built-in' };
    });
    plugin.onLoad({ filter: /^/, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

const NAMED_NUMBER = /^(export )?const ([A-Z_]+) = (-?\d+|0x[\da-f]+);$/gm;

/**
 * V8 loads and checks a module's constant at every use, which slows reading XML by a sixth. esbuild writes
 * the number in its place, but only if the file that declares it has no imports. So each gets such a file.
 */
export const inlineNumbers = {
  name: 'inline-numbers',
  setup(plugin) {
    plugin.initialOptions.minifySyntax = true;
    plugin.onLoad({ filter: /src.engine.*\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace(
        NAMED_NUMBER,
        (_, isExported, name, value) =>
          `import { NUMBER as ${name} } from '#${value}';${isExported ? ` export { ${name} };` : ''}`,
      ),
    }));
    plugin.onResolve({ filter: /^#-?\d/ }, ({ path }) => ({ path, namespace: 'number' }));
    plugin.onLoad({ filter: /^/, namespace: 'number' }, ({ path }) => ({
      contents: `export const NUMBER = ${path.slice(1)};`,
    }));
  },
};
