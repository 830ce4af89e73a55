import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** It runs in a browser too, so it knows no file system, thread, site or configuration. */
const CORE = ['xml', 'xpath', 'output', 'xslt'];
/** Each folder of src/ may import only those before it. */
const FOLDERS = [
  ...CORE,
  ...['api', 'polyfill'],
  ...['catalog', 'files', 'database', 'config', 'phone', 'page', 'view', 'saxon', 'device', 'upstream'],
  ...['worker', 'site', 'http', 'build', 'check', 'cli'],
];

function importsOf(folder, n) {
  const later = {
    regex: `^(\\.\\./)+(${FOLDERS.slice(n + 1).join('|')})/`,
    message: 'Imports point one way.',
  };
  const outside = {
    regex:
      '^(?!\\.|character-entities$)|/(limits|log|metrics|on-demand|package|validation|inline-scripts)\\.js$',
    message: 'The core reaches Node only through platform.ts.',
  };
  const isCore = CORE.includes(folder);
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: isCore ? [later, outside] : [later] }],
      'no-restricted-globals': isCore ? ['error', 'Buffer', 'process'] : 'off',
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'build', '**/*.d.cts'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  // These tests hand functions to Chromium.
  { files: ['test/e2e/*.js', 'test/polyfill/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  FOLDERS.map(importsOf),
);
