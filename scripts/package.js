// Makes dist/trifold-xslt, the engine as a package with no dependencies. trifold/xslt is the same files.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { build } from 'esbuild';
import { inlineNumbers, lazyBuiltIns } from './bundle-plugins.js';

const OUT = 'dist/trifold-xslt';
const EXPORTS = 'compile, compileAsync, parse, select, transform, transformAsync, TrifoldError';
/** What the engine loads when it first needs it. Each gets a file of its own, which a user's bundler can follow. */
const ON_DEMAND = {
  'iconv-lite': 'iconv.cjs',
  '@exodus/bytes/encoding.js': 'encodings.cjs',
  '@xmldom/xmldom': 'dom.cjs',
  parse5: 'html.cjs',
};

const ownCopies = {
  name: 'own-copies',
  setup(plugin) {
    const loaders = Object.entries(ON_DEMAND).map(([name, file]) => `'${name}': () => require('./${file}')`);
    plugin.onResolve({ filter: /^\.\/\w+\.cjs$/ }, ({ path }) => ({ path, external: true }));
    plugin.onLoad({ filter: /engine.on-demand\.ts$/ }, () => ({
      contents: `const loaders = { ${loaders.join()} };
        export function onDemand(name) { let loaded; return () => (loaded ??= loaders[name]()); }`,
    }));
  },
};

const inBrowser = {
  name: 'in-browser',
  setup(plugin) {
    plugin.onResolve({ filter: /\/(platform|disk)\.js$/ }, ({ path }) => ({
      path: resolve('src/library/polyfill', path.replace(/.*\/(\w+)\.js/, '$1.ts')),
    }));
    // Only xmldom's DOM is needed, and not its parser.
    plugin.onResolve({ filter: /^@xmldom\/xmldom$/ }, () => ({
      path: resolve('node_modules/@xmldom/xmldom/lib/dom.js'),
    }));
  },
};

/** XSLTProcessor exists only in a page, which has a DOM of its own. */
const withoutXmldom = {
  name: 'without-xmldom',
  setup(plugin) {
    plugin.onLoad({ filter: /@xmldom/ }, () => ({ contents: 'module.exports = {};' }));
  },
};

export async function buildPackage() {
  const own = JSON.parse(readFileSync('package.json', 'utf8'));
  const common = { bundle: true, metafile: true, legalComments: 'none' };
  const forNode = {
    ...common,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    plugins: [lazyBuiltIns, ownCopies, inlineNumbers],
  };
  const banner = { js: "/*! From Trifold, with HTML's entities from character-entities. MIT licence. */" };
  const forBrowser = {
    ...common,
    banner,
    minify: true,
    target: 'es2022',
    plugins: [inBrowser, inlineNumbers],
  };
  const from = (contents) => ({ stdin: { contents, resolveDir: '.' } });
  const builds = await Promise.all([
    build({
      ...forNode,
      ...from(`export * from './src/library/index.ts'; export * from './src/library/xsltproc/command.ts';`),
      outfile: `${OUT}/engine.cjs`,
      minifyWhitespace: true,
      minifyIdentifiers: true,
    }),
    ...Object.entries(ON_DEMAND).map(([name, file]) =>
      build({
        ...forNode,
        // Export only parse5's `parse`, so that the bundle omits its serializer and that one's entity table.
        ...from(
          name === 'parse5' ? "export { parse } from 'parse5';" : `module.exports = require('${name}');`,
        ),
        outfile: `${OUT}/${file}`,
        minify: true,
        charset: 'utf8',
      }),
    ),
    build({
      ...forBrowser,
      entryPoints: ['src/library/index.ts'],
      outfile: `${OUT}/browser.mjs`,
      format: 'esm',
    }),
    build({
      ...forBrowser,
      entryPoints: ['src/library/polyfill/xslt-processor.ts'],
      outfile: `${OUT}/xslt-processor.js`,
      plugins: [...forBrowser.plugins, withoutXmldom],
      format: 'iife',
    }),
  ]);

  const files = {
    'index.js': `const { ${EXPORTS} } = require('./engine.cjs');\nmodule.exports = { ${EXPORTS} };`,
    // Node scans an imported CommonJS file for its exports, which takes 50 ms for the engine's own.
    'index.mjs': `import engine from './index.js';\nexport const { ${EXPORTS} } = engine;`,
    'index.d.ts': "export * from './types/library/index.js';",
    'index.d.mts': "export * from './types/library/index.js';",
    'command.js': `#!/usr/bin/env node\nrequire('./engine.cjs').xsltproc(process.argv.slice(2), '${own.version}').then((status) => (process.exitCode = status));`,
    'package.json': JSON.stringify(manifestOf(own), null, 2),
    NOTICES: noticesOf(builds.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
  };
  for (const [name, text] of Object.entries(files))
    writeFileSync(`${OUT}/${name}`, `${text}\n`, { mode: name === 'command.js' ? 0o755 : 0o644 });
  for (const name of ['library/index', 'library/types', 'engine/errors']) {
    mkdirSync(dirname(`${OUT}/types/${name}`), { recursive: true });
    copyFileSync(`dist/${name}.d.ts`, `${OUT}/types/${name}.d.ts`);
  }
  copyFileSync('LICENSE', `${OUT}/LICENSE`);
  copyFileSync('docs/reference/trifold-xslt.md', `${OUT}/README.md`);
  copyFileSync(`${OUT}/xslt-processor.js`, 'dist/xslt-processor.js');
}

function manifestOf({ version, license, engines }) {
  return {
    name: 'trifold-xslt',
    version,
    description: 'XSLT 1.0 and XPath 1.0 for Node and browsers, with a command that stands in for xsltproc',
    keywords: ['xslt', 'xpath', 'xml', 'xsltproc', 'libxslt', 'exslt'],
    license,
    engines,
    type: 'commonjs',
    main: 'index.js',
    types: 'index.d.ts',
    bin: { 'trifold-xslt': 'command.js' },
    exports: {
      '.': {
        types: { import: './index.d.mts', default: './index.d.ts' },
        browser: './browser.mjs',
        import: './index.mjs',
        default: './index.js',
      },
      './xslt-processor.js': './xslt-processor.js',
      './package.json': './package.json',
    },
  };
}

/** The licence of each library that has a file in a bundle. */
function noticesOf(inputs) {
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}`;
  });
  return ['These libraries are bundled into trifold-xslt.', ...notices].join(`\n\n${'-'.repeat(72)}\n\n`);
}
