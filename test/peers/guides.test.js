import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { Reader } from '../support/guide.js';
import { CACHE_DIR, ROOT, scratch } from '../support/site.js';

const TARBALL = 'trifold-0.1.0.tgz';
const read = (page) => readFileSync(join(ROOT, page), 'utf8');

/** A copy of the repository as a reader would clone it, and a private folder for "npm install --global". */
const [clone, prefix] = [scratch(), scratch()];
const env = {
  ...process.env,
  NODE_TEST_CONTEXT: undefined,
  PATH: `${join(prefix, 'bin')}:${process.env.PATH}`,
  npm_config_prefix: prefix,
  npm_config_global_prefix: prefix,
  npm_config_local_prefix: undefined,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  TRIFOLD_CACHE_DIR: CACHE_DIR,
};

it("runs the README's commands in a fresh copy, and installs the command for the guides", async (test) => {
  for (const name of execFileSync('git', ['ls-files', '-z'], { cwd: ROOT, encoding: 'utf8' }).split('\0'))
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(clone, name));
  const readme = read('README.md');
  const commands = Array.from(readme.matchAll(/^```sh\n(.*?)\n```$/gms), ([, block]) => block.split('\n'))
    .flat()
    .flatMap((line) => line.replace(/ +#.*/, '').split(' && '));
  // The tests cannot run themselves, so the script for CI runs that command.
  assert.ok(commands.includes('npm test') && read('.ci/run').includes('\nnpm test\n'));

  const reader = await Reader.create(test, clone, env);
  for (const command of new Set(commands.filter((one) => one !== 'npm test')))
    if (command !== 'npm start') await reader.run(command);
  await reader.run('npm start', ['Serving']);
  assert.ok((await reader.follow(readme)) > 0);
  assert.ok(existsSync(join(prefix, 'bin/trifold')));
});

for (const name of readdirSync(join(ROOT, 'docs/guides')))
  it(`follows ${name} from an empty folder`, async (test) => {
    const guide = read(`docs/guides/${name}`);
    const folder = scratch();
    if (guide.includes(TARBALL)) cpSync(join(clone, TARBALL), join(folder, TARBALL));
    const reader = await Reader.create(test, folder, env);
    assert.equal(await reader.follow(guide), guide.match(/^\$ /gm).length);
  });
