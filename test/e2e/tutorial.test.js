import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { inDeck } from '../support/pages.js';
import { trifold } from '../support/process.js';
import { editsToShow, openFor, ROOT, scratch, write } from '../support/site.js';

const STEP =
  /ave this as `(?<file>[^`]+)`:\s+```xml\n(?<content>[^`]*)```|^trifold (?<command>.*)|^curl http:\/\/[^/]*(?<fetched>\S*) -A '(?<agent>.*)'|<http:\/\/[^/]*(?<opened>[^>]*)> shows "(?<shown>[^"]*)"|`(?<built>public\/[^`]*)`/gm;

it('takes a reader of the tutorial from an empty folder to a built site', async (test) => {
  const cwd = scratch();
  const steps = Array.from(
    readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8').matchAll(STEP),
    ({ groups }) => groups,
  );
  assert.equal(steps.length, 14);
  let server;
  for (const { file, content, command, fetched, agent, opened, shown, built } of steps) {
    const [name, site, ...flags] = command?.split(' ') ?? [];
    if (file) {
      write(cwd, { [file]: content });
      if (server) await editsToShow();
    } else if (name === 'serve') server = openFor(test, join(cwd, site), { dev: flags.includes('--dev') });
    else if (command) {
      const { status, out } = trifold([name, site, ...flags], { cwd });
      assert.deepEqual([status, /warning/.test(out)], [0, false], out);
    } else if (fetched) {
      const { bytes } = await server.get(fetched, 'PHONE', { 'user-agent': agent });
      assert.match(inDeck(bytes, '/wml').join(), /Grassy/);
    } else if (opened) assert.ok((await server.get(opened)).text.includes(shown), opened);
    else assert.ok(existsSync(join(cwd, built)), built);
  }
});
