// A small tmpfs in a mount namespace of its own is the disk that fills up.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, openSync, rmSync } from 'node:fs';
import { it } from 'node:test';
import { textXsl, textXsl3 } from '../support/fixtures.js';
import { ENV, MAIN, startServer } from '../support/process.js';
import { scratch, write } from '../support/site.js';
import { freePort, send, until } from '../support/sockets.js';
import { withoutNamespaces } from '../support/tools.js';
import { instruction } from '../support/web-root.js';

const skip = withoutNamespaces();
const onSmallDisk = (folder, size, script) => [
  ...['unshare', '--map-root-user', '--mount', 'sh', '-c'],
  `mount -t tmpfs -o size=${size} none ${folder} && ${script}`,
  'sh',
];

it('serves and stops while its log cannot be written', { skip: !existsSync('/dev/full') }, async (test) => {
  const [site, port] = [write(scratch(), { 'a.xml': '<a>here</a>' }), await freePort()];
  const child = spawn(process.execPath, [MAIN, 'serve', site, '--port', port], {
    env: ENV,
    stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
  });
  test.after(() => child.kill('SIGKILL'));
  const said = child.stderr.toArray();
  await until(async () => (await send(`http://127.0.0.1:${port}`, '/a.xml')).text.includes('here'));
  child.kill('SIGTERM');
  assert.deepEqual(await once(child, 'exit'), [0, null]);
  assert.match((await said).join(''), /the log cannot be written.*ENOSPC/);
});

it('keeps the pages of the last build whole', { skip }, () => {
  const siteOf = (text) =>
    write(scratch(), {
      'a.xml': `${instruction('a.xsl')}<a>${text}</a>`,
      'a.xsl': textXsl('a'),
    });
  const out = scratch();
  const build = (site) => `"$@" build ${site} --out ${out} >/dev/null`;
  const script = `${build(siteOf('old'))}; ${build(siteOf('new'.repeat(100_000)))}; echo $?; cd ${out}; ls -A; cat a.*`;
  const [command, ...args] = onSmallDisk(out, '128k', script);
  const { stdout, stderr } = spawnSync(command, [...args, process.execPath, MAIN], {
    env: ENV,
    encoding: 'utf8',
  });
  assert.match(stderr, /ENOSPC/);
  assert.match(stdout, /^1\n[^]*\bold\b[^]*<a>old<\/a>/);
  assert.doesNotMatch(stdout, /draft|newnew/);
});

it('compiles again when there is space, with no edit', { skip }, async (test) => {
  const site = write(scratch(), {
    'a.xml': `${instruction('a.xsl')}<a/>`,
    'a.xsl': textXsl3("string-join((1 to 3), '-')"),
  });
  const temporary = scratch();
  // There is room for the stylesheet, and none for what the compiler makes of it.
  const fill = `head -c 61440 /dev/zero >${temporary}/filler && exec "$@"`;
  const env = { TMPDIR: temporary, TRIFOLD_CACHE_DIR: scratch() };
  const { get, child } = await startServer(test, [site], env, onSmallDisk(temporary, '64k', fill));
  assert.equal((await get('/a.xml')).status, 500);
  rmSync(`/proc/${child.pid}/root${temporary}/filler`);
  assert.match((await get('/a.xml')).text, /1-2-3/);
});
