import assert from 'node:assert/strict';
import { readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { xsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { scratch, write } from '../../support/site.js';
import { instruction } from '../../support/web-root.js';

const MANIFEST = '.trifold-manifest';
const DOCUMENT = `${instruction('/page.xsl')}<a><cost>1</cost></a>`;

function builtSite(files) {
  const site = write(scratch(), {
    'index.html': 'home',
    'page.xsl': xsl('<xsl:template match="/"><html/></xsl:template>'),
    ...files,
  });
  const out = scratch();
  const build = (...flags) => trifold(['build', site, '--out', out, ...flags]);
  assert.equal(build().status, 0);
  const remove = (...names) => names.forEach((name) => rmSync(join(site, name), { recursive: true }));
  const list = () =>
    readdirSync(out, { recursive: true })
      .filter((name) => ![MANIFEST, 'index.html', 'page.xsl'].includes(name))
      .sort();
  return { site, out, build, remove, list };
}

it("deletes what only an earlier build wrote, and none of the user's files", () => {
  const { out, build, remove, list } = builtSite({
    'old/deep/unlisted.xml': DOCUMENT,
    'mixed/a.txt': 'a',
    'edited.txt': 'a',
    'kept.txt': 'a',
  });
  assert.doesNotMatch(readFileSync(join(out, MANIFEST), 'utf8'), /unlisted|txt/);
  write(out, { CNAME: 'example.org', 'mixed/own.txt': 'a', 'edited.txt': 'b' });
  remove('old', 'mixed', 'edited.txt');
  assert.match(build().out, /Deleted 3 files/);
  assert.deepEqual(list(), ['CNAME', 'edited.txt', 'kept.txt', 'mixed', 'mixed/own.txt']);
});

it('deletes nothing through a link, and writes no manifest through one', () => {
  const { out, build, remove } = builtSite({ 'folder/a.txt': 'a', 'b.txt': 'b' });
  const elsewhere = scratch();
  const moveAway = (name) => {
    renameSync(join(out, name), join(elsewhere, name));
    symlinkSync(join(elsewhere, name), join(out, name));
  };
  ['folder', 'b.txt'].forEach(moveAway);
  remove('folder', 'b.txt');
  assert.equal(build().status, 0);
  assert.deepEqual(
    ['folder/a.txt', 'b.txt'].map((name) => readFileSync(join(out, name), 'utf8')),
    ['a', 'b'],
  );
  moveAway(MANIFEST);
  const before = readFileSync(join(elsewhere, MANIFEST), 'utf8');
  assert.equal(build('--forward', 'on').status, 0);
  assert.equal(readFileSync(join(elsewhere, MANIFEST), 'utf8'), before);
});

it('deletes nothing on the word of a damaged manifest', () => {
  const { out, build, remove, list } = builtSite({ 'a.txt': 'a' });
  write(out, { [MANIFEST]: 'a.txt\n../a.txt\n\0{"' });
  remove('a.txt');
  assert.deepEqual([build().status, list()], [0, ['a.txt']]);
});

it('keeps old pages after a failure, but no copy that is now private, and catches up later', () => {
  const { site, build, remove, list } = builtSite({
    'a.xml': DOCUMENT,
    'b.xml': DOCUMENT,
    'gone.txt': 'a',
    'staff/pay.txt': 'a',
  });
  write(site, {
    'b.xml': `${instruction('/page.xsl')}<a>`,
    'staff/.htaccess': 'Require all denied',
    'new.txt': 'a',
  });
  remove('gone.txt');
  assert.equal(build('--hide', 'cost').status, 1);
  assert.deepEqual(
    list().filter((name) => name !== 'b.xml'),
    ['a.html', 'b.html', 'gone.txt', 'new.txt'],
  );
  remove('b.xml', 'new.txt');
  assert.deepEqual([build('--hide', 'cost').status, list()], [0, ['a.html']]);
});

it('fails over a copy of a held-back file that no manifest lists', () => {
  const { site, out, build } = builtSite({ 'staff/pay.txt': 'a' });
  rmSync(join(out, MANIFEST));
  write(site, { 'staff/.htaccess': 'Require all denied' });
  assert.match(build().err, /staff\/: error: .* is an old copy of a file that is now private/);
});

it('lets a file take the place of a folder, and a folder that of a file', () => {
  const { site, build, remove, list } = builtSite({ a: 'a', 'b/c': 'c' });
  remove('a', 'b');
  write(site, { 'a/c': 'c', b: 'b' });
  assert.deepEqual([build().status, list()], [0, ['a', 'a/c', 'b']]);
});
