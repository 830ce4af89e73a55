// Saxon-HE judges what Trifold makes of XSLT 2.0 and 3.0.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { promisify } from 'node:util';
import { COLLECTIONS } from '../support/saxon/collections.js';
import { DATES, NUMBERS, STRINGS } from '../support/saxon/functions.js';
import { COMPATIBILITY, INSTRUCTIONS, PATTERNS } from '../support/saxon/instructions.js';
import { KNOWN_DIFFERENCES } from '../support/saxon/known-differences.js';
import { OUTPUTS } from '../support/saxon/outputs.js';
import { readResults, writeSuite } from '../support/saxon/suite.js';
import { SWAPS } from '../support/saxon/swaps.js';
import { CACHE_DIR, ROOT, scratch, write } from '../support/site.js';
import { SAXON_HE, withoutSaxon } from '../support/tools.js';
import { transform } from '../support/transform.js';

const skip = withoutSaxon();
const SAXON = [
  'java',
  '-cp',
  SAXON_HE,
  'net.sf.saxon.Transform',
  '-s:a.xml',
  '-xsl:a.xsl',
  '-o:out/main.xml',
];
const TRIFOLD = [
  process.execPath,
  join(ROOT, 'dist/cli/main.js'),
  'render',
  'a.xml',
  '--stylesheet',
  'a.xsl',
  '--out',
  'out',
  '--cache-dir',
  CACHE_DIR,
];

/** Runs a command among the files, and returns a function that reads what it wrote. Trifold prints main.xml. */
async function run([command, ...args], files) {
  const cwd = write(scratch(), { 'out/main.xml': '', ...files });
  const { stdout } = await promisify(execFile)(command, args, { cwd });
  return (name) => readFileSync(join(cwd, 'out', name), 'utf8') || stdout;
}

const SUITES = {
  NUMBERS,
  DATES,
  STRINGS,
  INSTRUCTIONS,
  PATTERNS,
  COMPATIBILITY,
  SWAPS,
  COLLECTIONS,
  KNOWN_DIFFERENCES,
};

for (const [title, suite] of Object.entries(SUITES))
  it(title.toLowerCase().replace('_', ' '), { skip }, async (test) => {
    const { xml = '<a/>', others } = suite;
    const stylesheet = writeSuite(suite);
    const [read, { text }] = await Promise.all([
      run(SAXON, { 'a.xsl': stylesheet, 'a.xml': xml, ...others }),
      transform(stylesheet, xml, others),
    ]);
    const [theirs, ours] = [read('main.xml'), text].map((output) => readResults(suite, output));
    // A known difference that has gone must leave the list, and the docs.
    const check = suite === KNOWN_DIFFERENCES ? assert.notEqual : assert.equal;
    for (const name of Object.keys(suite.cases)) await test.test(name, () => check(ours[name], theirs[name]));
  });

it('output methods, character maps and result documents', { skip }, async (test) => {
  const files = { 'a.xsl': OUTPUTS.stylesheet, 'a.xml': '<a/>' };
  const [theirs, ours] = await Promise.all([run(SAXON, files), run(TRIFOLD, files)]);
  // A serializer may choose its line breaks, and the case and spacing of a document type.
  const normalize = (text) =>
    text.replaceAll('\n', '').replace(/<!DOCTYPE[^>]*/, (type) => type.toLowerCase().replace(/ +/g, ' '));
  for (const name of ['main.xml', ...OUTPUTS.names])
    await test.test(name, () => assert.equal(normalize(ours(name)), normalize(theirs(name))));
});
