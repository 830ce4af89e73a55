import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { xsl } from '../../support/fixtures.js';
import { ENV, MAIN, trifold } from '../../support/process.js';
import { demoWith, open, openFor, scratch, write } from '../../support/site.js';
import { DOCBOOK, withoutDocBook, withoutNamespaces } from '../../support/tools.js';
import { instruction, wines } from '../../support/web-root.js';

const HELD = [
  'members/a.xml',
  'members/deep/b.txt',
  'config.php',
  'config.php.bak',
  'Config.PHP~',
  'app.aspx',
  'cgi-bin/run',
  'secret.xml',
  'sub/dump.SQL',
  'shop/config/XSLConfig.xml',
  'shop/data/shop.db',
];
const PUBLIC = [
  'wines.xml',
  'members/logo.txt',
  'members/open/c.txt',
  'page.php.html',
  'philosophy.txt',
  'unlisted/d.xml',
];

function folder() {
  const root = write(scratch(), {
    ...Object.fromEntries([...HELD, ...PUBLIC].map((name) => [name, wines(2)])),
    '.htaccess':
      '<Files "secret.*">\nOrder allow,deny\nDeny from all\n</Files>\n<FilesMatch "(?i)\\.sql$">\nRequire all denied\n</FilesMatch>',
    'members/.htaccess': '\ufeffRequire valid-user\n<Files logo.txt>\nRequire all granted\n</Files>',
    'members/open/.htaccess': 'Require all granted',
    'unlisted/.htaccess': 'Options -Indexes',
    'peek.xml': `${instruction('peek.xsl')}<a/>`,
    'peek.xsl': xsl(
      `<xsl:template match="/"><p>[<xsl:value-of select="document('secret.xml')"/>]</p></xsl:template>`,
      '1.0',
    ),
  });
  symlinkSync('members', join(root, 'door'));
  return root;
}

it('serves and lists nothing that its own server kept private, and says so', async (test) => {
  const { get, logged } = openFor(test, folder());
  for (const path of [...HELD, 'secret', 'members/', 'members/missing.xml', 'door/a.xml', 'config.php?raw'])
    assert.equal((await get(`/${path}`)).status, 403, path);
  for (const path of PUBLIC) assert.equal((await get(`/${path}`)).status, 200, path);
  assert.deepEqual((await get('/')).text.match(/(?<=href=")[^"]+\.xml/g), ['peek.xml', 'wines.xml']);
  assert.doesNotMatch((await get('/-/preview')).text, /secret|members|unlisted/);
  assert.match((await get('/peek.xml')).text, /\[]/);
  assert.equal(logged('config.php is held back').length, 1);

  const whole = openFor(test, folder(), { allFiles: true });
  for (const path of HELD) assert.equal((await whole.get(`/${path}`)).status, 200, path);
  const unlisted = openFor(test, write(scratch(), { '.htaccess': 'Options -Indexes', 'a.xml': wines(1) }));
  assert.deepEqual([(await unlisted.get('/')).status, (await unlisted.get('/a.xml')).status], [403, 200]);
});

it('builds what is served and what a host needs, and names all the rest', () => {
  const root = write(folder(), {
    '.nojekyll': '',
    '.git/config': '',
    'real/a.txt': '',
    'old/.trifold-build': '',
    'old/a.html': '',
  });
  symlinkSync('real', join(root, 'linked'));
  symlinkSync('.', join(root, 'real/loop'));
  writeFileSync(Buffer.from(`${root}/caf\xe9.txt`, 'latin1'), '');
  const [out, all] = [write(scratch(), { 'index.html': 'mine' }), scratch()];
  const { status, err } = trifold(['build', root, '--out', out]);
  // The one failure is the stylesheet that asks for a held-back file by name.
  assert.deepEqual([status, err.match(/error: .{10}/g)], [1, ['error: document()']], err);
  const isBuilt = (name) => existsSync(join(out, name));
  assert.deepEqual([...HELD, 'door/a.xml', 'old', '.git', '.htaccess'].filter(isBuilt), []);
  assert.ok([...PUBLIC, '.nojekyll', 'linked/a.txt'].every(isBuilt));
  for (const name of [
    'config.php.bak',
    'members/a.xml',
    'cgi-bin/',
    '.git/',
    'old/',
    'real/loop/',
    'not UTF-8',
    'index.html of its own',
  ])
    assert.ok(err.includes(name), name);
  assert.equal(readFileSync(join(out, 'index.html'), 'utf8'), 'mine');

  for (const run of ['first', 'second'])
    assert.doesNotMatch(
      trifold(['build', root, '--out', all, '--all-files', 'on']).err,
      /of its own|held back/,
      run,
    );
  assert.deepEqual(
    readdirSync(join(all, 'members')).filter((name) => /^(a\.xml|\.ht)/.test(name)),
    ['.htaccess', 'a.xml'],
  );
});

it('lets a single file publish no neighbour that its folder holds back', async (test) => {
  const root = write(scratch(), {
    '.htaccess': '<FilesMatch "^(private\\.|doc\\.xml)">\nRequire all denied\n</FilesMatch>',
    'doc.xml': `<?xml-stylesheet type="text/css" href="config.php"?>
      <!DOCTYPE c SYSTEM "private.dtd">
      <c><i><name>a</name><image>private.png</image></i><i><name>b</name><image>public.png</image></i></c>`,
    ...Object.fromEntries(
      ['config.php', 'config.php.bak', 'private.png', 'public.png'].map((name) => [name, 'SECRET']),
    ),
    'private.dtd': '<!-- SECRET -->',
    'entity.xml':
      '<!DOCTYPE c [<!ENTITY x SYSTEM "config.php.bak">]><c><i><name>&x;</name></i><i><name>b</name></i></c>',
  });
  const [file, out] = [join(root, 'doc.xml'), scratch()];
  const { get, logged } = openFor(test, file);
  for (const path of ['config.php', 'config.php.bak', 'private.dtd', 'private.png'])
    assert.equal((await get(`/${path}`)).status, 403, path);
  assert.equal((await get('/public.png')).status, 200);
  assert.equal((await openFor(test, join(root, 'entity.xml')).get('/')).status, 500);
  assert.equal((await get('/doc.xml?raw')).status, 200);
  assert.equal(logged('config.php is held back').length, 1);

  assert.match(trifold(['build', file, '--out', out]).err, /private\.png: warning: It is held back/);
  assert.deepEqual(
    readdirSync(out).filter((name) => /config|private/.test(name)),
    [],
  );
  assert.equal((await openFor(test, file, { allFiles: true }).get('/config.php')).status, 200);
});

it('goes on past a folder that cannot be read', { skip: withoutNamespaces() }, (test) => {
  const root = write(scratch(), { 'wines.xml': wines(2), 'lost+found/a.xml': '<a/>' });
  chmodSync(join(root, 'lost+found'), 0);
  test.after(() => chmodSync(join(root, 'lost+found'), 0o700));
  // In a user namespace of its own, not even root may overrule a file's mode.
  for (const command of [['check'], ['build', '--out', scratch()]]) {
    const { status, stdout, stderr } = spawnSync(
      'unshare',
      ['--user', process.execPath, MAIN, ...command, root],
      { env: ENV },
    );
    assert.equal(status, 0, String(stderr));
    assert.match(`${stdout}${stderr}`, /lost\+found\/: warning: .*cannot be read/);
  }
});

it('refuses a site that has lost its configuration, and a single file that is too large', async () => {
  const site = demoWith();
  renameSync(join(site, 'config/XSLConfig.xml'), join(site, 'config/XSLConfig.old'));
  assert.throws(() => open(site), /looks like a site.*config\/XSLConfig.xml is missing/);
  rmSync(join(site, 'config'), { recursive: true });
  assert.match(trifold(['build', site, '--out', scratch()]).err, /looks like a site/);
  await open(site, { allFiles: true }).close();
  await open(write(site, { 'index.html': '' })).close();
  const large = join(write(scratch(), { 'a.xml': wines(20_000) }), 'a.xml');
  assert.throws(() => open(large, { limits: { maxDocumentMb: 1 } }), /a.xml is over the size limit of 1 MB/);
});

it("serves DocBook's stylesheets from a web root", { skip: withoutDocBook() }, async (test) => {
  const root = write(scratch(), {
    'a.xml': `${instruction('xsl/html/docbook.xsl')}<article><title>Hi</title><para>x</para></article>`,
  });
  for (const part of ['html', 'common', 'lib', 'VERSION.xsl'])
    cpSync(join(DOCBOOK, part), join(root, 'xsl', part), { recursive: true, dereference: true });
  assert.match((await openFor(test, root).get('/a.xml')).text, /<title>Hi<\/title>/);
});
