import { join, relative, sep } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/**
 * Each folder of src/ may import only those before it. A subfolder that is not named counts as its parent.
 * Folders in one string may import each other.
 */
const FOLDERS = [
  ...['engine', 'engine/xml', 'engine/xpath', 'engine/xinclude', 'engine/output', 'engine/xslt'],
  ...['library', 'library/xsltproc', 'library/polyfill', 'catalog', 'common'],
  ...['sources/files', 'sources/database', 'config', 'sources/origin', 'sources'],
  ...['devices', 'devices/phone', 'render', 'catalog/view'],
  ...['stylesheets/saxon', 'stylesheets/load', 'stylesheets/choose', 'render/jobs', 'collections', 'workers'],
  ...['server/cluster', 'server', 'server/http server/proxy server/admin'],
  ...['library/transformer', 'commands/report', 'commands/build', 'commands/check', 'commands'],
];

const placeOf = (file) => {
  const [part, inner] = relative(join(import.meta.dirname, 'src'), file).split(sep);
  const find = (folder) => FOLDERS.findIndex((names) => names.split(' ').includes(folder));
  return find(`${part}/${inner}`) < 0 ? find(part) : find(`${part}/${inner}`);
};

const oneWay = {
  create: (context) => ({
    '[source.value=/^\\./]'(node) {
      const { filename } = context;
      if (placeOf(join(filename, '..', node.source.value)) > placeOf(filename))
        context.report({ node, message: 'Imports point one way.' });
    },
  }),
};

export default defineConfig(
  { ignores: ['dist', 'build', '.cache'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  // These tests hand functions to Chromium.
  { files: ['test/peers/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['src/*/**/*.ts'],
    plugins: { trifold: { rules: { 'one-way': oneWay } } },
    rules: { 'trifold/one-way': 'error' },
  },
  {
    // The engine runs in a browser too, so it knows no file system, thread, site or configuration.
    files: ['src/engine/*/**/*.ts'],
    rules: {
      'no-restricted-globals': ['error', 'Buffer', 'process'],
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(?!\\.|character-entities$)|/on-demand\\.js$',
              message: 'The engine reaches Node only through platform.ts.',
            },
          ],
        },
      ],
    },
  },
);
