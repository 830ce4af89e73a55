import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { it } from 'node:test';
import MarkdownIt from 'markdown-it';
import { ERRORS } from '../dist/render/error-texts.js';
import { DEFAULT_LIMITS } from '../dist/index.js';
import { PAGE, writeCommandsPage } from '../scripts/commands-page.js';
import { trifold } from './support/process.js';
import { ROOT } from './support/site.js';

const DOCS = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
const PAGES = ['README.md', 'CHANGELOG.md', ...DOCS.map((name) => join('docs', name))];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const parse = (page) => new MarkdownIt().parse(read(page), {});

/** The ids that GitHub gives a page's headings. */
const listAnchors = (page) =>
  parse(page).flatMap((token, n, tokens) =>
    token.type === 'heading_open'
      ? tokens[n + 1].content
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-')
      : [],
  );

const listLinks = (page) =>
  parse(page)
    .flatMap(({ children }) => children ?? [])
    .flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? [])
    .filter((href) => !/^https?:/.test(href))
    .map((href) => {
      const [path, anchor] = href.split('#');
      return { href, anchor, target: path ? join(dirname(page), path) : page };
    });

it('has no link to a missing file or heading', () => {
  const isBroken = ({ target, anchor }) =>
    !existsSync(join(ROOT, target)) || (anchor && !listAnchors(target).includes(anchor));
  assert.deepEqual(
    PAGES.flatMap((page) =>
      listLinks(page)
        .filter(isBroken)
        .map(({ href }) => `${page}: ${href}`),
    ),
    [],
  );
});

it('links to every page from the README', () => {
  const linked = listLinks('README.md').map(({ target }) => target);
  assert.deepEqual(
    PAGES.filter((page) => !linked.includes(page)),
    ['README.md'],
  );
});

it('has a page of commands and flags that is up to date', async () => {
  assert.equal(readFileSync(PAGE, 'utf8'), await writeCommandsPage(), 'Run npm run docs');
});

it("starts --help with the README's first paragraph", () => {
  assert.ok(trifold(['--help']).out.replace(/\s+/g, ' ').includes(read('README.md').split('\n\n')[1]));
});

it('lists every error code with its status, and every limit with its default', () => {
  for (const [code, { status }] of Object.entries(ERRORS))
    assert.match(read('docs/reference/errors.md'), new RegExp(`\\| ${status} +\\|[^|]*\`${code}\``), code);
  const limits = read('docs/reference/limits.md').replaceAll(',', '');
  for (const [name, value] of Object.entries(DEFAULT_LIMITS)) {
    const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    // The number of workers depends on the machine.
    assert.match(limits, new RegExp(`\`--${flag}\` +\\| ${name === 'workers' ? '' : `${value} `}`), flag);
  }
});
